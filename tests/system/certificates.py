"""Certificates for localhost, made on the spot."""

import ssl
import subprocess

CURVE = ["ec", "-pkeyopt", "ec_paramgen_curve:P-256"]


class Certificates:
    def __init__(self, directory):
        self.directory = directory
        for name in ("authority", "rival"):
            self.openssl("req", "-x509", *self.new_key(name, CURVE), "-out", f"{name}.crt")
        self.issue("daemon", "authority")
        self.issue("rsa", "authority", key=["rsa:2048"])
        self.issue("client", "authority")
        self.issue("stranger", "rival")
        self.issue("expired", "authority", days=-1)
        self.openssl("pkey", "-in", "daemon.key", "-aes256", "-passout", "pass:word",
                     "-out", "locked.key")

    def openssl(self, *arguments):
        subprocess.run(["openssl", *arguments], cwd=self.directory, check=True, capture_output=True)

    @staticmethod
    def new_key(name, kind):
        return ["-newkey", *kind, "-nodes", "-keyout", f"{name}.key", "-subj", f"/CN={name}"]

    def issue(self, name, signer, key=CURVE, days=2):
        self.openssl("req", *self.new_key(name, key), "-out", "request",
                     "-addext", "subjectAltName=DNS:localhost")
        self.openssl("x509", "-req", "-in", "request", "-copy_extensions", "copy",
                     "-CA", f"{signer}.crt", "-CAkey", f"{signer}.key", "-days", str(days),
                     "-out", f"{name}.crt")

    def flags(self, cert="daemon.crt", key="daemon.key", ca="authority.crt"):
        files = {"--tls-cert": cert, "--tls-key": key, "--tls-ca": ca}
        return [f"{flag}={self.directory / name}" for flag, name in files.items() if name]

    def context(self, name="client"):
        context = ssl.create_default_context(cafile=self.directory / "authority.crt")
        if name:
            context.load_cert_chain(self.directory / f"{name}.crt", self.directory / f"{name}.key")
        return context

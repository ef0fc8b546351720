"""An operator, an account and a user as NATS's signed tokens, with keys made on the spot."""

import base64
import binascii
import json
import secrets
import subprocess

ROLES = {"operator": 14 << 3, "account": 0, "user": 20 << 3}
SEED = 18 << 3
# A PKCS #8 Ed25519 key is these bytes and then its seed (RFC 8410).
KEY_HEAD = bytes.fromhex("302e020100300506032b657004220420")


def spell(data):
    checked = data + binascii.crc_hqx(data, 0).to_bytes(2, "little")
    return base64.b32encode(checked).decode().rstrip("=")


def encode(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


class Key:
    def __init__(self, home, role):
        self.role, self.path = role, home / f"{secrets.token_hex(4)}.der"
        seed = secrets.token_bytes(32)
        self.path.write_bytes(KEY_HEAD + seed)
        public = self.openssl("pkey", "-inform", "der", "-in", self.path,
                              "-pubout", "-outform", "der")
        self.public = spell(bytes([ROLES[role]]) + public[-32:])
        self.seed = spell(bytes([SEED | ROLES[role] >> 5, (ROLES[role] & 31) << 3]) + seed)

    @staticmethod
    def openssl(*arguments):
        return subprocess.run(["openssl", *arguments], check=True, capture_output=True).stdout

    def vouch_for(self, other, **claims):
        body = {"iss": self.public, "sub": other.public,
                "nats": {"type": other.role, "version": 2, **claims}}
        text = ".".join(encode(json.dumps(part).encode())
                        for part in ({"typ": "JWT", "alg": "ed25519-nkey"}, body))
        self.path.with_suffix(".txt").write_text(text)
        return text + "." + encode(self.openssl(
            "pkeyutl", "-sign", "-rawin", "-keyform", "der", "-inkey", self.path,
            "-in", self.path.with_suffix(".txt")))


def issue(home):
    """Returns a server's settings, and the path of a credentials file that it accepts."""
    operator, system, account, user = (Key(home, role)
                                       for role in ("operator", "account", "account", "user"))
    unlimited = {"subs": -1, "data": -1, "payload": -1}
    limits = {**unlimited, "conn": -1, "disk_storage": -1, "mem_storage": -1, "streams": -1,
              "consumer": -1}
    path = home / "user.creds"
    path.write_text("".join(
        f"-----BEGIN {title}-----\n{text}\n------END {title}------\n\n"
        for title, text in [("NATS USER JWT", account.vouch_for(user, **unlimited)),
                            ("USER NKEY SEED", user.seed)]))
    return (f'operator: "{operator.vouch_for(operator)}"\nsystem_account: {system.public}\n'
            f'resolver: MEMORY\nresolver_preload: {{\n'
            f'{system.public}: "{operator.vouch_for(system)}"\n'
            f'{account.public}: "{operator.vouch_for(account, limits=limits)}"\n}}\n'), path

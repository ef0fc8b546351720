"""Real NATS servers on loopback, with everything they make kept under one directory."""

import os
import re
import shutil
import signal
import socket
import subprocess

from horizond import ROOT, wait_for

# ./dev only unpacks one, if the machine has none.
PROGRAM = (shutil.which("nats-server", path=f"{os.environ['PATH']}:/usr/sbin")
           or ROOT / "build/tools/nats-server")


def version():
    """Such as (2, 9)."""
    text = subprocess.check_output([PROGRAM, "--version"], text=True)
    return tuple(map(int, re.search(r"(\d+)\.(\d+)", text).groups()))


def reserve_port():
    """A bound socket that never listens. Its port stays ours while a server is down."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


class Server:
    def __init__(self, home, name):
        self.name, self.home = name, home / name
        self.home.mkdir()
        self.holders = reserve_port(), reserve_port()
        self.port, self.route_port = (holder.getsockname()[1] for holder in self.holders)
        self.url = f"nats://127.0.0.1:{self.port}"
        self.process = None

    def configure(self, peers, settings, jetstream=""):
        routes = ", ".join(f"nats://127.0.0.1:{peer.route_port}" for peer in peers)
        cluster = (f"cluster {{ name: test, listen: 127.0.0.1:{self.route_port},"
                   f" routes: [{routes}] }}")
        (self.home / "conf").write_text("\n".join([
            f"server_name: {self.name}", f"listen: 127.0.0.1:{self.port}",
            f'jetstream {{ store_dir: "{self.home}"\n{jetstream} }}', cluster if peers else "",
            settings]))

    def start(self):
        with open(self.home / "log", "w") as log:
            self.process = subprocess.Popen([PROGRAM, "-c", self.home / "conf"], stderr=log)

    def wait_until_ready(self):
        def ready():
            log = (self.home / "log").read_text()
            assert self.process.poll() is None, log
            return "Server is ready" in log

        wait_for(ready)

    def stop(self, how=signal.SIGKILL):
        if self.process:
            self.process.send_signal(how)
            self.process.wait()


class Servers:
    """One alone, or several in a cluster. `settings` is added to each one's config."""

    def __init__(self, home, count=1, settings=""):
        self.all = [Server(home, f"nats-{number}") for number in range(count)]
        self.url = ",".join(server.url for server in self.all)
        for server in self.all:
            server.configure([peer for peer in self.all if peer is not server], settings)

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        for server in self.all:
            for holder in server.holders:
                holder.close()

    def start(self):
        for server in self.all:
            server.start()
        for server in self.all:
            server.wait_until_ready()

    def stop(self, how=signal.SIGKILL):
        for server in self.all:
            server.stop(how)

    def running(self):
        return [server for server in self.all if server.process.poll() is None]

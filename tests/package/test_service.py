"""The service's life, in a mount namespace with an /etc, a /run and a /var/lib of its own."""

import contextlib
import os
import subprocess

import pytest

from installed import run, serving

MEMBER = ["setpriv", "--reuid=4242", "--regid=4242", "--groups=horizond"]
STRANGER = ["setpriv", "--reuid=4242", "--regid=4242", "--clear-groups"]
SERVICE = ["setpriv", "--reuid=horizond", "--regid=horizond", "--clear-groups", "--no-new-privs"]

SET_UP = """
    for directory in /etc /run /var/lib; do mount -t tmpfs -o mode=755 tmpfs $directory; done
    touch /etc/passwd /etc/group
    cp -r "$0/etc/horizond" /etc
    echo ready
    read -r _
"""


@pytest.fixture
def inside(root):
    """The words to put before a command."""
    if os.geteuid() != 0 or subprocess.run(["unshare", "--mount", "true"]).returncode:
        pytest.skip("needs root, and a mount namespace")
    with subprocess.Popen(["unshare", "--mount", "sh", "-ec", SET_UP, root], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == "ready\n"
        yield ["nsenter", "--mount", f"--target={holder.pid}", "env", "-i",
               "XDG_RUNTIME_DIR=/run/me", "PATH=/usr/sbin:/usr/bin:/sbin:/bin"]


def succeeds(*command):
    return subprocess.run(command, capture_output=True).returncode == 0


def test_a_plain_client_finds_the_service_if_it_may(root, usr, inside):
    run(*inside, root / "DEBIAN/postinst", "configure")
    run(*inside, "install", "-d", "-m750", "-ohorizond", "-ghorizond", "/run/horizond",
        "/var/lib/horizond")
    run(*inside, "install", "-d", "-o4242", "/run/me")
    status = [usr / "bin/horizonctl", "status"]

    def start(socket, *command):
        daemons.enter_context(serving([*inside, *command]))
        assert succeeds(*inside, "test", "-S", socket)

    with contextlib.ExitStack() as daemons:
        start("/run/horizond/request", *SERVICE, usr / "bin/horizond", "--config",
              "/etc/horizond/horizond.conf")
        assert "ipc:///run/horizond/events" in run(*inside, *MEMBER, *status)
        assert run(*inside, "ls", "/var/lib/horizond")

        refused = subprocess.run([*inside, *STRANGER, *status], text=True, capture_output=True)
        assert refused.returncode == 1 and refused.stderr.count("\n") == 1
        assert "sudo usermod -aG horizond $USER" in refused.stderr

        start("/run/me/horizond/request", *MEMBER, usr / "bin/horizond", "--state-dir", "/run/me/s")
        assert "ipc:///run/me/horizond/events" in run(*inside, *MEMBER, *status)


def test_only_a_purge_takes_the_state_and_the_user(root, inside):
    def maintain(*steps):
        for step in steps:
            run(*inside, *f"{root}/DEBIAN/{step}".split())

    def remains():
        checks = "test -e /var/lib/horizond/kept", "getent passwd horizond", "getent group horizond"
        return [succeeds(*inside, *check.split()) for check in checks]

    maintain("postinst configure")
    run(*inside, "mkdir", "-p", "/var/lib/horizond/kept")
    maintain("prerm upgrade 2", "postrm upgrade 2", "postinst configure 1", "prerm remove",
             "postrm remove")
    assert remains() == [True] * 3
    maintain("postrm purge")
    assert remains() == [False] * 3

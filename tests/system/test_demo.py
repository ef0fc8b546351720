import contextlib
import itertools
import json
import os
import pathlib
import re
import signal
import subprocess
import urllib.request

import pytest

import horizonctl as ctl
import horizond
import wire


def command_lines():
    for path in pathlib.Path("/proc").glob("[0-9]*/cmdline"):
        with contextlib.suppress(OSError):
            yield path.read_bytes()


def lasting_children(demo):
    """The daemon, the aircraft and two clients. Any other is a sleep that the demo waits for."""
    assert "observer" in demo.stdout.readline()
    children = pathlib.Path(f"/proc/{demo.pid}/task/{demo.pid}/children").read_text().split()
    assert len(children) >= 4
    return [int(child) for child in children[:4]]


def heeds(pid, number):
    status = pathlib.Path(f"/proc/{pid}/status").read_text()
    masks = re.findall(r"^Sig(?:Blk|Ign):\s*(\w+)", status, re.MULTILINE)
    return not any(int(mask, 16) >> (number - 1) & 1 for mask in masks)


@contextlib.contextmanager
def running(home, script):
    """A demo leaves neither files nor processes, however it ends."""
    with subprocess.Popen([horizond.ROOT / "config/demo" / script, horizond.BIN_DIR], text=True,
                          env={**horizond.environment(home), "TMPDIR": str(home)},
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          start_new_session=True) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(wire.PATIENCE_S)
            finally:
                process.kill()
    assert process.returncode == 0
    assert list(home.iterdir()) == []
    assert not any(str(home).encode() in line for line in command_lines())


@pytest.fixture
def demo(home):
    with running(home, "run.sh") as process:
        yield process


def test_it_ends_by_itself_when_not_on_a_terminal(demo):
    output, errors = demo.communicate(timeout=wire.PATIENCE_S)
    for kind in ("rise", "set"):
        assert re.search(rf"{kind} +motion .* (POLAR|RELAY)", output)
    assert re.search(r"rise +\w+ +Greenwich +INVENTED-JET", output)
    assert "warning" not in errors


def test_it_serves_the_page_at_the_address_it_prints(demo):
    address = next(line.strip() for line in demo.stderr if "http://" in line)
    assert address.startswith("http://127.0.0.1:")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(address, timeout=wire.PATIENCE_S) as page:
        assert b"<title>horizond</title>" in page.read()


def test_ctrl_c_ends_it(demo):
    assert "observer" in demo.stdout.readline()
    os.killpg(demo.pid, signal.SIGINT)
    _, errors = demo.communicate(timeout=wire.PATIENCE_S)
    assert errors.endswith("watching\n")


def test_ctrl_c_reaches_no_child(demo):
    """The demo would kill one that was halfway through its own exit."""
    for child in lasting_children(demo):
        horizond.wait_for(lambda: os.getpgid(child) != demo.pid or not heeds(child, signal.SIGINT))


def test_it_ends_though_its_children_heed_no_signal(demo):
    """As one does not between fork and exec."""
    for child in lasting_children(demo):
        os.kill(child, signal.SIGSTOP)


def test_the_cluster_goes_through_the_lines_that_it_prints(home):
    with running(home, "cluster.sh") as demo:
        lines = []
        while not lines or "/dev/tcp/" not in lines[-1]:
            line = demo.stdout.readline()
            assert line, demo.stderr.read()
            lines += [line.strip()] if line.startswith("  ") else []
        [work] = home.iterdir()

        def paste(words, ending=""):
            [line] = [each for each in lines if words in each]
            return subprocess.run(["bash", "-c", f"{lines[0]}; {line} {ending}"], check=True,
                                  text=True, stdout=subprocess.PIPE, timeout=wire.PATIENCE_S).stdout

        def holders():
            status = json.loads(paste("horizonctl status", "--format json"))
            return sum(bool(status[key]) for key in status
                       if re.fullmatch(r"cluster\.nodes\..*\.shards", key))

        def aircraft():
            [look] = ctl.rows(home, "--request", f"ipc://{work}/node-2/request", "look",
                              "Greenwich", "INVENTED-JET")
            return look["azimuth_deg"]

        def is_told(words):
            return any(words in line for line in itertools.islice(demo.stdout, 3))

        horizond.wait_for(lambda: holders() == 3)
        paste("node-3/pid")
        assert is_told("node-3 has ended")
        horizond.wait_for(lambda: holders() == 2)
        paste("echo node-4")
        horizond.wait_for(lambda: holders() == 3)
        paste("nats-3/pid")
        assert is_told("nats-3 has ended")
        assert re.search(r"(rise|set) +motion", paste(" watch ", "--count 5"))
        paste("echo nats-3")
        horizond.wait_for((work / "nats-3/pid").exists)
        horizond.wait_for(lambda: "Server is ready" in (work / "nats-3/log").read_text())
        lines[-1] = lines[-1].replace("grep ", "grep -m 1 ")
        subject = paste("/dev/tcp/")
        assert re.fullmatch(r"horizon\.vis\.[\w%]+\n", subject)

        os.kill(int((work / "node-1/pid").read_text()), signal.SIGKILL)
        assert is_told("node-1 has ended")
        seen = set()
        horizond.wait_for(lambda: seen.add(aircraft()) or len(seen - {None}) > 3)
        os.killpg(demo.pid, signal.SIGINT)
        demo.wait(wire.PATIENCE_S)

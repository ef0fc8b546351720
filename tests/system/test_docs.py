"""
Runs the manual's examples. Each page gets a directory, and its fenced blocks are taken in order:

- A block marked `file=NAME`, after its language, is written to that file. Those that a reader would
  bring or download are invented.
- In a `console` block, a line that begins with "$ " is a command, which a backslash continues. It
  must succeed, unless it ends in "# fails". If the block shows any output, the lines after each
  command must be what it prints.
- A command that ends in "# until Ctrl-C" is interrupted once it says that it is watching.
- `horizond ... &` starts a daemon, with free ports for those shown, and `kill $!` stops it.
  `nats-server ... &` starts a server likewise.
"""

import contextlib
import datetime
import json
import os
import re
import shlex
import signal
import subprocess
import time

import pytest

import horizonctl
import horizond
import invented
import nats_servers
import wire

BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
PORT = re.compile(r"(?:(?<=localhost:)|(?<=127\.0\.0\.1:)|(?<=\[::1\]:))\d+")
MANUAL = [horizond.ROOT / "README.md", *sorted(horizond.ROOT.glob("docs/*.md"))]
PAGES = [page for page in MANUAL if "```console\n" in page.read_text()]

# For `curl OPTIONS URL [-o FILE]`. Nothing leaves the machine.
CURL = """curl() {
    case $2 in
    https://celestrak.org/*) cp "download.${2##*FORMAT=}" "$4" ;;
    localhost:*) command curl --noproxy '*' "$@" ;;
    *) return 1 ;;
    esac
}"""


def compiler():
    """A shell function, since a library built with sanitizers links only with them."""
    cache = (horizond.BIN_DIR.parent / "CMakeCache.txt").read_text()
    program = re.search(r"^CMAKE_C_COMPILER:\w+=(.+)", cache, re.MULTILINE)[1]
    flags = [f"-fsanitize={each}"
             for each in re.findall(r"^HZ_SANITIZE:\w+=(.+)", cache, re.MULTILINE)]
    return f'cc() {{ {shlex.join([program, "-Wall", "-Wextra", "-Werror", *flags])} "$@"; }}'


def readers_files():
    """By name. The satellites' epoch is the present, as a download's would be."""
    now_s = time.time()
    epoch = datetime.datetime.fromtimestamp(now_s, datetime.timezone.utc)
    name = "ISS (ZARYA)"
    omm = {"OBJECT_NAME": name, "NORAD_CAT_ID": 90001, "EPOCH": f"{epoch:%Y-%m-%dT%H:%M:%S}",
           "MEAN_MOTION": 15, "ECCENTRICITY": 0.001, "INCLINATION": 53, "RA_OF_ASC_NODE": 0,
           "ARG_OF_PERICENTER": 0, "MEAN_ANOMALY": 0, "BSTAR": 0}
    points = "".join(f'<trkpt lat="51.{i}" lon="0"><ele>900</ele><geoidheight>45</geoidheight>'
                     f"<time>2026-08-23T14:0{i}:00Z</time></trkpt>" for i in range(1, 6))
    fix = "GPGGA,140000,5106.000,N,00124.000,E,1,08,1.0,5.0,M,45.0,M,,"
    checksum = 0
    for byte in fix.encode():
        checksum ^= byte
    return {
        "download.tle": "\n".join([name, *invented.tle(90001, epoch_s=now_s), ""]),
        "download.json": json.dumps([omm]),
        "gps.tle": invented.catalog(2, epoch_s=now_s),
        "galileo.tle": invented.catalog(2, first=3, epoch_s=now_s),
        "skyline.txt": "0 5\n120 12\n240 3\n",
        "ridge.csv": "lat_deg,lon_deg,height_m\n50.5,-4.0,610\n50.6,-4.1,580\n",
        "land.json": json.dumps([{"id": "tor", "lat_deg": 50.6, "lon_deg": -3.9}]),
        "voyage.nmea": f"${fix}*{checksum:02X}\r\n",
        "flight.gpx": f"<gpx><trk><name>glider</name><trkseg>{points}</trkseg></trk></gpx>",
        "landers.csv": "id,lat_deg,lon_deg,height_m\nlander,0,0,5\n",
        "rover.csv": "id,time,lat_deg,lon_deg,height_m\n"
                     f"rover,{now_s:.0f},0,0.1,2\nrover,{now_s + 600:.0f},0,0.11,2\n",
    }


class Terminal(contextlib.ExitStack):
    """The programs are on its PATH, and checkout/ stands for the sources, once built."""

    def __init__(self, home):
        super().__init__()
        self.home, self.daemon, self.ports, self.nats_port = home, None, {}, None
        (home / "checkout").mkdir()
        (home / "checkout/lib").symlink_to(horizond.ROOT / "lib")
        (home / "checkout/build").symlink_to(horizond.BIN_DIR.parent)
        for name, text in readers_files().items():
            (home / name).write_text(text)

    def run(self, command):
        """Returns what the reader would see, less a daemon's log."""
        command = command.replace("\\\n", "")
        if re.fullmatch(r"horizond .*&", command):
            self.start_daemon(command)
        elif re.fullmatch(r"nats-server .*&", command):
            self.start_nats(command)
        elif command == "kill $!":
            self.daemon.stop()
        elif command.endswith("# until Ctrl-C"):
            return self.interrupt(command)
        else:
            return self.run_in_shell(PORT.sub(lambda port: self.ports[port[0]], command))
        return ""

    def start_nats(self, command):
        self.nats_port = self.enter_context(nats_servers.reserve_port()).getsockname()[1]
        words = shlex.split(re.sub(r"(?<=--port )\d+", str(self.nats_port), command))
        server = self.enter_context(subprocess.Popen([nats_servers.PROGRAM, *words[1:-1]],
                                                     cwd=self.home, stderr=subprocess.DEVNULL))
        self.callback(server.kill)

    def start_daemon(self, command):
        """The command must give its addresses in the order of the ready line."""
        def ready():
            assert self.daemon.process.poll() is None, self.daemon.log()
            return re.search(r"ready: .*\n", self.daemon.log())

        free = re.sub(r"(nats://[\w.]+):0", rf"\1:{self.nats_port}", PORT.sub("0", command))
        self.daemon = horizond.Daemon(self.home, *shlex.split(free)[1:-1])
        self.callback(self.daemon.stop)
        self.ports = dict(zip(PORT.findall(command), PORT.findall(horizond.wait_for(ready)[0])))
        if "--nats" in command:
            self.wait_for_shards()

    def wait_for_shards(self):
        """Until it holds some, another node's reply does not show that this one has the change."""
        def holds_some():
            status = self.daemon.call("status")["cluster"]
            return any(each["shards"] for each in status["nodes"] if each["name"] == status["node"])

        self.daemon.wait_until_ready()
        horizond.wait_for(holds_some)

    def interrupt(self, command):
        with horizonctl.spawn(self.home, *shlex.split(command, comments=True)[1:]) as process:
            assert "horizonctl: watching\n" in iter(process.stderr.readline, ""), command
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate(timeout=wire.PATIENCE_S)
            horizond.assert_no_report(errors)
            assert process.returncode == 0, (command, errors)
        return output

    def run_in_shell(self, command):
        path = f"{horizond.BIN_DIR}:{os.environ['PATH']}"
        script = f"{compiler() if command.startswith('cc ') else CURL}\n{command}"
        result = subprocess.run(["bash", "-o", "pipefail", "-c", script],
                                cwd=self.home, text=True, timeout=5 * wire.PATIENCE_S,
                                env={**horizonctl.environment(self.home), "PATH": path},
                                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT)
        horizond.assert_no_report(result.stdout)
        assert (result.returncode != 0) == command.endswith("# fails"), (command, result.stdout)
        return result.stdout


def examples(text, directory):
    """Yields each command with the output shown, or None, having written the files before it."""
    for language, name, body in BLOCK.findall(text):
        if name:
            (directory / name).write_text(body)
        elif language == "console":
            assert body.startswith("$ "), body
            commands = COMMAND.findall(body)
            has_output = any(shown for _, shown in commands)
            yield from ((command, shown if has_output else None) for command, shown in commands)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_do_what_is_shown(home, page):
    commands = 0
    with Terminal(home) as terminal:
        for command, shown in examples(page.read_text(), home):
            output = terminal.run(command)
            assert shown is None or output == shown, command
            commands += 1
    assert commands == page.read_text().count("\n$ ")

"""What any installation must be able to do, away from the sources."""

import contextlib
import json
import os
import pathlib
import re
import subprocess
import tempfile

import horizond
import invented

PATIENCE_S = 1200

APP = r"""
#include <horizon/client.h>
#include <stdio.h>

int main(void)
{
    hz_vec3 here_m = hz_geodetic_to_ecef(&hz_wgs84, (hz_geodetic){0, 0, 10});
    hz_vec3 far_m = hz_geodetic_to_ecef(&hz_wgs84, (hz_geodetic){0, 180, 500e3});
    printf("hidden: %d\n", hz_is_hidden(&hz_wgs84, here_m, far_m));

    hz_client *client;
    hz_error error;
    hz_status status = hz_client_open(NULL, &client, &error);
    if (status == HZ_OK) {
        status = hz_client_request(client, "{\"op\": \"visible\", \"observer\": \"nobody\"}", NULL,
                                   &error);
        hz_client_close(client);
    }
    puts(hz_status_name(status));
}
"""


def run(*command, cwd="/", **variables):
    result = subprocess.run(list(map(str, command)), cwd=cwd, text=True, capture_output=True,
                            env={**os.environ, **variables}, timeout=PATIENCE_S)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@contextlib.contextmanager
def serving(command, **options):
    """Waits until the daemon is ready: its sockets exist before it answers, or handles SIGTERM."""
    def ready():
        assert process.poll() is None, log.read_text()
        return "ready: " in log.read_text()

    with tempfile.NamedTemporaryFile() as file, \
            subprocess.Popen(command, stderr=file, **options) as process:
        log = pathlib.Path(file.name)
        try:
            horizond.wait_for(ready)
            yield process
        finally:
            process.terminate()
            print(log.read_text())  # pytest shows it beside a failure


@contextlib.contextmanager
def daemon(prefix, home):
    """Yields a function that runs a client of that daemon."""
    variables = {"XDG_RUNTIME_DIR": str(home), "XDG_STATE_HOME": str(home), "HORIZON_REQUEST": ""}
    command = [prefix / "bin/horizond", "--start", invented.EPOCH, "--speed", "0"]
    with serving(command, cwd=home, env=variables) as process:
        yield lambda *command, **more: run(*command, cwd=home, **variables, **more)
    assert process.returncode == 0


def assert_main_job(prefix, home):
    """The rises that a daemon publishes are those that a search of the files predicts."""
    (home / "objects.tle").write_text(invented.catalog(12))
    (home / "sites.json").write_text(json.dumps(invented.sites(4)))
    with daemon(prefix, home) as client:
        def ctl(line):
            output = client(prefix / "bin/horizonctl", *line.split(), "--format", "json")
            return [json.loads(row) for row in output.splitlines()]

        ctl("observers load sites.json")
        ctl("objects load objects.tle")
        before = ctl("status")[0]["seq"]
        ctl("clock advance +3h")
        count = ctl("status")[0]["seq"] - before
        events = ctl(f"watch --after {before} --count {count}")
        passes = ctl(f"passes --objects objects.tle --observers sites.json "
                     f"--start {invented.EPOCH} --end +3h")
    rises = sorted((each["observer"], each["object"]) for each in events if each["kind"] == "rise")
    assert len(rises) > 5
    assert rises == sorted((each["observer"], each["object"]) for each in passes if each["rise"])


def assert_app_works(app, prefix, home, **variables):
    with daemon(prefix, home) as client:
        assert client(app, **variables) == "hidden: 1\nnot_found\n"


def recipe(language, word):
    """The block of docs/install.md that has the word."""
    manual = (horizond.ROOT / "docs/install.md").read_text()
    [block] = [block for block in re.findall(rf"```{language}\n(.*?)```", manual, re.DOTALL)
               if word in block]
    return block


def build_with_pkg_config(prefix, home):
    (home / "app.c").write_text(APP)
    run("sh", "-c", recipe("sh", "pkg-config"), cwd=home,
        PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig"))
    return home / "app"


def build_with_cmake(home, lines, *options):
    (home / "app.c").write_text(APP)
    (home / "CMakeLists.txt").write_text("cmake_minimum_required(VERSION 3.24)\nproject(app C)\n"
                                         "add_executable(app app.c)\n" + lines)
    run("cmake", "-S", home, "-B", home / "build", "-G", "Ninja", *options)
    run("cmake", "--build", home / "build")
    return home / "build/app"

"""Whole builds of the last commit, fetched by URL. They take minutes."""

import re
import subprocess

import horizond
import installed
import nats_servers
from installed import run

URL = horizond.ROOT.as_uri()


def test_a_clone_installs_to_a_prefix_that_can_be_moved(home):
    source, first, moved = home / "source", home / "first", home / "moved"
    run("git", "clone", URL, source)
    run("cmake", "-S", source, "-B", source / "build", "-G", "Ninja")
    run("cmake", "--build", source / "build")
    run("cmake", "--install", source / "build", "--prefix", first)
    unit = (first / "lib/systemd/system/horizond.service").read_text()
    assert f'ExecStart="{first}/bin/horizond"' in unit
    run("rm", "-rf", source)
    first.rename(moved)

    installed.assert_main_job(moved, home)
    app = installed.build_with_pkg_config(moved, home)
    installed.assert_app_works(app, moved, home, LD_LIBRARY_PATH=str(moved / "lib"))


def test_clusters_can_be_left_out(home):
    source, build, prefix = home / "source", home / "build", home / "prefix"
    run("git", "clone", URL, source)
    run("cmake", "-S", source, "-B", build, "-G", "Ninja", "-DHZ_CLUSTER=OFF")
    assert "libnats" not in (build / "CMakeCache.txt").read_text().replace("needs libnats", "")
    run("cmake", "--build", build)
    run("cmake", "--install", build, "--prefix", prefix)
    needed = run("readelf", "--dynamic", prefix / "bin/horizond")
    assert "libuv" in needed and "libnats" not in needed
    with nats_servers.reserve_port() as holder:
        url = f"nats://127.0.0.1:{holder.getsockname()[1]}"
        refused = subprocess.run([prefix / "bin/horizond", "--nats", url], text=True,
                                 env=horizond.environment(home), capture_output=True, timeout=60)
    assert refused.returncode == 1
    assert refused.stderr == "horizond: --nats: this horizond was built without clusters\n"
    installed.assert_main_job(prefix, home)


def test_fetch_content_builds_the_libraries_and_imposes_nothing(usr, home):
    commit = run("git", "rev-parse", "HEAD", cwd=horizond.ROOT).strip()
    app = installed.build_with_cmake(home, installed.recipe("cmake", "FetchContent"),
                                     f"-DHORIZON_URL={URL}", f"-DHORIZON_COMMIT={commit}")
    installed.assert_app_works(app, usr, home)

    build = home / "build"
    assert "\nCMAKE_BUILD_TYPE:STRING=\n" in (build / "CMakeCache.txt").read_text()
    [compile_app] = run("ninja", "-C", build, "-t", "commands", "-s",
                        "CMakeFiles/app.dir/app.c.o").splitlines()
    assert not re.search(r" -(W|f|O|D|std)|glib", compile_app)
    targets = run("ninja", "-C", build, "-t", "targets", "all")
    assert not re.search(r"\b(horizonctl|horizon-daemon|unit-tests|benchmarks|fuzzers)\b", targets)
    run("cmake", "--install", build, "--prefix", home / "prefix")
    assert not (home / "prefix").exists()

    lists = home / "CMakeLists.txt"
    lists.write_text(lists.read_text().replace("horizon::client", "horizon::horizon"))
    run("cmake", build, "-DHZ_CLIENT=OFF", "-DCMAKE_DISABLE_FIND_PACKAGE_nng=ON")
    run("cmake", "--build", build, "--target", "horizon")

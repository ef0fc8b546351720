"""The .deb's contents, unpacked away from the prefix that they were packed for."""

import re
import subprocess

import pytest

import installed
from installed import run


def test_the_programs_do_the_main_job(usr, home):
    installed.assert_main_job(usr, home)


def test_it_depends_on_the_nats_library_but_not_on_the_server(root):
    [depends] = re.findall(r"^Depends: .*", (root / "DEBIAN/control").read_text(), re.MULTILINE)
    assert "libnats" in depends and "nats-server" not in depends


@pytest.mark.parametrize("library, header", [("horizon", "horizon"), ("horizon-client", "client")])
def test_a_library_exports_its_header_and_no_more(usr, library, header):
    text = (usr / f"include/horizon/{header}.h").read_text()
    text = re.sub(r"/\*.*?\*/|typedef [^{;]*;|} \w+;", "", text, flags=re.DOTALL)
    path = usr / f"lib/lib{library}.so"
    exported = run("nm", "--dynamic", "--defined-only", "--just-symbols", path).split()
    assert sorted(exported) == sorted(re.findall(r"\b(hz_\w+)[(;]", text))
    assert f"soname: [lib{library}.so.0]" in run("readelf", "--dynamic", path, LC_ALL="C")


def test_a_program_builds_through_pkg_config(usr, home):
    app = installed.build_with_pkg_config(usr, home)
    installed.assert_app_works(app, usr, home, LD_LIBRARY_PATH=str(usr / "lib"))


def test_a_program_builds_through_find_package(usr, home):
    app = installed.build_with_cmake(home, installed.recipe("cmake", "find_package"),
                                     f"-DCMAKE_PREFIX_PATH={usr}")
    installed.assert_app_works(app, usr, home)


def manual(path):
    result = subprocess.run(["man", "--warnings=w", "--no-hyphenation", "-l", path], check=True,
                            text=True, capture_output=True,
                            env={"PATH": "/usr/bin:/bin", "MANWIDTH": "1000"})
    assert not result.stderr
    return " ".join(result.stdout.split())


def commands(usr):
    listed = run(usr / "bin/horizonctl", "--help").split("commands:\n")[1].split("\n\n")[0]
    return [line.strip().split("  ")[0] for line in listed.splitlines()]


def test_the_daemons_page_has_every_option(usr):
    page = manual(usr / "share/man/man8/horizond.8.gz")
    options = re.findall(r"^  --.*", run(usr / "bin/horizond", "--help"), re.MULTILINE)
    assert len(options) > 10
    for line in options:
        assert " ".join(line.split()) in page


def test_the_clients_page_has_every_line_of_help(usr):
    page = manual(usr / "share/man/man1/horizonctl.1.gz")
    assert "observers add" in commands(usr)
    for command in commands(usr):
        for line in run(usr / "bin/horizonctl", "help", *command.split()).splitlines():
            if line not in ("options:", "examples:"):
                assert " ".join(line.removeprefix("usage: horizonctl").split()) in page


@pytest.mark.parametrize("line, choices", [
    ("horizond --sta", "--start --state-dir"),
    ("horizond --na", "--nats"),
    ("horizonctl ob", "objects observers"),
    ("horizonctl observers ", "add list load remove"),
    ("horizonctl help observers l", "list load"),
    ("horizonctl passes --min-p", "--min-peak"),
    ("horizonctl status --min-p", ""),
    ("horizonctl status --format ", "csv json table"),
    ("horizonctl passes --format ", "csv ics json table"),
    ("horizonctl objects load ", ""),
])
def test_completion(usr, line, choices):
    words = line.split(" ")
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _horizon "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    offered = run("bash", "-c", script, usr / "share/bash-completion/completions" / words[0],
                  *words, PATH=f"{usr}/bin:/usr/bin:/bin")
    assert sorted(set(offered.split())) == choices.split()


def test_the_unit_is_valid_and_hardened(usr, home):
    text = (usr / "lib/systemd/system/horizond.service").read_text()
    assert 'ExecStart="/usr/bin/horizond"' in text
    unit = home / "horizond.service"
    unit.write_text(text.replace("/usr/bin/", f"{usr}/bin/"))
    verdict = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], text=True,
                             capture_output=True)
    assert verdict.returncode == 0 and "horizond" not in verdict.stderr, verdict.stderr
    run("systemd-analyze", "security", "--offline=yes", "--threshold=20", unit)

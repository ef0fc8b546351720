"""Whatever the manual names must exist: pages, headings, files, tests, commands and flags."""

import functools
import os
import re
import shlex
import subprocess

import pytest

import wire
from horizond import BIN_DIR, ROOT
from test_docs import BLOCK, MANUAL

# Those whose --help lists all their flags. tests/package runs CMake and the compiler.
PROGRAMS = {"horizond", "horizonctl", "./dev", "rotctl", "rotctld", "rigctl", "rigctld",
            "systemctl", "systemd-sysusers", "journalctl", "usermod", "install"}
each_page = pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)


def prose(page):
    return BLOCK.sub("", page.read_text())


def spans(text):
    return re.findall(r"`([^`]+)`", text)


def anchors(page):
    """As GitHub makes them."""
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)]


def links(page):
    found = re.findall(r'\]\(([^)]+)\)|<img src="([^"]+)"', prose(page))
    return [link for link in map("".join, found) if "://" not in link]


@functools.cache
def names_of_tests():
    """As pytest's -k sees them: those of files and of functions."""
    return [name for path in ROOT.glob("tests/system/test_*.py")
            for name in [path.name, *re.findall(r"^def (test_\w+)", path.read_text(), re.M)]]


def is_a_test(words):
    return any(words in name for name in names_of_tests())


@functools.cache
def names_of_suites():
    return {suite for path in ROOT.glob("tests/unit/*/*_test.c")
            for suite in re.findall(r"Test\((?:[^,]*\*[^,]*, )?(\w+),", path.read_text())}


@functools.cache
def help_of(*command):
    path = f"{BIN_DIR}:{os.environ['PATH']}:/usr/sbin"
    return subprocess.run([*command, "--help"], cwd=ROOT, env={"PATH": path}, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          timeout=wire.PATIENCE_S).stdout


def listed(word, text):
    return re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text)


def commands(page):
    """The words of each command in the page's `sh` blocks and code spans."""
    lines = [line for language, _, body in BLOCK.findall(page.read_text()) if language == "sh"
             for line in body.replace("\\\n", "").splitlines()]
    for line in lines + [span.replace("\n", " ") for span in spans(prose(page))]:
        for part in re.split(r"&&|\||\) ", line):
            part = part.strip().removeprefix("sudo ")
            if part.split(" ")[0] in PROGRAMS and " " in part:
                yield shlex.split(part, comments=True)


def horizonctl_commands():
    return re.findall(r"^  ([a-z]+(?: [a-z]+)?)  ", help_of("horizonctl"), re.MULTILINE)


def check_dev(words):
    assert words[1] == "help" or f"\n  {words[1]} " in help_of("./dev"), words
    if "-k" in words:
        name = words[words.index("-k") + 1]
        assert name.isupper() or is_a_test(name), words
    if "--filter" in words:
        assert words[words.index("--filter") + 1].removesuffix("/*") in names_of_suites(), words
    if words[1] == "bench":
        check_flags(words, (ROOT / "tests/bench/main.py").read_text() + " --help")


def check_horizonctl(words):
    if words[1] != "help":
        named = [each for each in horizonctl_commands()
                 if each.split() in (words[1:2], words[1:3])]
        assert named, words
        check_flags(words, help_of("horizonctl", *named[0].split()))


def check_other(words):
    check_flags(words, help_of(words[0]))
    if words[0] == "systemctl":
        verb = next(word for word in words[1:] if not word.startswith("-"))
        assert listed(verb, help_of(words[0])), words


def check_flags(words, help_text):
    for word in words:
        if re.fullmatch(r"--[a-z-]+", word):
            assert listed(word, help_text), (word, words)
        elif re.fullmatch(r"-[a-zA-Z]+", word):
            assert all(listed(f"-{letter}", help_text) for letter in word[1:]), (word, words)


@each_page
def test_links_lead_somewhere(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    rows = re.findall(r"^\| \[.*\]\((.+)\) \|", MANUAL[0].read_text(), re.MULTILINE)
    assert sorted(ROOT / row for row in rows) == MANUAL[1:]


@each_page
def test_the_source_files_named_exist(page):
    for span in spans(prose(page)):
        if re.fullmatch(r"(lib|proto|daemon|clients|config|packaging|tests|\.ci)/[\w./]*", span):
            assert (ROOT / span).exists(), span


@pytest.mark.parametrize("name", ["cluster.md", "reliability.md", "security.md"])
def test_the_tests_named_exist(name):
    tables = re.findall(r"\| Test \|\n((?:\|.*\n)+)", prose(ROOT / "docs" / name))
    named = [words for table in tables for row in table.splitlines()
             for words in spans(row.split("|")[-2])]
    assert named
    assert [words for words in named if not is_a_test(words)] == []


@each_page
def test_commands_that_are_not_run_exist_with_their_flags(page):
    for words in commands(page):
        {"./dev": check_dev, "horizonctl": check_horizonctl}.get(words[0], check_other)(words)


@each_page
def test_flags_named_alone_exist(page):
    known = "".join([help_of("horizond"), help_of("rigctld"),
                     (ROOT / "tests/bench/main.py").read_text(),
                     *(help_of("horizonctl", *each.split()) for each in horizonctl_commands())])
    for span in spans(prose(page)):
        if span.startswith("--"):
            check_flags(span.split(), known)

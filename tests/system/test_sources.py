"""Sources, against a server on loopback."""

import contextlib
import gzip
import os
import signal
import sqlite3
import time

import msgpack
import pytest

import invented
from horizond import wait_for
from web_server import reply, serving

FOUR = invented.catalog(4).encode()
TWO = invented.catalog(2).encode()


@pytest.fixture
def web():
    with serving() as server:
        yield server


@pytest.fixture
def start(start_daemon, home):
    def start_with(interval_s=0.1, timeout_s=60, **sources):
        (home / "sources.conf").write_text("".join(
            f"[source {name}]\n{'url' if '://' in place else 'file'} = {place}\n"
            f"interval_s = {interval_s}\ntimeout_s = {timeout_s}\n"
            for name, place in sources.items()))
        return start_daemon("--config", "sources.conf", "--start", invented.EPOCH, "--speed", "0",
                            variables={"no_proxy": "*"})

    return start_with


def source(daemon, name):
    return next(each for each in daemon.call("status")["sources"] if each["name"] == name)


def wait_for_count(daemon, name, count):
    wait_for(lambda: (now := source(daemon, name))["objects"] == count and "last_success" in now)


def ids(daemon):
    return [each["id"] for each in daemon.call("object.list")["objects"]]


def test_objects_that_leave_go_unless_someone_else_holds_them(start, web):
    web.replies = {"a": reply(FOUR), "b": reply(invented.catalog(1, first=3).encode())}
    places = {"a": f"{web.url}/a", "b": f"{web.url}/b"}
    daemon = start(**places)
    wait_for_count(daemon, "a", 4)
    wait_for_count(daemon, "b", 1)
    daemon.call("object.put", objects=invented.satellites(1, first=4))
    daemon.stop(signal.SIGKILL)

    web.replies["a"] = reply(invented.catalog(1).encode())
    daemon = start(**places)
    wait_for_count(daemon, "a", 1)
    assert ids(daemon) == ["1", "3", "4"]
    web.replies["b"] = reply(invented.catalog(1, first=9).encode())
    wait_for(lambda: ids(daemon) == ["1", "4", "9"])
    daemon.stop()
    assert ids(start()) == ["1", "4", "9"]


def test_nothing_bad_replaces_good_data(start, web):
    bad = {
        "page": (reply(b'Unknown query: "SET=nothing" (no such set)'), "last_error", "Unknown"),
        "empty": (reply(b""), "last_error", ""),
        "status": (reply(TWO, 503), "last_error", "503"),
        "short": (reply(TWO, length=len(FOUR)), "last_error", "download failed"),
        "midline": (reply(TWO[:-9], length=False), "last_error", "breaks off"),
        "packed": (reply(gzip.compress(TWO)[:-4], length=False), "last_error", "gzip"),
        "huge": (reply(TWO, length=1 << 40), "last_error", "larger than"),
        "silent": (None, "last_error", "timed out"),
        "away": (reply(b"", 302, Location="file:///dev/null"), "last_error", "file"),
        "boundary": (reply(TWO, length=False), "warning", "does not mark the end"),
        "garbled": (reply(FOUR.replace(b"2 00003 ", b"2 00003 x")), "warning", "unreadable"),
    }
    web.replies = dict.fromkeys(bad, reply(FOUR))
    daemon = start(timeout_s=1, **{name: f"{web.url}/{name}" for name in bad})
    for name in bad:
        wait_for_count(daemon, name, 4)
    web.replies = {name: case[0] for name, case in bad.items()}
    for name, (_, field, words) in bad.items():
        wait_for(lambda: words in source(daemon, name).get(field, "-") != "-")
        assert source(daemon, name)["objects"] == 4, name
    assert ids(daemon) == ["1", "2", "3", "4"]
    web.replies["page"] = reply(TWO)
    wait_for(lambda: "last_error" not in source(daemon, "page"))
    assert source(daemon, "page")["objects"] == 2


def test_requests_are_honest_conditional_and_may_be_long(start, web):
    packed = reply(gzip.compress(FOUR), ETag='"v1"', **{"Content-Encoding": "gzip"})
    web.replies = {"old": reply(b"", 302, Location="/new"), "new": packed}
    path = "/old?q=" + "a;b:c=d&" * 200
    daemon = start(a=web.url + path)
    wait_for_count(daemon, "a", 4)
    web.replies["new"] = reply(b"", 304)
    changed = time.time()
    wait_for(lambda: source(daemon, "a")["last_success"] > changed + 0.3)
    assert source(daemon, "a")["objects"] == 4
    assert web.requests[0][0] == path
    assert web.requests[-1][1]["If-None-Match"] == '"v1"'
    assert web.requests[0][1]["User-Agent"] == "horizond/" + daemon.call("status")["version"]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_an_attempt_is_stored_before_it_is_made(start, web, how):
    web.replies = {"a": None}
    began = time.time()
    daemon = start(3600, 3600, a=f"{web.url}/a")
    wait_for(lambda: web.requests)
    daemon.stop(how)
    renamed = source(start(3600, b=f"{web.url}/a"), "b")
    assert began + 60 <= renamed["next_attempt"] <= time.time() + 60
    assert "stopped during" in renamed["last_error"]
    assert len(web.requests) == 1


def test_a_stored_refusal_outlasts_restarts_until_the_interval_changes(start, web, home):
    web.replies = {"a": reply(b"", 403)}
    daemon = start(a=f"{web.url}/a")
    wait_for(lambda: "last_error" in source(daemon, "a"))
    daemon.stop()
    with contextlib.closing(sqlite3.connect(home / "state/horizond/registry.db")) as db, db:
        record = msgpack.unpackb(db.execute("SELECT record FROM histories").fetchone()[0])
        db.execute("UPDATE histories SET record = ?",
                   [msgpack.packb({**record, "celestrak": True, "refused": True})])
    daemon = start(a=f"{web.url}/a")
    assert "next_attempt" not in source(daemon, "a")
    assert "usage policy" in daemon.log()
    daemon.stop()
    assert source(start(5, a=f"{web.url}/a"), "a")["next_attempt"] == record["attempt"] + 7200


def test_a_file_is_not_read_while_it_is_written(start, home):
    path = home / "fleet.tle"
    path.write_bytes(FOUR)
    os.utime(path, (0, 0))
    daemon = start(fleet="fleet.tle")
    wait_for_count(daemon, "fleet", 4)
    with open(path, "wb", buffering=0) as file:
        file.write(TWO)
        os.utime(path, (0, 0))
        wait_for(lambda: "being written" in source(daemon, "fleet").get("last_error", ""))
        assert len(ids(daemon)) == 4
        file.write(invented.catalog(1, first=7).encode())
    wait_for(lambda: ids(daemon) == ["1", "2", "7"])

"""A subscriber gets the state and then every event once and in order, whatever is lost."""

import itertools
import json
import random
import shutil
import signal
import socket

import msgpack
import pytest

import horizonctl as ctl
import horizond
import invented
import stream
from stream import ORIGIN, OVERHEAD
from watcher import Proxy, Watcher, fold, journal

HELD = ["--start", invented.EPOCH, "--speed", "0"]


def populate(daemon, objects=100, observers=8):
    daemon.call("observer.put", observers=invented.sites(observers))
    return daemon.call("object.put", objects=invented.satellites(objects))["seq"]


def advance(daemon, by_s):
    return daemon.call("clock.advance", to=daemon.call("status")["time"] + by_s)["seq"]


def test_a_late_joiner_gets_the_state_and_count_counts_only_events(home, daemon):
    joined = populate(daemon)
    state = stream.snapshot(daemon)
    with ctl.spawn(home, "watch", "--format", "json", "--count", "3") as watch:
        assert "watching" in watch.stderr.readline()
        advance(daemon, 600)
        rows = [json.loads(line) for line in watch.communicate()[0].splitlines()]
    reset, *pairs, synced = rows[:-3]
    assert (reset["kind"], reset["cause"], reset["seq"]) == ("reset", "start", None)
    assert {(row["kind"], row["seq"]) for row in pairs} == {("visible", None)}
    assert fold(pairs) == state and all(row["range_m"] > 0 for row in pairs)
    assert (synced["kind"], synced["stream"]) == ("synced", daemon.call("status")["stream"])
    assert [row["seq"] for row in rows[-4:]] == list(range(joined, joined + 4))


def age_second_page():
    """For a Proxy. As if that page of the state came from a node that had heard of no event."""
    def alter(reply):
        body = msgpack.unpackb(reply[4:])
        if "visible" in body and next(pages) == 1:
            return reply[:4] + msgpack.packb({**body, "visible": [], "seq": 0})
        return reply

    pages = itertools.count()
    return alter


def test_a_state_begins_again_after_a_page_older_than_its_first(home, daemon):
    joined = populate(daemon, objects=3000, observers=200)
    with Proxy(home / "proxy", daemon.request_url, age_second_page()) as proxy, \
            Watcher(home, "--request", proxy.url) as watcher:
        watcher.reach(joined)
    assert watcher.resets() == ["start", "gone"]
    assert fold(watcher.rows()) == stream.snapshot(daemon)


@pytest.mark.parametrize("observers", [[], ["site-001", "site-002"]], ids=["all", "some"])
def test_a_state_of_many_pages_is_that_of_one_seq(home, daemon, observers):
    joined = populate(daemon, objects=3000, observers=200)
    only = {"observers": observers} if observers else {}
    state, pages = stream.snapshot(daemon, **only), []

    def move_on_after_each_page(reply):
        if "visible" in (body := msgpack.unpackb(reply[4:])):
            pages.append(body["seq"])
            # watch first checks each of its observers with `visible`.
            if len(pages) > len(observers):
                advance(daemon, 45)
        return reply

    with Proxy(home / "proxy", daemon.request_url, move_on_after_each_page) as proxy, \
            Watcher(home, "--request", proxy.url, *observers) as watcher:
        horizond.wait_for(watcher.last_seq)
        watcher.reach(stream.replay(daemon, joined, **only)[-1]["seq"])
    assert len(set(pages)) > 1
    assert fold(itertools.takewhile(lambda row: row["kind"] != "synced", watcher.rows())) == state
    assert fold(watcher.rows()) == stream.snapshot(daemon, **only)
    watcher.assert_has_exactly(journal(daemon, joined, **only))


@pytest.mark.parametrize("observers", [[], ["site-001", "site-005"]], ids=["all", "some"])
def test_dropped_and_repeated_messages_change_nothing(home, daemon, observers):
    draw, seen = random.Random(1), []

    def garble(message):
        seen.append(message)
        return draw.choice([None, draw.choice(seen), b"vis/site-001\0\x81", *[message] * 7])

    only = {"observers": observers} if observers else {}
    joined = populate(daemon)
    with Proxy(home / "proxy", daemon.events_url, garble) as proxy, \
            Watcher(home, "--events", proxy.url, *observers) as watcher:
        for _ in range(100):
            advance(daemon, 60)
        watcher.reach(stream.replay(daemon, **only)[-1]["seq"])
    assert watcher.assert_has_exactly(journal(daemon, joined, **only)) > 100


def test_nothing_is_replayed_while_nothing_is_lost(home, daemon):
    replayed = []

    def note(reply):
        replayed.extend(msgpack.unpackb(reply[4:]).get("events", []))
        return reply

    joined = populate(daemon)
    with Proxy(home / "proxy", daemon.request_url, note) as proxy, \
            Watcher(home, "--request", proxy.url, "site-001") as watcher:
        for _ in range(30):
            advance(daemon, 120)
            watcher.reach(max(joined, stream.replay(daemon, observers=["site-001"])[-1]["seq"]))
    # A loaded machine can make a beat late, and then the journal is asked.
    assert len(replayed) < sum(row["kind"] in ("rise", "set") for row in watcher.rows()) / 2


@pytest.mark.parametrize("lost", [b"vis/", b""], ids=["last_message", "all_since_dialling"])
def test_a_loss_that_no_event_follows_is_made_good(home, daemon, lost):
    daemon.call("observer.put", observers=[ORIGIN])
    with Proxy(home / "proxy", daemon.events_url,
               lambda message: None if message.startswith(lost) else message) as proxy, \
            Watcher(home, "--events", proxy.url) as watcher:
        for lon_deg in (0, 90, 0):
            report = {**OVERHEAD, "lon_deg": lon_deg}
            watcher.reach(daemon.call("position", reports=[report])["seq"])
    assert watcher.assert_has_exactly(journal(daemon)) == 3


def test_refusals_that_will_pass_are_waited_out(home, daemon):
    codes = itertools.cycle(["busy", "cancelled", None])

    def refuse(reply):
        refusal = {"ok": False, "error": {"code": (code := next(codes)), "message": "later"}}
        return reply[:4] + msgpack.packb(refusal) if code else reply

    last = populate(daemon)
    with Proxy(home / "proxy", daemon.request_url, refuse) as proxy, \
            Watcher(home, "--request", proxy.url, "--after", 0) as watcher:
        watcher.reach(last)
    assert watcher.assert_has_exactly(journal(daemon)) == last


def test_after_resumes_with_no_state(home, daemon):
    last, name = populate(daemon), daemon.call("status")["stream"]
    for flags in ([], ["--stream", name]):
        rows = ctl.rows(home, "watch", "--after", last - 5, "--count", 5, *flags)
        assert [row["seq"] for row in rows] == list(range(last - 4, last + 1))
    assert "--after" in ctl.refusal(home, "watch", "--after", "-1", status=2)
    assert "--after" in ctl.refusal(home, "watch", "--stream", name, status=2)


@pytest.mark.parametrize("flags, cause", [(["--after", 10**9], "gone"),
                                          (["--after", 1, "--stream", "other"], "new_stream")])
def test_resuming_from_nowhere_gives_the_state(home, daemon, flags, cause):
    last = populate(daemon)
    with Watcher(home, *flags) as watcher:
        watcher.reach(last)
    assert watcher.resets() == [cause] and "warning" in watcher.log()
    assert fold(watcher.rows()) == stream.snapshot(daemon)


def test_a_subscriber_that_the_journal_has_left_behind_is_told(home, start_daemon):
    (home / "small.conf").write_text("[journal]\nmax_size_mib = 0.05\n")
    daemon = start_daemon("--config", "small.conf", *HELD)
    joined, deaf = populate(daemon), True
    with Proxy(home / "proxy", daemon.events_url, lambda each: None if deaf else each) as proxy, \
            Watcher(home, "--events", proxy.url) as watcher:
        watcher.reach(joined)
        watcher.process.send_signal(signal.SIGSTOP)
        horizond.wait_for(lambda: advance(daemon, 3600) and
                          daemon.call("status")["trimmed_seq"] > joined)
        watcher.process.send_signal(signal.SIGCONT)
        watcher.reach(advance(daemon, 0))
        deaf = False
        watcher.reach(advance(daemon, 300))
    assert watcher.resets() == ["start", "gone"]
    assert fold(watcher.rows()) == stream.snapshot(daemon)


def test_a_long_absence_and_a_new_stream_are_told(home, daemon, start_daemon):
    with Watcher(home) as watcher:
        watcher.reach(populate(daemon, objects=20))
        daemon.stop()
        horizond.wait_for(lambda: "stopped answering" in watcher.log())
        shutil.rmtree(home / "state")
        daemon = start_daemon(*HELD)
        populate(daemon)
        watcher.reach(advance(daemon, 600))
    assert watcher.resets() == ["start", "new_stream"]
    assert fold(watcher.rows()) == stream.snapshot(daemon)


def test_a_listener_that_never_greets_hangs_nobody(home, daemon):
    with socket.socket(socket.AF_UNIX) as dead:
        dead.bind(str(home / "dead"))
        dead.listen()
        for flag in ("--request", "--events"):
            assert f"no daemon answers at ipc://{home}/dead" in ctl.refusal(
                home, "watch", flag, f"ipc://{home}/dead")

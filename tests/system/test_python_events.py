"""A Python subscriber gets the state and then every event once and in order, whatever is lost."""

import dataclasses
import itertools
import random
import shutil
import signal
import socket
import tracemalloc

import msgpack
import pytest

import horizond
import stream
from python_client import connect, hz, until
from stream import ORIGIN, OVERHEAD
from test_lossless_events import HELD, advance, age_second_page, populate
from watcher import Proxy, essence, fold, journal

SOME = pytest.mark.parametrize("observers", [None, ["site-001", "site-005"]], ids=["all", "some"])


def subscribe(url, observers=None, events_url=None, **options):
    with connect(url, events_url=events_url) as client:
        return client.subscribe(observers, **options)


def visible(events):
    return fold(map(dataclasses.asdict, events))


def resets(events):
    return [event.cause for event in events if event.kind == "reset"]


def assert_exactly(events, expected):
    changes = [dataclasses.asdict(event) for event in events if event.kind in ("rise", "set")]
    assert changes and list(map(essence, changes)) == list(map(essence, expected))


@SOME
def test_a_late_joiner_gets_the_state_of_one_seq(home, daemon, observers, monkeypatch):
    monkeypatch.setattr(hz._follower, "PAGE_ITEMS", 5)
    joined = populate(daemon, objects=300)
    state, pages = stream.snapshot(daemon, observers=observers), []

    def move_on_after_each_page(reply):
        if "visible" in msgpack.unpackb(reply[4:]):
            pages.append(advance(daemon, 45))
        return reply

    with Proxy(home / "proxy", daemon.request_url, move_on_after_each_page) as proxy, \
            subscribe(proxy.url, observers) as subscription:
        first = until(subscription, joined)
        expected = stream.replay(daemon, joined, observers=observers)
        rest = until(subscription, expected[-1]["seq"])
    assert len(set(pages)) > 2 and resets(first) == ["start"] and visible(first) == state
    assert (first[-1].kind, first[-1].stream) == ("synced", daemon.call("status")["stream"])
    assert {event.range_m is None for event in first[1:-1]} == {True, False}
    assert visible(first + rest) == stream.snapshot(daemon, observers=observers)
    assert_exactly(rest, expected)


def test_a_state_begins_again_after_a_page_older_than_its_first(home, daemon, monkeypatch):
    monkeypatch.setattr(hz._follower, "PAGE_ITEMS", 5)
    joined = populate(daemon, objects=300)
    with Proxy(home / "proxy", daemon.request_url, age_second_page()) as proxy, \
            subscribe(proxy.url) as subscription:
        events = until(subscription, joined)
    assert resets(events) == ["start", "gone"] and visible(events) == stream.snapshot(daemon)


@SOME
def test_dropped_and_repeated_messages_change_nothing(home, daemon, observers):
    draw, seen, events = random.Random(1), [], []

    def garble(message):
        seen.append(message)
        return draw.choice([None, draw.choice(seen), b"vis/site-001\0\x81", b"new\0",
                            *[message] * 7])

    joined = populate(daemon)
    with Proxy(home / "proxy", daemon.events_url, garble) as proxy, \
            subscribe(daemon.request_url, observers, proxy.url) as subscription:
        for _ in range(100):
            advance(daemon, 60)
            events += iter(subscription.poll, None)
        expected = stream.replay(daemon, joined, observers=observers)
        if events[-1].seq != expected[-1]["seq"]:
            events += until(subscription, expected[-1]["seq"])
    assert_exactly(events, expected)


@pytest.mark.parametrize("lost", [b"vis/", b""], ids=["last_message", "all_since_dialling"])
def test_a_loss_that_no_event_follows_is_made_good(home, daemon, lost, monkeypatch):
    # Only a beat can reveal the first, and only the lack of one the second.
    monkeypatch.setattr(hz._follower, "_QUIET_S", 1000 if lost else 0.1)
    daemon.call("observer.put", observers=[ORIGIN])
    with Proxy(home / "proxy", daemon.events_url,
               lambda message: None if message.startswith(lost) else message) as proxy, \
            subscribe(daemon.request_url, events_url=proxy.url) as subscription:
        events = until(subscription, daemon.call("position", reports=[OVERHEAD])["seq"])
        events += until(subscription, daemon.call("object.remove", ids=["plane"])["seq"])
    assert_exactly(events, journal(daemon))


def test_nothing_is_replayed_while_nothing_is_lost(home, daemon, monkeypatch):
    monkeypatch.setattr(hz._follower, "_QUIET_S", 1000)
    replayed, given = [], []

    def note(reply):
        replayed.extend(msgpack.unpackb(reply[4:]).get("events", []))
        return reply

    seq = populate(daemon)
    with Proxy(home / "proxy", daemon.request_url, note) as proxy, \
            subscribe(proxy.url, "site-001") as subscription:
        for _ in range(20):
            advance(daemon, 300)
            if new := stream.replay(daemon, seq, observers=["site-001"]):
                given += until(subscription, seq := new[-1]["seq"])
    assert len(replayed) < len(given) / 4


def test_passing_refusals_and_broken_connections_are_waited_out(home, daemon):
    instead = itertools.cycle([None, *(
        msgpack.packb({"ok": False, "error": {"code": code, "message": "later"}})
        for code in ("busy", "cancelled"))])
    last = populate(daemon)
    with Proxy(home / "requests", daemon.request_url,
               lambda reply: reply[:4] + (next(instead) or reply[4:])) as requests, \
            Proxy(home / "events", daemon.events_url, lambda each: each) as published, \
            subscribe(requests.url, events_url=published.url, after=0) as subscription:
        events = until(subscription, last)
        for each in requests.sockets[-2:] + published.sockets[1:]:
            each.shutdown(socket.SHUT_RDWR)
        events += until(subscription, advance(daemon, 600))
    assert not resets(events)
    assert_exactly(events, journal(daemon))


def test_a_killed_daemon_comes_back_with_other_ports(start_daemon):
    flags = [*HELD, "--ingest", "tcp://127.0.0.1:0", "--events", "tcp://127.0.0.1:0"]
    daemon = start_daemon(*flags)
    with connect(daemon.request_url) as client, client.subscribe() as subscription:
        client.push(OVERHEAD)
        events = until(subscription, populate(daemon))
        advance(daemon, 300)
        daemon.stop(signal.SIGKILL)
        daemon = start_daemon(*flags)
        client.push(OVERHEAD)
        horizond.wait_for(lambda: client.status()["reports"])
        events += until(subscription, advance(daemon, 600))
    assert resets(events) == ["start"] and visible(events) == stream.snapshot(daemon)
    assert_exactly(events, journal(daemon))


def test_an_absence_and_a_new_stream_are_told(home, daemon, start_daemon, monkeypatch):
    with subscribe(daemon.request_url) as subscription:
        events = until(subscription, populate(daemon, objects=20))
        daemon.stop()
        monkeypatch.setattr(hz._asker, "SILENCE_S", 0.05)
        with pytest.raises(hz.Unreachable, match="does not answer"):
            subscription.poll(60)
        shutil.rmtree(home / "state")
        started = []
        monkeypatch.setattr(hz._subscription._log, "warning",
                            lambda *_: started.append(start_daemon(*HELD)))
        events.append(next(subscription))
        [daemon] = started
        events += until(subscription, populate(daemon))
    assert resets(events) == ["start", "new_stream"]
    assert visible(events) == stream.snapshot(daemon)
    assert list(subscription) == []


def test_resuming_gives_only_what_followed_or_else_the_state(daemon):
    last, name = populate(daemon), daemon.call("status")["stream"]
    for known in (None, name):
        with subscribe(daemon.request_url, after=last - 5, stream=known) as subscription:
            assert [(event.stream, event.seq) for event in until(subscription, last)] == [
                (name, seq) for seq in range(last - 4, last + 1)]
    for after, known, cause in [(10**9, name, "gone"), (1, "other", "new_stream")]:
        with subscribe(daemon.request_url, after=after, stream=known) as subscription:
            events = until(subscription, last)
        assert resets(events) == [cause] and visible(events) == stream.snapshot(daemon)


def test_a_subscriber_that_the_journal_has_left_behind_is_told(home, start_daemon):
    (home / "small.conf").write_text("[journal]\nmax_size_mib = 0.05\n")
    daemon = start_daemon("--config", "small.conf", *HELD)
    joined = populate(daemon)
    with Proxy(home / "proxy", daemon.events_url, lambda each: None) as proxy, \
            subscribe(daemon.request_url, events_url=proxy.url) as subscription:
        events = until(subscription, joined)
        horizond.wait_for(lambda: advance(daemon, 3600) and
                          daemon.call("status")["trimmed_seq"] > joined)
        events += until(subscription, advance(daemon, 0))
    assert resets(events) == ["start", "gone"] and visible(events) == stream.snapshot(daemon)


def test_an_interrupt_loses_nothing(daemon, monkeypatch):
    calls, decode, events = itertools.count(), hz._asker.decode_reply, []

    def interrupt_some(body):
        if next(calls) % 3 == 2:
            raise KeyboardInterrupt
        return decode(body)

    last = populate(daemon)
    monkeypatch.setattr(hz._follower, "PAGE_ITEMS", 3)
    with subscribe(daemon.request_url, after=0) as subscription:
        monkeypatch.setattr(hz._asker, "decode_reply", interrupt_some)
        while len(events) < last:
            try:
                events.append(next(subscription))
            except KeyboardInterrupt:
                pass
    assert next(calls) > 6
    assert_exactly(events, journal(daemon))


def test_memory_does_not_grow_with_the_backlog(daemon, monkeypatch):
    monkeypatch.setattr(hz._follower, "PAGE_ITEMS", 100)
    with subscribe(daemon.request_url) as subscription:
        populate(daemon, objects=300, observers=40)
        last = advance(daemon, 2 * 3600)
        tracemalloc.start()
        try:
            for seq, event in zip(itertools.chain([None], range(last + 1)), subscription):
                assert event.seq == seq
            peak_bytes = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert last > 5000 and peak_bytes < 1.5e6

"""The Python client's requests, against a real daemon."""

import concurrent.futures
import datetime
import errno
import gzip
import os
import pickle
import signal
import socket
import types

import pytest

import horizond
import invented
import stream
import wire
from invented import EPOCH, EPOCH_S
from python_client import connect, hz, until
from stream import ORIGIN, OVERHEAD
from test_access_tls import start_secure  # noqa: F401
from watcher import Proxy

START = datetime.datetime.fromtimestamp(EPOCH_S, datetime.timezone(datetime.timedelta(hours=9)))


@pytest.fixture
def client(daemon):
    with connect(daemon.request_url) as opened:
        yield opened


def refusal(call, *arguments, **options):
    with pytest.raises(hz.Error) as raised:
        call(*arguments, **options)
    return raised.value


def test_each_op_answers_as_the_wire_does(client, daemon, monkeypatch):
    monkeypatch.setattr(hz._client, "PAGE_ITEMS", 7)
    client.put_observers(types.MappingProxyType(site) for site in invented.sites(9))
    assert client.load_objects(invented.catalog(60).encode(), group="low")["loaded"] == 60
    assert client.put_objects(invented.satellites(1, first=61))["warning_count"] == 0
    assert client.report(OVERHEAD, group="air")["applied"] == 1
    assert client.advance_clock(START + datetime.timedelta(minutes=1))["time"] == EPOCH_S + 60

    assert list(client.observers()) == list(stream.listed(daemon, "observer").values())
    assert list(client.objects()) == list(stream.listed(daemon, "object").values())
    assert [each["id"] for each in client.objects(name="ted 6", group="low")] == ["6", "60"]
    passes = daemon.call("passes", start=EPOCH_S, end=EPOCH_S + 1800)["passes"]
    assert list(client.passes(START, START + datetime.timedelta(minutes=30))) == passes
    assert len(passes) > 7
    assert list(client.passes(EPOCH, EPOCH_S + 1800, observers="site-001")) == [
        each for each in passes if each["observer"] == "site-001"]
    pairs = stream.snapshot(daemon)
    assert sorted((row["observer"], row["object"]) for row in client.snapshot()) == sorted(pairs)
    site, satellite = min(pairs)
    assert {row["object"] for row in client.visible(site)} == {b for a, b in pairs if a == site}
    assert site in {row["observer"] for row in client.visible(object=satellite)}
    assert {"ok": True, **client.look(site, satellite, time=START)} == daemon.call(
        "look", observer=site, object=satellite, time=EPOCH_S)
    events, replayed = stream.replay(daemon, 3), list(client.replay(after=3))
    assert [{name: getattr(own, name) for name in event}
            for own, event in zip(replayed, events, strict=True)] == events
    assert len(events) > 7

    assert client.remove_objects("plane")["removed"] == 1
    assert client.remove_observers({"site-000", "site-001", "none"})["removed"] == 2
    assert (client.status()["observers"], client.status()["objects"]) == (7, 61)


def test_positions_become_rows_and_a_track_a_list(client, daemon, monkeypatch):
    monkeypatch.setattr(hz._client, "PAGE_ITEMS", 2)
    client.put_observers(ORIGIN)
    client.put_objects(invented.satellites(1))
    places = [{"id": f"plane-{i}", "lat_deg": i, "lon_deg": 2 * i, "height_m": 9000 + i}
              for i in range(5)]
    client.report(places, group="air")
    assert list(client.positions(time=START, group="air")) == [
        {**place, "time": EPOCH_S} for place in places]
    points = client.track("origin", "1", START, EPOCH_S + 60, step_s=20)
    assert len(points) > 2 and points == daemon.call(
        "track", observer="origin", object="1", start=EPOCH_S, end=EPOCH_S + 60,
        step_s=20)["points"]


def test_refusals_carry_the_code_and_leave_the_client_usable(client):
    error = refusal(client.put_observers, {**ORIGIN, "lat_deg": 209})
    assert error.code == "bad_request" and "lat_deg: 209" in error.message
    assert str(pickle.loads(pickle.dumps(error))) == f"bad_request: {error.message}"
    assert refusal(client.look, "no", "such").code == "not_found"
    assert refusal(list, client.replay(after=5)).code == "gone"
    assert refusal(list, client.replay(after=0, stream="other")).code == "gone"
    assert "time zone" in refusal(client.advance_clock, START.replace(tzinfo=None)).message
    assert "complex" in refusal(client.report, {**OVERHEAD, "lat_deg": 1j}).message
    assert refusal(client.request, "status", padding=bytes(64 << 20)).code == "too_large"
    assert refusal(client.subscribe, []).code == "bad_request"
    assert refusal(client.subscribe, "bad\nid").code == "bad_request"
    assert client.status()["observers"] == 0


def test_a_file_too_large_for_a_request_is_compressed(client, home, monkeypatch):
    text = invented.catalog(500).encode()
    monkeypatch.setattr(hz._codec, "_BODY_MAX_BYTES", len(text) // 2)
    monkeypatch.setattr(hz._codec, "_DATA_MAX_BYTES", len(text) // 2 - 1024)
    (home / "all.tle").write_bytes(text)
    for source in (home / "all.tle", str(home / "all.tle"), text):
        assert client.load_objects(source)["loaded"] == 500
    (home / "noise").write_bytes(os.urandom(len(text)))
    assert "noise is over" in refusal(client.load_objects, home / "noise").message
    assert refusal(client.load_objects, gzip.compress(text, 0)).code == "too_large"


def test_pushed_reports_all_arrive_though_the_client_closes_at_once(client, daemon):
    for number in range(300):
        client.push({**OVERHEAD, "id": str(number), "time": START}, group="air")
    client.close()
    horizond.wait_for(lambda: daemon.call("status")["reports"] == 300)
    assert len(daemon.call("object.list", group="air")["objects"]) == 300


def test_threads_get_their_own_replies(client):
    client.put_observers(ORIGIN)
    client.report(OVERHEAD)
    times = [EPOCH_S + each for each in range(200)]
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda t: client.look("origin", "plane", time=t)["time"],
                             times)) == times


def test_a_late_reply_is_not_taken_for_the_next(daemon):
    with connect(daemon.request_url) as client:
        daemon.process.send_signal(signal.SIGSTOP)
        try:
            client._timeout_s = 0.2
            assert isinstance(refusal(client.remove_objects, "x"), hz.TimedOut)
        finally:
            daemon.process.send_signal(signal.SIGCONT)
        client._timeout_s = wire.PATIENCE_S
        assert client.status()["protocol"] == 1


def test_a_stopped_daemon_is_told_from_a_slow_request(home, daemon, client, monkeypatch):
    monkeypatch.setattr(hz._channel, "_PROBE_AFTER_S", 0.01)
    probes = []

    def hold_until_probed(reply):
        if b"removed" in reply:
            horizond.wait_for(lambda: len(probes) > 1)
        probes.append(reply)
        return reply

    with Proxy(home / "proxy", daemon.request_url, hold_until_probed) as proxy, \
            connect(proxy.url) as slowed:
        assert slowed.remove_objects("x")["removed"] == 0
    monkeypatch.setattr(hz._channel, "SILENCE_S", 0.1)
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        assert isinstance(refusal(client.status), hz.Unreachable)
    finally:
        daemon.process.send_signal(signal.SIGCONT)


def test_what_is_not_a_daemon_is_named(home, daemon, monkeypatch):
    with Proxy(home / "proxy", daemon.request_url, lambda reply: reply[:-1]) as proxy, \
            connect(proxy.url) as client:
        assert refusal(client.status).code == "bad_reply"
    monkeypatch.setattr(hz._link, "_CONNECT_S", 0.05)
    with socket.socket(socket.AF_UNIX) as mute:
        mute.bind(str(home / "mute"))
        mute.listen()
        for url in (f"ipc://{home}/none", f"ipc://{home}/mute", daemon.events_url):
            error = refusal(connect, url)
            assert isinstance(error, hz.Unreachable) and url in error.message
    for url in (str(home), "ipc://", "tcp://127.0.0.1", "tcp://127.0.0.1:65536"):
        assert "an address is like" in refusal(connect, url).message


def test_the_daemon_is_found_by_default(home, daemon, start_daemon, monkeypatch):
    def found():
        with connect(None) as client:
            return client.status()["stream"]

    (home / "service").mkdir()
    service = start_daemon("--state-dir", home / "other", *(
        f"--{name}=ipc://{home}/service/{name}" for name in ("request", "ingest", "events")))
    monkeypatch.setattr(hz._address, "SERVICE_SOCKET", f"{home}/service/request")
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(home))
    monkeypatch.setenv("HORIZON_REQUEST", service.request_url)
    assert found() == service.call("status")["stream"]
    monkeypatch.setenv("HORIZON_REQUEST", "")
    assert found() == daemon.call("status")["stream"]
    with monkeypatch.context() as patch:
        patch.setattr(os, "geteuid", lambda: home.stat().st_uid + 1)
        assert "another user" in refusal(found).message
    daemon.stop()
    assert found() == service.call("status")["stream"]
    with monkeypatch.context() as patch:
        patch.setattr(socket.socket, "connect_ex", lambda *_: errno.EACCES)
        assert "join the group horizond" in refusal(found).message
    service.stop()
    assert hz._address.default_url() == daemon.request_url


@pytest.mark.parametrize("bound, reached", [("tcp://0.0.0.0:7", "tcp://[::1]:7"),
                                            ("tcp://[::]:7", "tcp://[::1]:7"),
                                            ("tcp://127.0.0.2:7", "tcp://127.0.0.2:7"),
                                            ("ipc:///a:7", "ipc:///a:7")])
def test_a_socket_on_every_interface_is_sought_on_the_same_host(bound, reached):
    assert hz._address.Address("tcp://[::1]:5", None).sibling(bound).url == reached


def test_all_three_sockets_work_over_tls(start_secure, certificates, monkeypatch):  # noqa: F811
    def files(name="client", ca="authority.crt", key=None):
        directory = certificates.directory
        return {"tls_cert": directory / f"{name}.crt", "tls_ca": directory / ca,
                "tls_key": directory / (key or f"{name}.key")}

    by_number = start_secure().request_url
    url = by_number.replace("127.0.0.1", "localhost")
    for name, path in files().items():
        monkeypatch.setenv(f"HORIZON_{name.upper()}", str(path))
    with connect(url) as client, client.subscribe() as events:
        client.put_observers(ORIGIN)
        client.push(OVERHEAD)
        assert [event.kind for event in until(events, 1)] == ["reset", "synced", "rise"]
        client.remove_observers("origin")
        assert client.load_objects(invented.catalog(3000).encode())["loaded"] == 3000
        assert len(list(client.objects())) == 3001
    assert "not trusted" in refusal(connect, by_number).message
    assert "not trusted" in refusal(connect, url, **files(ca="rival.crt")).message
    assert "missing.crt" in refusal(connect, url, **files(ca="missing.crt")).message
    assert "locked.key" in refusal(connect, url, **files("daemon", key="locked.key")).message
    monkeypatch.setattr(hz._link, "_CONNECT_S", 0.05)
    assert "our certificate" in refusal(connect, url, **files("stranger")).message
    monkeypatch.delenv("HORIZON_TLS_CA")
    assert "TLS needs" in refusal(connect, url).message

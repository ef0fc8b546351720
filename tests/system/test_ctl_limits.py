"""horizonctl with large files, TLS, and text that a terminal or a spreadsheet would act on."""

import gzip
import json
import re

import msgpack
import pytest

import horizonctl as ctl
import invented
import stream
from test_access_tls import start_secure  # noqa: F401
from watcher import Proxy, Watcher


def test_a_file_larger_than_a_message_loads_with_true_line_numbers(home, daemon):
    newer = invented.catalog(1, epoch_s=invented.EPOCH_S + 86400)
    padding = ("#" * 1023 + "\n") * 66000
    (home / "large").write_text(newer + padding + invented.catalog(4)[:-40])
    result = ctl.run(home, "objects", "load", "large", "--format", "json")
    assert json.loads(result.stdout) == {"loaded": 3, "skipped_count": 1, "warning_count": 1,
                                         "seq": 0, "kept": 0, "format": "tle"}
    assert "line 66015: skipped" in result.stderr and "line 66005: warning" in result.stderr
    epochs = [each["epoch"] - invented.EPOCH_S for each in stream.listed(daemon, "object").values()]
    assert epochs == pytest.approx([86400, 0, 0], abs=0.01)


def write_unpackable(path, text):
    """Gzip that a comment (RFC 1952, FCOMMENT) makes larger than a message."""
    packed = gzip.compress(text.encode())
    path.write_bytes(packed[:3] + b"\x10" + packed[4:10] + b"#" * (65 << 20) + b"\0" + packed[10:])


def test_elements_that_gzip_cannot_fit_go_in_parts(home, daemon):
    ctl.run(home, "objects", "load", "-", "--group", "old",
            input=invented.catalog(1, epoch_s=invented.EPOCH_S + 86400))
    text = invented.catalog(4, epoch_s=invented.EPOCH_S + 0.7).replace("TED 2", 'TED "2"')[:-40]
    write_unpackable(home / "large", text + "\n")
    assert "--strict" in ctl.refusal(home, "objects", "load", "large", "--strict")
    assert len(stream.listed(daemon, "object")) == 1
    [row] = ctl.rows(home, "objects", "load", "large", "--group", "new")
    assert (row["loaded"], row["kept"], row["skipped_count"], row["format"]) == (2, 1, 1, "tle")
    listed = stream.listed(daemon, "object")
    assert sorted(listed["1"]["groups"]) == ["new", "old"]

    daemon.call("observer.put", observers=[stream.ORIGIN])
    look = daemon.call("look", observer="origin", object="2")
    ctl.run(home, "objects", "load", "-", input=text)
    assert stream.listed(daemon, "object") == listed
    assert daemon.call("look", observer="origin", object="2") == look


def test_tracks_that_gzip_cannot_fit_go_in_parts(home, daemon):
    text = "id,time,lat_deg,lon_deg,height_m\n" + "".join(
        f"{name},{invented.EPOCH_S + second},{second / 1e4},0,9000\n"
        for name in "ab" for second in (0, 10, 20, 50000, 50010, 50020))
    write_unpackable(home / "large", text)
    daemon.call("observer.put", observers=[stream.ORIGIN])

    def load(path):
        [row] = ctl.rows(home, "objects", "load", path, input=text)
        looks = [daemon.call("look", observer="origin", object="b", time=invented.EPOCH_S + second)
                 for second in (5, 25000, 50015)]
        daemon.call("object.remove", ids=["a", "b"])
        return row["loaded"], row["format"], looks

    assert load("large") == load("-")


def test_a_file_of_records_adds_to_groups(home, daemon):
    records = [{"tle": invented.tle(1)}, {"id": "mast", "lat_deg": 0, "lon_deg": 0}]
    ctl.run(home, "objects", "load", "-", "--group", "a", input=json.dumps(records))
    records[1]["groups"] = ["c"]
    ctl.run(home, "objects", "load", "-", "--group", "b", input=json.dumps(records))
    assert [sorted(each["groups"]) for each in stream.listed(daemon, "object").values()] == [
        ["a", "b"], ["a", "b", "c"]]


def test_the_table_of_objects_fits_a_terminal(home, daemon):
    daemon.call("object.put", objects=[
        {"name": "N" * 24, "tle": invented.tle(99999, epoch_s=invented.EPOCH_S - 20 * 86400)}])
    daemon.call("position", reports=[stream.OVERHEAD])
    lines = ctl.run(home, "objects", "list").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert [line.split()[3:5] for line in lines] == [
        ["state", "as_of"], ["stale", "2029-12-12T00:00"], ["active", "2030-01-01T00:00"]]


def test_observers_go_in_batches_and_a_refusal_says_how_far_they_got(home, start_daemon):
    """The daemon is spared the work: it refuses each batch, and the proxy says that it did not."""
    (home / "few.conf").write_text("[limits]\nobservers = 1\n")
    daemon = start_daemon("--config", "few.conf")
    (home / "sites").write_text(
        "id,lat_deg,lon_deg\n" + "".join(f"{i:064},1.5,2.5\n" for i in range(70000)))
    lies = [msgpack.packb({"ok": True, "seq": 0})] * 3

    def accept(reply):
        refused = not msgpack.unpackb(reply[4:])["ok"]
        return reply[:4] + lies.pop() if refused and lies else reply

    with Proxy(home / "proxy", daemon.request_url, accept) as proxy:
        load = ["observers", "load", "sites", "--request", proxy.url]
        assert ctl.rows(home, *load)[0]["loaded"] == 70000 and len(lies) == 1
        assert re.search(r"after the first \d{5} observers were loaded", ctl.refusal(home, *load))


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_a_daemons_control_characters_are_not_printed(home, daemon, form):
    def spoil(reply):
        reply = reply.replace(b"origin", b"\x1b[2J\r\xff").replace(b"plane", b" =\xc2\x9b\t")
        return reply.replace(b"simd", b"\x1b[1m")

    daemon.call("observer.put", observers=[stream.ORIGIN])
    daemon.call("position", reports=[stream.OVERHEAD])
    with Proxy(home / "proxy", daemon.request_url, spoil) as proxy:
        output = "".join(
            ctl.run(home, *command.split(), "--request", proxy.url, "--format", form).stdout
            for command in ["status", "observers list", "objects list", "visible origin",
                            "watch --after 0 --count 1"])
    assert output.replace("\n", "").isprintable() and output.count("?[2J??") == 3
    assert output.count("' =???" if form == "csv" else " =???") == 3


def test_a_files_control_characters_are_not_printed(home, daemon):
    (home / "\x1b[2J").write_text("\x1b[31m\n" + "\x9b" + invented.catalog(1))
    result = ctl.run(home, "objects", "load", "\x1b[2J")
    output = result.stderr + ctl.run(home, "objects", "list").stdout
    assert "?[31m" in output and output.replace("\n", "").isprintable()


def test_a_reply_larger_than_a_message_is_hung_up_on(home, daemon):
    huge = msgpack.packb({"ok": True, "filler": bytes(65 << 20)})
    with Proxy(home / "proxy", daemon.request_url, lambda reply: reply[:4] + huge) as proxy:
        assert "went away" in ctl.refusal(home, "status", "--request", proxy.url)


def test_tls_serves_requests_and_events(home, start_secure, certificates):  # noqa: F811
    daemon = start_secure()
    request = ["--request", daemon.request_url.replace("127.0.0.1", "localhost")]
    files = {"HORIZON_TLS_CERT": "client.crt", "HORIZON_TLS_KEY": "client.key",
             "HORIZON_TLS_CA": "authority.crt"}
    env = {name: str(certificates.directory / file) for name, file in files.items()}
    ctl.run(home, *request, "observers", "add", "origin", 0, 0, env=env)
    with Watcher(home, *request, *certificates.flags("client.crt", "client.key")) as watcher:
        watcher.reach(daemon.call("position", reports=[stream.OVERHEAD])["seq"])


@pytest.mark.parametrize("host, files, message", [
    ("localhost", ("client.crt", None), "no key is given"),
    ("localhost", ("client.crt", "daemon.key"), "does not belong"),
    ("localhost", ("client.crt", "client.key", "rival.crt"), "TLS failed"),
    ("localhost", ("stranger.crt", "stranger.key"), "TLS failed"),
    ("127.0.0.1", ("client.crt", "client.key"), "must bear that host name"),
])
def test_tls_mistakes_are_explained(home, start_secure, certificates,  # noqa: F811
                                    host, files, message):
    url = start_secure().request_url.replace("127.0.0.1", host)
    errors = ctl.refusal(home, "status", "--request", url, *certificates.flags(*files))
    assert message in errors and "horizond &" not in errors

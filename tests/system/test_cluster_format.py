"""
What a released version has stored in NATS must open in every later one. A fixture is a log, as a
record a line, with what its cluster answered. Run this file to make one for a new format.
"""

import base64
import json
import pathlib
import sys
import tempfile

import msgpack
import pytest
from pytest import approx

import cluster
import horizond
import invented
import nats_servers
import stream
from horizond import wait_for
from invented import EPOCH_S
from stream import ORIGIN, OVERHEAD

FIXTURES = horizond.ROOT / "tests/fixtures"


def answers(node, after):
    status = node.call("status")
    return {"place": [status["stream"], status["seq"], status["time"]], "after": after,
            "events": stream.replay(node, after),
            "visible": sorted(map(list, stream.snapshot(node))),
            "observers": node.call("observer.list")["observers"],
            "objects": node.call("object.list")["objects"]}


def play_back(nats, lines):
    """A checkpoint names the stamp of a record, and NATS now gives that record another."""
    nats.api("STREAM.CREATE.horizon_log", name="horizon_log", subjects=["horizon.log.*"],
             discard="new")
    for kind, text in map(str.split, lines):
        body = base64.b64decode(text)
        if kind == "checkpoint" and "position" in (record := msgpack.unpackb(body)):
            body = msgpack.packb({**record, "stamp": nats.stamp("horizon_log", record["position"])})
        nats.request("horizon.log." + kind, body)


@pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("cluster-v*")), ids=lambda path: path.name)
def test_the_log_of_each_released_version_opens(home, lone_nats, fixture):
    expected = json.loads((fixture / "expected.json").read_text())
    with cluster.Cluster(home, lone_nats) as nodes:
        with nodes.nats() as nats:
            play_back(nats, (fixture / "log.txt").read_text().splitlines())
        node, = nodes.start(1)
        assert node.call("clock.advance", to=expected["place"][2])["seq"] == expected["place"][1]
        assert node.call("status")["trimmed_seq"] == expected["after"]
        expected["objects"] = list(map(approx, expected["objects"]))
        assert answers(node, expected["after"]) == expected
        assert "passing over" not in node.log()


def test_a_newer_format_is_refused_and_left_alone(home, lone_nats):
    with cluster.Cluster(home, lone_nats) as nodes, nodes.nats() as nats:
        play_back(nats, ["checkpoint " + base64.b64encode(msgpack.packb({"format": 2})).decode()])
        assert "its format, 2, needs a newer horizond" in nodes.refusal()
        assert nats.stream_info("horizon_log")["state"]["last_seq"] == 1


def make_changes(node, number):
    rows = [[EPOCH_S + 60 * i, 6.39e6, 1e3 * (i + number), 0] for i in range(100)][::33]
    node.call("object.load", data=invented.catalog(3, seed=number), group="low")
    node.call("object.put", objects=[
        {"id": "mast", "lat_deg": 0, "lon_deg": 0.01 * number, "height_m": 300},
        {"id": "ship", "states": {"frame": "fixed", "interpolation": "track", "rows": rows}}])
    node.call("observer.put", observers=[ORIGIN, {"id": "rider", "on": "1"}, *invented.sites(2)])
    node.call("position", reports=[OVERHEAD, {**OVERHEAD, "id": "late", "time": EPOCH_S}],
              group="air")
    node.call("clock.advance", to=EPOCH_S + 900 * number)
    node.call("object.remove", ids=["3"])
    node.call("observer.remove", ids=["site-001"])


def make_fixture(home, fixture):
    """Has every kind of change both before a checkpoint and after it."""
    (home / "one.tle").write_text(invented.catalog(1, first=9))
    source = f"[source one]\nfile = {home}/one.tle\n[cluster]\nshards = 2\n"
    with nats_servers.Servers(home) as servers, \
            cluster.Cluster(home, servers, settings=source) as nodes:
        node, = nodes.start(1)
        make_changes(node, 1)
        nodes.stop(node)
        nodes.config.write_text(source + "[journal]\nmax_size_mib = 0.03\n")
        node = nodes.restart(node)
        with nodes.nats() as nats:
            after = wait_for(lambda: msgpack.unpackb(
                nats.last_message("horizon_log", "horizon.log.checkpoint")).get("seq"))
            nodes.stop(node)
            nodes.config.write_text(source)
            node = nodes.restart(node)
            make_changes(node, 2)
            expected = answers(node, after)
            nodes.stop(node)
            records = nats.read_stream("horizon_log")
    fixture.mkdir()
    (fixture / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
    (fixture / "log.txt").write_text("".join(
        f"{name.split('.')[2]} {base64.b64encode(body).decode()}\n" for name, body in records))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="hz-") as directory:
        make_fixture(pathlib.Path(directory), FIXTURES / sys.argv[1])

"""A cluster as its operator sees it: horizonctl, the Python client, metrics and the example."""

import dataclasses
import re
import shutil
import signal
import subprocess

import msgpack
import pytest

import cluster
import horizonctl as ctl
import horizond
import invented
import stream
import wire
from horizond import wait_for
from http_client import LOOPBACK, fetch
from python_client import connect, until
from test_http import metrics
from watcher import Proxy, Watcher, essence


@pytest.fixture
def nodes(home, lone_nats):
    with cluster.Cluster(home, lone_nats, clock=(*cluster.HELD_CLOCK, *LOOPBACK)) as running:
        yield running


def expand(ranges):
    """Fails unless each range is as long as it can be."""
    bounds = [list(map(int, each.split("-"))) for each in ranges.split()]
    assert all(before[-1] + 1 < after[0] for before, after in zip(bounds, bounds[1:]))
    return [shard for each in bounds for shard in range(each[0], each[-1] + 1)]


def test_status_shows_nodes_and_shards_in_every_format(nodes):
    first, = nodes.start(1)
    assert ctl.run(first.home, "status").stdout.endswith("  32  0-31\n")
    nodes.start(1)
    ctl.load_scene(first.home, observers=9)
    held = nodes.holdings()

    fields, table = ctl.run(first.home, "status").stdout.split("\n\n")
    fields = dict(line.split(None, 1) for line in fields.splitlines())
    assert {key: fields[f"cluster.{key}"] for key in ("name", "node", "shards", "unheld_shards")} \
        == {"name": "horizon", "node": first.name, "shards": "32", "unheld_shards": "-"}
    heading, *rows = (line.split(None, 5) for line in table.splitlines())
    assert heading == ["node", "observers", "lag_s", "silent_s", "held", "shards"]
    assert {row[0]: expand(row[5]) for row in rows} == held
    assert [row[4] for row in rows] == ["16", "16"] and sum(int(row[1]) for row in rows) == 9

    [as_json] = ctl.rows(first.home, "status")
    [as_csv] = ctl.parse_csv(ctl.run(first.home, "status", "--format", "csv").stdout)
    assert list(as_json) == list(as_csv)
    assert (as_json["cluster.in_touch"], as_json["cluster.unheld_shards"]) == (True, None)
    for row in as_json, as_csv:
        assert {name: expand(row[f"cluster.nodes.{name}.shards"]) for name in held} == held


def test_a_change_says_when_some_of_its_events_will_be_late(home, daemon):
    def with_late_shards(reply):
        return reply[:4] + msgpack.packb({**msgpack.unpackb(reply[4:]), "late_shards": 16})

    ctl.write_scene(home)
    load = "objects", "load", "objects.tle"
    assert "shards" not in ctl.run(home, *load).stderr
    with Proxy(home / "proxy", daemon.request_url, with_late_shards) as proxy:
        said = ctl.run(home, "--request", proxy.url, *load).stderr
        [removal] = ctl.rows(home, "--request", proxy.url, "objects", "remove", "1")
    assert removal.keys() == {"seq", "removed"}
    assert said.count("the change is stored, but the events of 16 of the cluster's shards") == 1


def test_a_pair_without_a_look_is_listed_last(home, daemon):
    def with_one_removed(reply):
        body = msgpack.unpackb(reply[4:])
        body["visible"] = [{"object": "low", "elevation_deg": 5}, {"object": "removed"},
                           {"object": "high", "elevation_deg": 50}]
        return reply[:4] + msgpack.packb(body)

    daemon.call("observer.put", observers=[stream.ORIGIN])
    with Proxy(home / "proxy", daemon.request_url, with_one_removed) as proxy:
        rows = ctl.rows(home, "--request", proxy.url, "visible", "origin")
    assert [(row["object"], row["elevation_deg"]) for row in rows] == [
        ("high", 50), ("low", 5), ("removed", None)]


def add_observer_of(node, through):
    """Adds sites until one falls to the node, and returns that one."""
    for site in invented.sites(40):
        through.call("observer.put", observers=[site])
        if any(each["name"] == node.name and each["observers"]
               for each in through.call("status")["cluster"]["nodes"]):
            return site


def test_clients_get_each_event_once_through_a_kill_and_a_restart(nodes, daemon):
    def advance(node):
        to_s = daemon.call("status")["time"] + 1800
        before = daemon.call("status")["seq"]
        assert daemon.call("clock.advance", to=to_s)["seq"] > before
        cluster.insist(node, "clock.advance", to=to_s)

    own, other, spare = nodes.start(3)
    site = add_observer_of(other, own)
    daemon.call("observer.put", observers=[site])
    with Watcher(own.home, "--after", 0, site["id"]) as watcher, \
            connect(own.request_url) as client, \
            client.subscribe([site["id"]], after=0) as subscription:
        for each in own, daemon:
            each.call("object.put", objects=invented.satellites(60))
        advance(own)
        received = until(subscription, stream.replay(own, observers=[site["id"]])[-1]["seq"])
        nodes.stop(other, signal.SIGKILL)
        advance(own)
        received += until(subscription, stream.replay(own, observers=[site["id"]])[-1]["seq"])
        nodes.stop(own)
        advance(spare)
        advance(nodes.restart(own))

        seq = nodes.nodes[-1].call("status")["seq"]
        events = [each for each in nodes.delivered(seq) if each["observer"] == site["id"]]
        assert cluster.histories(events) == cluster.histories(stream.replay(daemon))
        watcher.reach(events[-1]["seq"])
        watcher.assert_has_exactly(events)
        assert watcher.resets() == []
        received += until(subscription, events[-1]["seq"])
        assert [essence(dataclasses.asdict(each)) for each in received] == [*map(essence, events)]


def cluster_metrics(node):
    return {name.removeprefix("cluster_"): value for name, value in metrics(node).items()
            if name.startswith("cluster_")}


def test_metrics_and_health_follow_the_cluster(nodes, lone_nats, start_daemon):
    assert cluster_metrics(start_daemon(*LOOPBACK)) == {}
    first, second = nodes.start(2)
    ctl.load_scene(first.home, objects=60)
    wait_for(lambda: cluster_metrics(first) == {
        "in_touch": 1, "nodes": 2, "held_shards": 16, "unheld_shards": 0, "undelivered_events": 0})
    promtool = shutil.which("promtool") or horizond.ROOT / "build/tools/promtool"
    subprocess.run([promtool, "check", "metrics"], input=fetch(first, "/metrics").body, check=True,
                   timeout=wire.PATIENCE_S)

    # Were the stream deleted instead, the nodes would soon make it again and deliver.
    with nodes.nats() as nats:
        nats.update_stream("horizon_events", max_msg_size=1)
        delivered = first.call("status")["seq"]
        seq = first.call("clock.advance", to=invented.EPOCH_S + 3600)["seq"]
        assert 0 < cluster_metrics(first)["undelivered_events"] <= seq - delivered
        nats.update_stream("horizon_events", max_msg_size=-1)

    nodes.stop(second)
    wait_for(lambda: cluster_metrics(first)["held_shards"] == 32)
    wait_for(lambda: fetch(first, "/healthz").status == 200)
    lone_nats.stop()
    wait_for(lambda: cluster_metrics(first)["in_touch"] == 0)
    health = fetch(first, "/healthz")
    assert health.status == 503 and b"NATS cannot be reached" in health.body
    assert metrics(first)['store_failing{part="registry"}'] == 1
    lone_nats.start()
    wait_for(lambda: fetch(first, "/healthz").status == 200)


def test_the_example_has_every_setting_of_the_manual_and_a_node_takes_it(home, lone_nats):
    example = (horizond.ROOT / "config/horizond.conf").read_text()
    section = re.sub(r"(?m)^# {0,3}", "", re.search(r"#   \[cluster]\n(#.*\n)+", example)[0])
    table = (horizond.ROOT / "docs/cluster.md").read_text().split("## Settings")[1].split("##")[0]
    documented = re.findall(r"`(\w+)`", "".join(re.findall(r"(?m)^\|[^|]*", table)))
    assert sorted(re.findall(r"(?m)^(\w+) = ", section)) == sorted(documented)

    for_this_server = re.sub(r"(?m)^(url|replicas|token) = .*|^\w+ = /etc/.*", "", section)
    with cluster.Cluster(home, lone_nats, settings=for_this_server) as nodes:
        assert nodes.start(1)[0].call("status")["cluster"]["shards"] == 32

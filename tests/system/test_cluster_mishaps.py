"""What operators do to NATS, and what a node then says and does."""

import signal
import threading

import msgpack
import pytest

import cluster
import invented
import nats_servers
import stream
import wire
from horizond import wait_for
from http_client import LOOPBACK, fetch
from nats_proxy import Proxy
from story import Story
from stream import ORIGIN, OVERHEAD

LAST_CHECKPOINT = "horizon_log", "horizon.log.checkpoint"


def of_cluster(node, field):
    return node.call("status")["cluster"].get(field)


def limit_store(servers, size):
    server, = servers.all
    server.configure([], "", f"max_file_store: {size}")


def test_of_two_nodes_that_found_a_cluster_at_once_one_does(home, lone_nats):
    def race(data):
        """As nats-server 2.9 may, lets both pass the check that there is no checkpoint."""
        if b"PUB horizon.log.checkpoint" in data and not both_sent.is_set():
            senders.append(data)
            if len(senders) > 1:
                both_sent.set()
            both_sent.wait(wire.PATIENCE_S)
            return data.replace(b"Nats-Expected-", b"Nats-Unheeded-")
        return data

    senders, both_sent = [], threading.Event()
    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        proxy.rewrite = race
        pair = list(map(nodes.admit, [nodes.launch(None, "--nats", proxy.url) for _ in range(2)]))
        with nodes.nats() as nats:
            subjects = [subject for subject, _ in nats.read_stream("horizon_log")]
        assert subjects.count("horizon.log.checkpoint") == 1
        assert sum('founded a new, empty cluster "horizon"' in node.log() for node in pair) == 1


@pytest.mark.parametrize("keeps_checkpoint", [False, True])
def test_a_running_node_mends_a_purged_log(home, lone_nats, daemon, keeps_checkpoint):
    """A checkpoint is no use without the records from its image's position on."""
    def latest():
        return nats.api("STREAM.MSG.GET.horizon_log", last_by_subj=LAST_CHECKPOINT[1])["message"]

    settings = "[journal]\nmax_size_mib = 0.05\n" * keeps_checkpoint
    with cluster.Cluster(home, lone_nats, settings=settings) as nodes, nodes.nats() as nats:
        story = Story(nodes, daemon)
        first, = nodes.start(1)
        story.begin(first)
        if keeps_checkpoint:
            wait_for(lambda: story.advance(first, 30) and latest()["seq"] > 1)
        cut = latest()["seq"] + (not keeps_checkpoint)
        story.change(first, "object.remove", ids=["5"])  # so it has read that far
        nats.api("STREAM.PURGE.horizon_log", seq=cut)
        second = nodes.admit(nodes.launch())
        assert "founded" not in second.log()
        assert second.call("status")["stream"] == first.call("status")["stream"]
        nodes.stop(first)
        story.check(story.chapter(second)["seq"])
        assert stream.listed(second, "object") == stream.listed(daemon, "object")


def test_no_cluster_is_founded_on_a_purged_log_until_it_is_deleted(home, lone_nats):
    with cluster.Cluster(home, lone_nats) as nodes, nodes.nats() as nats:
        node, = nodes.start(1)
        node.call("observer.put", observers=[ORIGIN])
        node.call("position", reports=[OVERHEAD])
        nodes.stop(node)
        nats.api("STREAM.PURGE.horizon_log")
        node = nodes.launch(node.home)
        wait_for(lambda: "the stream horizon_log has been purged" in node.log())
        node.stop()
        assert nats.last_message(*LAST_CHECKPOINT) is None
        nats.api("STREAM.DELETE.horizon_log")
        log = nodes.restart(node).log()
        assert "founded a new, empty cluster" in log and "its journal starts afresh" in log


@pytest.mark.parametrize("fields, wanted", [
    ({"format": 2}, "its format, 2, needs a newer horizond"),
    ({"stream": "other"}, "the stream horizon_log is no longer the log")])
def test_a_running_node_leaves_at_a_checkpoint_of_another_kind(home, lone_nats, fields, wanted):
    with cluster.Cluster(home, lone_nats) as nodes, nodes.nats() as nats:
        node, = nodes.start(1)
        charter = msgpack.unpackb(nats.last_message(*LAST_CHECKPOINT))
        nats.request(LAST_CHECKPOINT[1], b"no checkpoint at all")
        node.call("observer.put", observers=[ORIGIN])
        nodes.nodes.remove(node)
        nats.request(LAST_CHECKPOINT[1], msgpack.packb({**charter, **fields}))
        assert node.process.wait(wire.PATIENCE_S) == 1
        assert f'cannot stay in the cluster "horizon" at {lone_nats.url}: {wanted}' in node.log()


def test_a_full_store_is_named_and_the_cluster_goes_on_once_it_has_room(home):
    def is_refused():
        try:
            node.call("position", reports=[{**OVERHEAD, "id": str(i), "lon_deg": 90}
                                           for i in range(2000)])
        except wire.Refused as refusal:
            return refusal.code == "storage"

    servers = nats_servers.Servers(home)
    limit_store(servers, "2MB")
    with servers, cluster.Cluster(home, servers) as nodes:
        waiting = nodes.launch()
        wait_for(lambda: "events_max_size_mib = 1024: insufficient storage" in waiting.log())
        waiting.stop()
        nodes.config.write_text("[cluster]\nevents_max_size_mib = 1\n")
        node, = nodes.start(1)
        node.call("observer.put", observers=[ORIGIN])
        wait_for(is_refused)
        wait_for(lambda: f"NATS is full at {servers.url}" in node.call("status").get(
            "storage_error", ""))
        servers.stop(signal.SIGINT)
        limit_store(servers, "20MB")
        servers.start()
        cluster.insist(node, "position", reports=[OVERHEAD])
        assert [event["object"] for event in nodes.delivered(1)] == [OVERHEAD["id"]]


def test_an_accounts_small_limit_on_messages_is_refused(home):
    settings = """accounts { A { jetstream: enabled, limits: { max_payload: 65536 }
                                 users: [{ user: u, password: p }] } }"""
    with nats_servers.Servers(home, settings=settings) as servers, \
            cluster.Cluster(home, servers, settings="[cluster]\nuser = u\npassword = p\n") as nodes:
        assert "max_payload, and the account's, must be at least 1 MiB" in nodes.refusal()


def test_a_bucket_whose_leases_would_not_expire_is_refused(home, lone_nats):
    with cluster.Cluster(home, lone_nats) as nodes, nodes.nats() as nats:
        nodes.stop(*nodes.start(1))
        nats.update_stream("KV_horizon_leases", max_age=0)
        assert "the bucket horizon_leases must have a TTL of 5 s" in nodes.refusal()


def test_events_that_the_stream_refuses_are_told_of_and_sent_later(home, lone_nats):
    with cluster.Cluster(home, lone_nats) as nodes, nodes.nats() as nats:
        node, = nodes.start(1)
        node.call("observer.put", observers=[ORIGIN])
        nats.update_stream("horizon_events", max_msg_size=10)
        node.call("position", reports=[OVERHEAD])
        assert "horizon.vis.origin: message size exceeds" in wait_for(
            lambda: of_cluster(node, "delivery_error"))
        wait_for(lambda: "NATS: horizon.vis.origin" in node.log())
        nats.update_stream("horizon_events", max_msg_size=-1)
        assert len(nodes.delivered(1)) == 1
        assert of_cluster(node, "delivery_error") is None
        assert node.log().count("NATS: horizon.vis.origin") == 1


def test_a_takeover_does_not_repeat_what_the_stream_has_dropped(home, lone_nats):
    """The survivor goes back to where the dead node had got, for that node's shards alone."""
    def logged_deliveries():
        record = msgpack.unpackb(nats.last_message("horizon_log", "horizon.log.events"))
        return record["delivered"] * (record["node"] == first.name)

    with cluster.Cluster(home, lone_nats) as nodes, nodes.nats() as nats:
        first, second = nodes.start(2)
        nats.update_stream("horizon_events", duplicate_window=10**8)
        first.call("observer.put", observers=[{**ORIGIN, "id": str(i)} for i in range(40)])
        nodes.stop(second, signal.SIGKILL)
        first.call("position", reports=[OVERHEAD])
        wait_for(lambda: logged_deliveries() >= max(1, first.call("status")["seq"]))
        nats.api("STREAM.PURGE.horizon_events")
        wait_for(lambda: of_cluster(first, "delivered_seq") == 40)
        assert nats.stream_info("horizon_events")["state"]["last_seq"] == 40


def test_shards_that_are_stuck_are_told_of_and_keep_no_change_waiting(home, lone_nats):
    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        node = nodes.admit(nodes.launch(None, "--nats", proxy.url, *LOOPBACK))
        nodes.wait_until_even()
        node.call("observer.put", observers=[ORIGIN])
        proxy.rewrite = lambda data: data.replace(b"horizon.log.events", b"nowhere.log.events")
        assert node.call("position", reports=[OVERHEAD])["late_shards"] == 32
        wait_for(lambda: b"events have stopped" in fetch(node, "/healthz").body)
        assert fetch(node, "/healthz").status == 503
        assert "events have stopped for 32 of the 32 shards" in node.log()
        with pytest.raises(wire.Refused, match="storage: the clock has moved, but its events must"):
            node.call("clock.advance", to=invented.EPOCH_S + 1)
        proxy.rewrite = lambda data: data
        assert len(nodes.delivered(1)) == 1
        wait_for(lambda: fetch(node, "/healthz").status == 200)


def test_a_nodes_state_directory_says_so_when_used_alone(home, lone_nats, start_daemon):
    with cluster.Cluster(home, lone_nats) as nodes:
        nodes.admit(nodes.launch(home))
    assert "without --nats, this daemon is in no cluster" in start_daemon().log()

"""A node whose link to NATS is slow, or loses things."""

import concurrent.futures
import threading

import msgpack
import pytest

import cluster
import faults
import invented
import stream
import wire
from horizond import wait_for
from http_client import LOOPBACK, Feed
from nats_proxy import Proxy
from story import Story
from stream import ORIGIN, OVERHEAD


def test_a_distant_node_holds_many_shards(home, lone_nats, daemon):
    with Proxy(lone_nats.all[0], delay_s=0.08) as proxy, \
            cluster.Cluster(home, lone_nats, settings="[cluster]\nshards = 256\n") as nodes:
        node = nodes.admit(nodes.launch(None, "--nats", proxy.url))
        nodes.wait_until_even()
        story = Story(nodes, daemon)
        story.begin(node)
        story.check(story.advance(node, 400)["seq"])


def test_events_that_are_acknowledged_but_do_not_count_are_sent_again(home, lone_nats, daemon):
    def spoil_one(data):
        if b"horizon.log.events" in data and b"site-0" in data and not spoilt:
            spoilt.append(data)
            return data.replace(b"\xa4term", b"\xa4germ")
        return data

    spoilt = []
    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        node = nodes.admit(nodes.launch(None, "--nats", proxy.url))
        story = Story(nodes, daemon)
        story.begin(node)
        proxy.rewrite = spoil_one
        story.check(story.chapter(node)["seq"])
        assert "passing over record" in node.log()


def test_a_change_that_a_lagging_node_finds_needless_is_made_even_so(home, lone_nats):
    satellite, = invented.satellites(1)
    with Proxy(lone_nats.all[0]) as proxy, \
            cluster.Cluster(home, lone_nats, settings="[cluster]\nshards = 1\n") as nodes:
        near, = nodes.start(1)
        lagging = nodes.admit(nodes.launch(None, "--nats", proxy.url))
        lagging.call("object.put", objects=[satellite])
        proxy.flowing.clear()
        assert near.call("object.remove", ids=["1"])["removed"] == 1
        with concurrent.futures.ThreadPoolExecutor() as pool:
            other = lagging.requester()
            put = pool.submit(cluster.insist, other, "object.put", objects=[satellite])
            assert lagging.call("status")["objects"] == 1
            proxy.flowing.set()
            put.result()
        wait_for(lambda: stream.listed(near, "object"))


def test_a_node_goes_on_while_the_bucket_is_silent_but_takes_no_shard_back(home, lone_nats, daemon):
    def is_expired():
        with nodes.nats() as nats:
            return nats.stream_info("KV_horizon_leases")["state"]["messages"] == 0

    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        deaf = nodes.admit(nodes.launch(None, "--nats", proxy.url))
        nodes.wait_until_even()
        story = Story(nodes, daemon)
        story.begin(deaf)
        proxy.rewrite = lambda data: data.replace(b"PUB $KV.horizon", b"PUB $KV.nowhere")
        wait_for(is_expired)
        assert "does not answer" in deaf.call("status")["cluster"]["lease_error"]
        story.check(story.chapter(deaf)["seq"])

        other = nodes.admit(nodes.launch())
        nodes.wait_until_even([other])
        story.check(story.chapter(deaf)["seq"])
        assert nodes.holdings().keys() == {other.name}
        proxy.rewrite = lambda data: data
        nodes.wait_until_even()


def test_a_node_that_lags_does_not_say_that_an_event_is_gone(home, lone_nats):
    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        lagging = nodes.admit(nodes.launch(None, "--nats", proxy.url))
        proxy.flowing.clear()
        with pytest.raises(wire.Refused, match="busy: after: this node may not have heard of 1"):
            lagging.call("replay", after=1)
        proxy.flowing.set()
        beyond = {"op": "replay", "after": 1}
        wait_for(lambda: lagging.client.ask(beyond)["error"]["code"] == "gone")


def start_near_and_lagging(nodes, proxy):
    """With observers in the shards of both."""
    pair = nodes.admit(nodes.launch()), nodes.admit(nodes.launch(None, "--nats", proxy.url,
                                                                 *LOOPBACK))
    nodes.wait_until_even()
    pair[0].call("observer.put", observers=[{**ORIGIN, "id": str(i)} for i in range(40)])
    return pair


def get_ahead(near, proxy):
    """Returns the seq of an event that the node behind the proxy has not heard of."""
    proxy.flowing.clear()
    before = near.call("status")["seq"]
    near.requester().send({"op": "position", "reports": [{**OVERHEAD, "id": f"plane-{before}"}]})
    wait_for(lambda: near.call("status")["seq"] > before)
    return before + 1


def test_a_node_waits_for_an_event_that_another_has_published_first(home, lone_nats):
    def is_waited_for():
        seq, early = get_ahead(near, proxy), lagging.requester()
        early.send({"op": "replay", "after": seq})
        early.send({"op": "status"})
        first_reply = early.receive()[1]
        proxy.flowing.set()
        replies = first_reply, early.receive()[1]
        assert {reply["error"]["code"] for reply in replies if not reply["ok"]} <= {"busy"}
        wait_for(lambda: lagging.call("status")["seq"] == near.call("status")["seq"] == seq + 39)
        return replies[1]["ok"] and "events" in replies[1]

    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        near, lagging = start_near_and_lagging(nodes, proxy)
        wait_for(is_waited_for)  # on a busy machine, the event may take over the second allowed


def test_a_feed_resumes_at_a_node_that_lags(home, lone_nats):
    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        near, lagging = start_near_and_lagging(nodes, proxy)
        seq = get_ahead(near, proxy)
        feed = Feed(lagging, last_id=f"{near.call('status')['stream']}:{seq}")
        proxy.flowing.set()
        assert feed.take(1)[0]["seq"] == seq + 1


def test_a_change_that_was_given_up_does_not_undo_a_later_one(home, lone_nats):
    def hold_changes(data):
        if b"horizon.log.changes" in data:
            released.wait(wire.PATIENCE_S)
        return data

    def changes_in_log():
        with nodes.nats() as nats:
            return [name for name, _ in nats.read_stream("horizon_log") if name.endswith("changes")]

    released = threading.Event()
    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        near, = nodes.start(1)
        stalled = nodes.admit(nodes.launch(None, "--nats", proxy.url))
        proxy.rewrite = hold_changes
        with pytest.raises(wire.Refused, match="may or may not have been stored"):
            stalled.call("observer.put", observers=[ORIGIN])
        near.call("observer.remove", ids=["origin"])
        released.set()
        wait_for(lambda: len(changes_in_log()) > 1)
        near.call("observer.put", observers=[{**ORIGIN, "id": "other"}])
        assert stream.listed(near, "observer").keys() == {"other"}


def test_a_node_that_has_read_other_records_gives_way(home, lone_nats):
    with Proxy(lone_nats.all[0]) as proxy, cluster.Cluster(home, lone_nats) as nodes:
        elder, = nodes.start(1)
        elder.call("observer.put", observers=[ORIGIN])
        proxy.distort = lambda data: data.replace(b"origin", b"orchid")
        log = nodes.refusal("--nats", proxy.url)
        assert f"{elder.name} has read other records than this node" in log
        nodes.wait_until_even()
        elder.call("position", reports=[OVERHEAD])
        assert [event["observer"] for event in nodes.delivered(1)] == ["origin"]


def test_a_subscription_outlives_the_message_that_is_being_delivered_to_it(home, lone_nats):
    """libnats is not built for the sanitizer, so freed memory is spoilt to make its use crash."""
    controls, variables = faults.install(home)
    variables["ASAN_OPTIONS"] += ":max_free_fill_size=4096"
    with cluster.Cluster(home, lone_nats) as nodes, nodes.nats() as nats:
        node = nodes.admit(nodes.launch(variables=variables))
        controls.delivery_delay_us = 400000  # the reader looks up several times in that
        for _ in range(2000):
            nats.publish("horizon.log.tick", msgpack.packb({"node": "filler"}))
        wait_for(lambda: any(each["name"] == "filler"
                             for each in node.call("status")["cluster"]["nodes"]))
        nodes.stop(node)
        assert node.process.returncode == 0

"""A node whose link to NATS is slow, or loses things."""

import concurrent.futures

import cluster
import invented
import stream
from horizond import wait_for
from nats_proxy import Proxy
from story import Story


def test_a_distant_node_holds_many_shards(home, lone_nats, daemon):
    with Proxy(lone_nats.all[0], delay_s=0.08) as proxy, \
            cluster.Cluster(home, lone_nats, settings="[cluster]\nshards = 256\n") as nodes:
        node = nodes.admit(nodes.launch(None, "--nats", proxy.url))
        nodes.wait_until_even()
        story = Story(nodes, daemon)
        story.begin(node)
        story.check(story.advance(node, 400)["seq"])


def test_events_that_are_acknowledged_and_do_not_count_are_worked_out_again(home, lone_nats, daemon):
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
            put = pool.submit(cluster.insist, lagging.requester(), "object.put", objects=[satellite])
            assert lagging.call("status")["objects"] == 1
            proxy.flowing.set()
            put.result()
        wait_for(lambda: stream.listed(near, "object"))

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

"""Three NATS servers and three daemons go through failures, beside one daemon that meets none."""

import concurrent.futures
import random
import signal
import time

import cluster
import invented
import nats_servers
import pytest
import stream
from horizond import wait_for

TAKEOVER_S = 10


@pytest.fixture
def servers(home):
    with nats_servers.Servers(home, 3) as started:
        yield started


class Story:
    """Gives the same changes to a cluster and to a daemon that is alone."""

    def __init__(self, nodes, alone):
        self.cluster, self.alone = nodes, alone
        self.time_s = invented.EPOCH_S
        self.random = random.Random(1)
        self.sites = invented.sites(40)
        self.chapters = 0

    def change(self, node, op, **fields):
        self.alone.call(op, **fields)
        return cluster.insist(node, op, **fields)

    def begin(self, node):
        self.change(node, "object.load", data=invented.catalog(60))
        self.change(node, "observer.put", observers=[*self.sites, {"id": "rider", "on": "1"}])

    def advance(self, node, by_s):
        self.time_s += by_s
        return self.change(node, "clock.advance", to=self.time_s)

    def visit(self, node):
        """An aircraft comes into view and leaves it, while the clock stands still."""
        for site in self.random.sample(self.sites, 4):
            place = {"lat_deg": site["lat_deg"], "lon_deg": site["lon_deg"], "height_m": 9000}
            self.change(node, "position", reports=[{"id": "plane", **place, "ttl_s": 200}])

    def chapter(self, node):
        """Every kind of change, and then time."""
        self.chapters += 1
        self.visit(node)
        self.change(node, "object.put", objects=invented.satellites(5, 3, seed=self.chapters))
        self.change(node, "object.remove", ids=[str(20 + self.chapters)])
        moved = {**self.sites[self.chapters], "lat_deg": self.random.uniform(-60, 60)}
        self.change(node, "observer.put", observers=[moved])
        self.change(node, "observer.remove", ids=[self.sites[-self.chapters]["id"]])
        return self.advance(node, 400)

    def strike_amid_advance(self, node, strike):
        """Returns when the strike fell."""
        before = node.call("status")["seq"]
        with concurrent.futures.ThreadPoolExecutor() as pool:
            other = node.requester()
            advanced = pool.submit(self.advance, other, 8000)
            wait_for(lambda: node.call("status")["seq"] > before)
            strike()
            struck_s = time.monotonic()
            advanced.result()
        return struck_s

    def check(self, seq):
        events = self.cluster.delivered(seq)
        assert [event["seq"] for event in events] == list(range(1, seq + 1))
        assert cluster.histories(events) == cluster.histories(stream.replay(self.alone))
        for node in self.cluster.nodes:
            wait_for(lambda: node.call("status")["seq"] == seq)
            assert stream.replay(node) == events
            assert stream.snapshot(node) == stream.snapshot(self.alone)


def test_the_stream_is_that_of_an_undisturbed_daemon(home, servers, daemon):
    with cluster.Cluster(home, servers) as nodes:
        story = Story(nodes, daemon)
        first, second, third = nodes.start(3)
        story.begin(first)
        story.chapter(second)

        story.strike_amid_advance(first, lambda: nodes.stop(third, signal.SIGKILL))
        story.chapter(first)
        nodes.wait_until_even()

        fourth = nodes.admit(nodes.launch())
        story.chapter(fourth)
        nodes.wait_until_even()

        story.strike_amid_advance(first, lambda: second.process.send_signal(signal.SIGSTOP))
        story.chapter(fourth)
        nodes.wait_until_even([first, fourth])
        second.process.send_signal(signal.SIGCONT)
        story.chapter(second)
        nodes.wait_until_even()

        with nodes.nats() as nats:
            leader = nats.stream_info("horizon_log")["cluster"]["leader"]
        server, = (each for each in servers.all if each.name == leader)
        story.strike_amid_advance(first, server.stop)
        story.check(story.chapter(second)["seq"])


def test_a_dead_nodes_shards_are_taken_over_in_time_and_miss_nothing(home, servers, daemon):
    with cluster.Cluster(home, servers) as nodes:
        story = Story(nodes, daemon)
        first, _, third = nodes.start(3)
        story.begin(first)
        lost = len(nodes.holdings()[third.name])
        nodes.stop(third, signal.SIGKILL)
        killed_s = time.monotonic()
        reply = story.change(first, "object.put", objects=invented.satellites(9, first=100))
        story.visit(first)
        wait_for(lambda: third.name not in nodes.holdings())
        seq = story.advance(first, 300)["seq"]
        assert time.monotonic() - killed_s < TAKEOVER_S
        assert reply.get("late_shards", lost) == lost
        story.check(seq)

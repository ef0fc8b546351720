"""A cluster under failures drawn at random, which overlap each other and the changes."""

import concurrent.futures
import itertools
import os
import random
import signal
import threading
import time

import pytest

import cluster
import invented
import nats_servers
import stream
from horizond import wait_for
from story import Story

pytestmark = pytest.mark.skipif(not os.environ.get("HZ_SOAK"), reason="only in ./dev soak")
FAILURES = 24


class Havoc:
    """Spares the first node, which the changes go through."""

    def __init__(self, nodes):
        self.nodes, self.servers = nodes, nodes.servers
        self.random = random.Random()
        self.done = []
        self.failures = [self.end_a_node, self.freeze_a_node, self.kill_a_server]
        # The replicas of an older one come to differ: see docs/cluster.md.
        if nats_servers.version() >= (2, 10):
            self.failures.append(self.freeze_a_server)

    def pause(self, longest_s):
        time.sleep(self.random.uniform(0, longest_s))

    def end_a_node(self):
        node = self.random.choice(self.nodes.nodes[1:])
        self.nodes.stop(node, self.random.choice([signal.SIGKILL, signal.SIGTERM]))
        self.pause(7)
        self.nodes.admit(self.nodes.launch(self.random.choice([node.home, None])))

    def freeze(self, process):
        process.send_signal(signal.SIGSTOP)
        self.pause(9)
        process.send_signal(signal.SIGCONT)

    def freeze_a_node(self):
        self.freeze(self.random.choice(self.nodes.nodes[1:]).process)

    def freeze_a_server(self):
        self.freeze(self.random.choice(self.servers.all).process)

    def kill_a_server(self):
        server = self.random.choice(self.servers.all)
        server.stop()
        self.pause(12)
        server.start()
        server.wait_until_ready()
        with self.nodes.nats() as nats:
            for name in ("horizon_log", "horizon_events", "KV_horizon_leases"):
                wait_for(lambda: [each["current"] for each in nats.stream_info(name)
                                  .get("cluster", {}).get("replicas", [])] == [True, True])

    def run(self, work):
        """Calls `work` over and over meanwhile."""
        over = threading.Event()

        def keep_working():
            while not over.is_set():
                work()

        with concurrent.futures.ThreadPoolExecutor() as pool:
            working = pool.submit(keep_working)
            try:
                while len(self.done) < FAILURES and not working.done():
                    failure = self.random.choice(self.failures)
                    self.done.append(failure.__name__)
                    failure()
                    self.pause(2)
            finally:
                over.set()
                print(*self.done)
            working.result()


def test_soak_a_held_clock_gives_the_events_of_an_undisturbed_daemon(home, replicated_nats, daemon):
    def work():
        story.visit(first)
        story.change(first, "object.put", objects=invented.satellites(9, seed=next(seeds)))
        story.change(first, "observer.put", observers=invented.sites(2, seed=next(seeds)))
        story.advance(first, 120)
        time.sleep(0.05)

    seeds = itertools.count()
    with cluster.Cluster(home, replicated_nats, settings="[journal]\nmax_size_mib = 40\n") as nodes:
        story = Story(nodes, daemon)
        first, *_ = nodes.start(3)
        story.begin(first)
        Havoc(nodes).run(work)
        story.check(seq := story.advance(first, 1)["seq"])
        print(f"{seq} events")


def test_soak_a_running_clock_gives_every_crossing(home, replicated_nats):
    """The aircraft's events have nothing to be compared with, but must need no correction."""
    def work():
        site = next(visits)
        pusher.push({"op": "position", "reports": [{**site, "id": "plane", "height_m": 9000}]})
        time.sleep(0.01)

    visits = itertools.cycle(invented.sites(30))
    with cluster.Cluster(home, replicated_nats, ("--start", invented.EPOCH, "--speed", "50"),
                         "[journal]\nmax_size_mib = 40\n") as nodes:
        first, *_ = nodes.start(3)
        first.call("observer.put", observers=invented.sites(30))
        first.call("object.load", data=invented.catalog(300))
        start_s, pusher = stream.replay(first)[0]["time"], first.pusher()
        Havoc(nodes).run(work)
        status = first.call("status")
        events = nodes.crossings(status["seq"], status["time"])
        assert "restart" not in {event["cause"] for event in events}
        passes = first.client.pages("passes", "passes", start=start_s, end=status["time"],
                                    objects=[str(number) for number in range(1, 301)], limit=100000)
        stream.assert_same_crossings([event for event in events if event["object"] != "plane"],
                                     [each for page in passes for each in page])
        print(f"{len(events)} events")

"""The same changes for a cluster and for a daemon that is alone, whose events must then agree."""

import concurrent.futures
import random

import cluster
import invented
import stream
from horizond import wait_for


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
        before = node.call("status")["seq"]
        with concurrent.futures.ThreadPoolExecutor() as pool:
            other = node.requester()
            advanced = pool.submit(self.advance, other, 8000)
            wait_for(lambda: node.call("status")["seq"] > before)
            strike()
            advanced.result()

    def check(self, seq):
        events = self.cluster.delivered(seq)
        assert [event["seq"] for event in events] == list(range(1, seq + 1))
        assert cluster.histories(events) == cluster.histories(stream.replay(self.alone))
        for node in self.cluster.nodes:
            wait_for(lambda: node.call("status")["seq"] == seq)
            trimmed_seq, kept = stream.kept(node)
            assert kept == events[trimmed_seq:]
            assert stream.snapshot(node) == stream.snapshot(self.alone)

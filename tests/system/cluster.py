"""Real daemons as the nodes of a cluster, and checks of what they have put in NATS."""

import contextlib
import signal
import urllib.parse

import msgpack

import horizond
import invented
import nats_wire
import stream
import wire
from horizond import wait_for

HELD_CLOCK = ("--start", invented.EPOCH, "--speed", "0")


class Cluster(contextlib.ExitStack):
    """`settings` is the text of each node's config file."""

    def __init__(self, home, servers, clock=HELD_CLOCK, settings=""):
        super().__init__()
        self.home, self.servers, self.clock = home, servers, clock
        self.config = home / "node.conf"
        self.config.write_text(settings)
        self.nodes, self.launched = [], []
        self.homes = 0

    def __exit__(self, failure, *details):
        """pytest shows this beside a failure."""
        for node in self.launched if failure else []:
            print(node.home.name, node.log())
        for node in self.nodes if failure else []:
            with contextlib.suppress(OSError, wire.Refused):
                node.process.send_signal(signal.SIGCONT)
                print(node.requester().call("status"))
        for server in self.servers.all if failure else []:
            print(server.name, *(server.home / "log").read_text().splitlines()[-30:], sep="\n")
        return super().__exit__(failure, *details)

    def launch(self, home=None, *arguments, variables=None):
        """Given the home of a node that has stopped, has its sockets and its state directory."""
        if not home:
            self.homes += 1
            home = self.home / f"node-{self.homes}"
            home.mkdir()
        node = horizond.Daemon(home, "--config", self.config, "--nats", self.servers.url,
                               *self.clock, *arguments,
                               variables={"no_proxy": "*", **(variables or {})})
        self.launched.append(node)
        self.callback(node.stop)
        self.callback(node.process.send_signal, signal.SIGCONT)
        return node

    def admit(self, node):
        node.wait_until_ready()
        node.name = node.call("status")["cluster"]["node"]
        self.nodes.append(node)
        return node

    def start(self, count):
        """Starts them at once, and returns when they have divided the shards."""
        started = [self.admit(node) for node in [self.launch() for _ in range(count)]]
        self.wait_until_even()
        return started

    def refusal(self, *arguments):
        """What a node says that cannot join."""
        node = self.launch(None, *arguments)
        assert node.process.wait(wire.PATIENCE_S) == 1
        horizond.assert_no_report(node.log())
        return node.log()

    def restart(self, node):
        return self.admit(self.launch(node.home))

    def stop(self, node, how=signal.SIGTERM):
        self.nodes.remove(node)
        node.stop(how)

    def holdings(self, node=None):
        """The shards of each node that has any, by its name."""
        nodes = (node or self.nodes[0]).call("status")["cluster"]["nodes"]
        return {each["name"]: each["shards"] for each in nodes if each["shards"]}

    def wait_until_even(self, nodes=None):
        nodes = nodes or self.nodes

        def is_even(node):
            status = node.call("status")["cluster"]
            held = {each["name"]: len(each["shards"]) for each in status["nodes"] if each["shards"]}
            return (status["in_touch"] and not status["unheld_shards"]
                    and held.keys() == {each.name for each in nodes}
                    and max(held.values()) - min(held.values()) <= 1)

        wait_for(lambda: all(map(is_even, nodes)))

    def nats(self):
        return nats_wire.Client(self.servers.running()[0])

    def delivered(self, seq):
        """The events on the observers' subjects, once those up to `seq` are there."""
        wait_for(lambda: self.nodes[0].call("status")["cluster"]["delivered_seq"] >= seq)
        with self.nats() as nats:
            messages = nats.read_stream("horizon_events")
        return events_of(messages, self.nodes[0].call("status")["stream"])

    def crossings(self, seq, before_s):
        """Those of them that time has brought."""
        return [event for event in self.delivered(seq)
                if event["cause"] != "added" and event["time"] < before_s]


def insist(node, op, **fields):
    """Repeats a change while NATS is without a leader, as the error says to."""
    def accepted():
        try:
            return node.call(op, **fields)
        except wire.Refused as refusal:
            assert refusal.code == "storage", refusal

    return wait_for(accepted)


def events_of(messages, stream_name):
    """Checks each subject's chain of `prev`, and that each pair alternates. In order of seq."""
    last_seq, events = {}, []
    for subject, data in messages:
        body = msgpack.unpackb(data)
        assert (body["stream"], body["prev"]) == (stream_name, last_seq.get(subject, 0))
        for event in body["events"]:
            assert urllib.parse.unquote(subject.split(".")[2]) == event["observer"]
            assert event["seq"] > last_seq.get(subject, 0)
            last_seq[subject] = event["seq"]
        events += body["events"]
    stream.fold(set(), events)
    return sorted(events, key=lambda event: event["seq"])


def histories(events):
    """Each pair's events in order, with all that does not depend on who numbered them."""
    by_pair = {}
    for event in events:
        by_pair.setdefault((event["observer"], event["object"]), []).append({**event, "seq": None})
    return by_pair

"""Nodes on three NATS servers, or a daemon alone, and meters for what they use."""

import contextlib
import importlib
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import live
import scene
from harness import HERE, Bench, Failure, require

# The system tests' harness starts the processes. It has no type hints.
sys.path.append(str(HERE.parent / "system"))
cluster, horizond, msgpack, nats_servers, wire = map(
    importlib.import_module, ("cluster", "horizond", "msgpack", "nats_servers", "wire"))

ALONE = 0  # as a number of nodes
SERVERS = 3
PULL_MESSAGES = 1000
SHARD_THREADS = ("hzd-computer", "hzd-courier")


class Meters(NamedTuple):
    """Totals so far. Processor times are summed over the processes."""

    elapsed_s: float
    events: float
    nodes_s: float
    shards_s: float  # the part of nodes_s in SHARD_THREADS
    nats_s: float
    log_bytes: float
    subject_bytes: float
    subject_messages: float

    def since(self, earlier: "Meters") -> "Meters":
        return Meters(*(now - then for now, then in zip(self, earlier)))


def processor_s(task: Path) -> float:
    fields = (task / "stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def shards_s(process: Path) -> float:
    total_s = 0.0
    for task in (process / "task").iterdir():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):  # a worker has ended
            if (task / "comm").read_text().strip() in SHARD_THREADS:
                total_s += processor_s(task)
    return total_s


def resident_bytes(process: Path) -> int:
    return 1024 * int(re.findall(r"VmRSS:\s*(\d+)", (process / "status").read_text())[0])


def processes(programs: list[Any]) -> list[Path]:
    return [Path(f"/proc/{each.process.pid}") for each in programs]


class Fleet(NamedTuple):
    """Clients use the first node. A daemon alone has no `cluster` and no `servers`."""

    bench: Bench
    nodes: list[Any]
    servers: list[Any]
    cluster: Any

    @property
    def first(self) -> live.Daemon:
        node = self.nodes[0]
        return live.Daemon(node.process.pid, node.request_url, node.ingest_url, node.events_url)

    def call(self, op: str, **fields: object) -> Any:
        return self.nodes[0].call(op, **fields)

    def load(self, catalog: list[scene.Tle], sites: list[scene.Site]) -> None:
        objects, observers = self.bench.write(catalog, sites)
        self.first.control("observers", "load", observers)
        if catalog:
            self.first.control("objects", "load", objects)
        self.wait_until_delivered()

    def wait_until_delivered(self) -> None:
        """For the events that the first node has by now."""
        seq = self.call("status")["seq"]
        if self.cluster:
            horizond.wait_for(lambda: self.call("status")["cluster"]["delivered_seq"] >= seq)

    def wait_until_past(self, time_s: float) -> None:
        """Until the shard that is furthest behind has delivered its events up to then."""
        horizond.wait_for(lambda: self.call("status")["time"] > time_s)
        self.wait_until_delivered()

    def stream_state(self, name: str) -> Any:
        if not self.cluster:
            return {"bytes": 0, "messages": 0}
        with self.cluster.nats() as nats:
            return nats.stream_info(name)["state"]

    def meters(self) -> Meters:
        nodes = processes(self.nodes)
        log, subjects = self.stream_state("horizon_log"), self.stream_state("horizon_events")
        require(subjects.get("first_seq", 0) <= 1, "the events have outgrown their stream")
        return Meters(time.monotonic(), self.call("status")["seq"], sum(map(processor_s, nodes)),
                      sum(map(shards_s, nodes)), sum(map(processor_s, processes(self.servers))),
                      log["bytes"], subjects["bytes"], subjects["messages"])

    def node_bytes(self) -> float:
        return sum(map(resident_bytes, processes(self.nodes))) / len(self.nodes)

    def server_bytes(self) -> float:
        return sum(map(resident_bytes, processes(self.servers))) / SERVERS

    def seqs_on_subjects(self) -> list[int]:
        seqs, left = [], self.stream_state("horizon_events")["messages"]
        with self.cluster.nats() as nats:
            nats.add_consumer("horizon_events", "bench", "horizon.vis.*")
            nats.socket.settimeout(live.PATIENCE_S)
            inbox = nats.open_inbox()
            while batch := min(left, PULL_MESSAGES):
                nats.publish("$JS.API.CONSUMER.MSG.NEXT.horizon_events.bench", b"%d" % batch, inbox)
                bodies = [nats.receive().body for _ in range(batch)]
                seqs += [each["seq"] for body in bodies for each in msgpack.unpackb(body)["events"]]
                left -= batch
        return sorted(seqs)


@contextlib.contextmanager
def running(bench: Bench, count: int, clock: tuple[object, ...]) -> Iterator[Fleet]:
    with contextlib.ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=bench.directory)))
        if count == ALONE:
            daemon = horizond.Daemon(home, *clock)
            stack.callback(daemon.stop)
            daemon.wait_until_ready()
            yield Fleet(bench, [daemon], [], None)
        else:
            servers = stack.enter_context(nats_servers.Servers(home, SERVERS))
            nodes = stack.enter_context(cluster.Cluster(home, servers, clock))
            nodes.start(count)
            yield Fleet(bench, nodes.nodes, servers.all, nodes)


@contextlib.contextmanager
def started(bench: Bench, count: int, *clock: object) -> Iterator[Fleet]:
    """Everything is new, the servers too. `clock` is flags for the daemons."""
    try:
        with running(bench, count, clock) as fleet:
            yield fleet
            require(fleet.call("status")["storage"] == "ok", "a node could not store its events")
    except (AssertionError, OSError, wire.Refused) as error:
        raise Failure(f"with {count or 'no'} nodes on NATS: {error!r}") from error

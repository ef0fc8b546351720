"""A daemon alone beside clusters of one, two and three nodes. It has a table of its own."""

import signal
import statistics
import time
from collections.abc import Iterator

import live
import scene
from fleet import ALONE, Fleet, Meters, started
from harness import BIN, Bench, require, run_json, shape

HEADING = ("Cluster", "Alone", "1 node", "2 nodes", "3 nodes")
COUNTS = (ALONE, 1, 2, 3)
ADVANCE_S = 900
MORE_SITES = 4096
BATCH_REPORTS = 1000  # as in reports.c

Column = dict[str, str]  # figures by the name of their row
Line = tuple[str, ...]


def costs(fleet: Fleet, used: Meters) -> Column:
    def per_event(time_s: float) -> str:
        return f"{1e6 * time_s / used.events:,.2f}"

    count = len(fleet.nodes)
    column = {"Events a second": f"{used.events / used.elapsed_s:,.0f}",
              "CPU, each node": f"{used.nodes_s / count / used.elapsed_s:.1%}",
              "µs an event, each node": per_event(used.nodes_s / count)}
    if not fleet.cluster:
        return column
    return {**column,
            "µs an event, its own node's shards": per_event(used.shards_s),
            "µs an event, each node's following": per_event((used.nodes_s - used.shards_s) / count),
            "µs an event, all NATS servers": per_event(used.nats_s),
            "CPU, all NATS servers": f"{used.nats_s / used.elapsed_s:.1%}",
            "Events a message": f"{used.events / used.subject_messages:.1f}",
            "Bytes an event, log": f"{used.log_bytes / used.events:.0f}",
            "Bytes an event, subjects": f"{used.subject_bytes / used.events:.0f}"}


def flat_out(bench: Bench, count: int) -> tuple[int, Column]:
    """Gives the number of events too, with those of the loading."""
    start_s = scene.start_of(bench.catalog)
    with started(bench, count, "--start", start_s, "--speed", 0) as fleet:
        fleet.load(bench.catalog, bench.sites)
        before = fleet.meters()
        seq = fleet.call("clock.advance", to=start_s + ADVANCE_S)["seq"]
        fleet.wait_until_delivered()
        used = fleet.meters().since(before)
        require(used.events, "nothing rose or set")
        require(count == ALONE or fleet.seqs_on_subjects() == list(range(1, seq + 1)),
                f"with {count} nodes, the subjects do not have each event once")
        return seq, {"Events": f"{used.events:,}", **costs(fleet, used)}


def watched(fleet: Fleet) -> Column:
    readings = []

    def wait() -> None:
        readings.append(fleet.meters())
        time.sleep(2 if fleet.bench.quick else 10)
        readings.append(fleet.meters())

    fleet.wait_until_past(time.time())
    seen = live.watch(fleet.first, wait)
    require(not seen.missed, f"a subscriber missed events: {seen}")
    column = costs(fleet, readings[1].since(readings[0]))
    column["ms late, median / p99 / most"] = " / ".join(
        f"{1000 * seen.late_s[statistic]:,.1f}" for statistic in ("p50", "p99", "max"))
    column["MB, each node"] = f"{fleet.node_bytes() / 1e6:,.0f}"
    if fleet.cluster:
        column["MB, each NATS server"] = f"{fleet.server_bytes() / 1e6:,.0f}"
    return column


def more_sites(bench: Bench) -> list[scene.Site]:
    sites = scene.limited(scene.invent_sites(bench.scaled(MORE_SITES)), 25)
    return [site._replace(id=f"more-{site.id}") for site in sites]


def in_real_time(bench: Bench, count: int) -> tuple[Column, Column]:
    """Before and after more sites are added. The difference is free of a node's fixed costs."""
    more = more_sites(bench)
    with started(bench, count) as fleet:
        fleet.load(live.current(bench), bench.sites)
        before, before_bytes = watched(fleet), fleet.node_bytes()
        fleet.load([], more)
        after, grown_bytes = watched(fleet), fleet.node_bytes() - before_bytes
    pairs = len(bench.catalog) * len(more)
    return before, {**after, "Bytes an added pair, each node": f"{grown_bytes / pairs:.2f}"}


def change_round_trip(fleet: Fleet) -> Column:
    """An aircraft jumps between a site's zenith and its nadir."""
    site, taken_s = fleet.bench.sites[0], []
    places = (site.lat_deg, site.lon_deg), (-site.lat_deg, site.lon_deg % 360 - 180)
    for lat_deg, lon_deg in places * fleet.bench.scaled(100):
        report = {"id": "probe", "lat_deg": lat_deg, "lon_deg": lon_deg, "height_m": 12000}
        began_s = time.monotonic()
        fleet.call("position", reports=[report])
        taken_s.append(time.monotonic() - began_s)
    return {"ms for a change, median / most":
            f"{1000 * statistics.median(taken_s):,.1f} / {1000 * max(taken_s):,.1f}"}


def takeover(fleet: Fleet) -> Column:
    taken_s = 0.0

    def kill() -> None:
        nonlocal taken_s
        began_s = time.monotonic()
        fleet.cluster.stop(fleet.nodes[-1], signal.SIGKILL)
        fleet.wait_until_past(time.time())
        taken_s = time.monotonic() - began_s

    seen = live.watch(fleet.first, kill)
    require(not seen.missed, f"a subscriber missed events in a takeover: {seen}")
    return {"s from `kill -9` to its shards' events": f"{taken_s:.1f}"}


def reports(bench: Bench, count: int) -> Column:
    """A node counts reports once they are in the log. A further change waits for their events."""
    batches = bench.scaled(500)
    with started(bench, count) as fleet:
        fleet.load([], scene.invent_sites(1000))
        stored_per_s = run_json(BIN / "bench-reports", fleet.first.request, fleet.first.ingest,
                                batches)["per_s"]
        began_s = time.monotonic()
        reply = fleet.call("object.remove", ids=["000000"])
        require(not reply.get("late_shards"), "a node fell silent under the reports")
        fleet.wait_until_delivered()
        taken_s = batches * BATCH_REPORTS / stored_per_s + time.monotonic() - began_s
    return {"Position reports a second": f"{batches * BATCH_REPORTS / taken_s:,.0f}"}


def changes(bench: Bench, count: int) -> Column:
    with started(bench, count) as fleet:
        fleet.load(live.current(bench), bench.sites)
        column = {**change_round_trip(fleet), **takeover(fleet)}
    return {**column, **reports(bench, count)}


def section(title: str, columns: list[Column]) -> Iterator[Line]:
    """The last column has every row."""
    yield f"**{title}**", *[""] * len(columns)
    for name in columns[-1]:
        yield name, *(column.get(name, "") for column in columns)


def cluster(bench: Bench) -> Iterator[Line]:
    work = shape(bench.catalog, bench.sites)
    totals, columns = zip(*(flat_out(bench, count) for count in COUNTS))
    require(len(set(totals)) == 1, f"alone and by nodes, the numbers of events differ: {totals}")
    yield from section(f"Flat out, {work}", list(columns))
    before, after = zip(*(in_real_time(bench, count) for count in COUNTS))
    yield from section(f"Live, {work}", list(before))
    yield from section(f"Live, with {len(more_sites(bench)):,} more sites at 25°", list(after))
    yield from section("Changes and failure", [{}, {}, {}, changes(bench, COUNTS[-1])])

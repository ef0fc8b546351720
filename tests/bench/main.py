"""Measures horizond and its peers on the same work. docs/performance.md has the methods."""

import argparse
import os
import platform
import re
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import clustered
import kernels
import live
import scene
import search
from harness import QUICK_DIVISOR, Bench, Failure, Row

PARTS: dict[str, Callable[[Bench], Iterator[Row]]] = {part.__name__: part for part in (
    kernels.horizon, kernels.sgp4, search.summary, search.station, live.live, live.billion,
    live.reports, live.latency, live.refresh, search.scaling, search.window, kernels.culling)}
CLUSTER = "cluster"
NAMES = [*PARTS, CLUSTER]

PATH_FLAGS = {"avx512": "avx512f avx512dq", "avx2": "avx2 fma", "portable": ""}
OBJECTS, SITES = 16069, 512


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(NAMES)}")
    parser.add_argument("--quick", action="store_true", help="scale everything down")
    parser.add_argument("--catalog", type=Path, metavar="FILE", help="two-line elements")
    parser.add_argument("--sites", type=Path, metavar="FILE",
                        help="CSV with id, lat_deg, lon_deg and height_m")
    options = parser.parse_intermixed_args()
    for name in options.parts:
        if name not in NAMES:
            parser.error(f"there is no part {name!r}; choose from {', '.join(NAMES)}")
    return options


def processor(field: str) -> str:
    found = re.search(rf"^{field}\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return found[1] if found else ""


def prepare(options: argparse.Namespace, directory: Path) -> Bench:
    catalog = (scene.read_catalog(options.catalog) if options.catalog
               else scene.invent_catalog(OBJECTS))
    sites = scene.read_sites(options.sites) if options.sites else scene.invent_sites(SITES)
    if options.quick:
        catalog, sites = catalog[::QUICK_DIVISOR], sites[::QUICK_DIVISOR]
    flags = set(processor("flags").split())
    paths = [path for path, needed in PATH_FLAGS.items() if flags.issuperset(needed.split())]
    return Bench(directory, catalog, sites, paths, options.quick)


def heading(options: argparse.Namespace) -> str:
    memory_gib = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (f"{processor('model name') or platform.machine()}, {len(os.sched_getaffinity(0))} "
            f"processors, {memory_gib:.0f} GiB; load {os.getloadavg()[0]:.1f} at the start. "
            f"Catalogue: {options.catalog.name if options.catalog else 'generated'}. "
            f"Sites: {options.sites.name if options.sites else 'generated'}."
            + (" Scaled down, so no target applies." if options.quick else ""))


def print_row(bench: Bench, row: Row) -> None:
    path = row.path or bench.paths[0]
    target = row.target if path == bench.paths[0] else ""
    met = ("yes" if row.met else "**no**") if target and not bench.quick else ""
    print(f"| {row.work} | {path} | {row.figure} | {row.ratio} | {target} | {met} |", flush=True)


def run_parts(bench: Bench, names: list[str]) -> list[str]:
    """Prints the table as it grows, and returns the failures."""
    print("| Work | Path | Figure | Ratio | Target | Met |\n|---|---|---|---|---|---|", flush=True)
    failures = []
    for name in names:
        try:
            for row in PARTS[name](bench):
                print_row(bench, row)
        except Failure as failure:
            print_row(bench, Row(name, "**failed**"))
            failures.append(f"{name}: {failure}")
    return failures


def run_cluster(bench: Bench) -> list[str]:
    """Likewise, for the second table."""
    def print_line(cells: tuple[str, ...]) -> None:
        print(f"| {' | '.join(cells)} |", flush=True)

    print_line(clustered.HEADING)
    print("|---" * len(clustered.HEADING) + "|", flush=True)
    try:
        for line in clustered.cluster(bench):
            print_line(line)
    except Failure as failure:
        print_line((CLUSTER, "**failed**"))
        return [f"{CLUSTER}: {failure}"]
    return []


def run_tables(bench: Bench, names: list[str]) -> list[str]:
    failures = []
    if parts := [name for name in names if name != CLUSTER]:
        print()
        failures += run_parts(bench, parts)
    if CLUSTER in names:
        print()
        failures += run_cluster(bench)
    return failures


def main() -> int:
    options, began_s = parse_options(), time.monotonic()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with tempfile.TemporaryDirectory(prefix="horizond-bench-") as directory:
            bench = prepare(options, Path(directory))
            print(heading(options))
            failures = run_tables(bench, options.parts or NAMES)
    except (OSError, ValueError) as error:
        failures = [str(error)]
    except KeyboardInterrupt:
        failures = ["interrupted"]
    for line in failures or [f"finished in {time.monotonic() - began_s:.0f} s"]:
        print(f"bench: {line}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())

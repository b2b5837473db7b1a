"""Runs suites, prints each figure beside its target, and writes JSON and charts."""

from __future__ import annotations

import argparse
import dataclasses
import datetime
import importlib
import importlib.metadata
import json
import os
import platform
import re
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import fastlingam
from bench import scale
from bench.charts import accuracy_chart, scatter_charts, speed_chart
from bench.compare.choice import Choice
from bench.compare.package import INSTALLED, LAST_RELEASE, Package, find_package
from bench.harness import Figure, duration

GROUPS = {
    "speed": [
        "direct",
        "ica",
        "kernel",
        "var",
        "published",
        "bootstrap",
        "tests",
        "search",
        "wide",
        "reading",
        "other_peers",
        "scaling",
        "many_cores",
        "limits",
    ],
    "papers": ["ica_lingam", "ordering", "multi_group", "var_lingam"],
    "accuracy": [
        "published",
        "tests",
        "search",
        "modules",
        "dirty",
        "hidden",
        "bootstrap",
        "verdicts",
        "ranking",
        "effects",
        "shapes",
    ],
    "compare": ["speed", "scoreboard", "genomes"],
}
SUITES = [f"{group}.{name}" for group, names in GROUPS.items() for name in names]
PACKAGES = [
    "numpy",
    "scipy",
    "scikit-learn",
    "lingam",
    "python-picard",
    "causal-learn",
    "gcastle",
    "andrey-core",
    "flopsearch",
    "laprust",
    "pandas",
    "pyarrow",
]


def environment() -> dict[str, Any]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return {
        "date": datetime.date.today().isoformat(),
        "cpu": model[1] if model else platform.processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "fastlingam": fastlingam.show_config("dicts"),
        "packages": {
            d.name: d.version for d in importlib.metadata.distributions() if d.name in PACKAGES
        },
    }


def measure(suite: str, full: bool, baseline: Package, choice: Choice) -> Iterator[Figure]:
    arguments = (full, baseline, choice) if suite.startswith("compare.") else (full,)
    try:
        yield from importlib.import_module(f"bench.{suite}").run(*arguments)
    except ModuleNotFoundError as error:
        # As in the dependency group "peer".
        if error.name != "lingam" or sys.version_info < (3, 13):
            raise
        print(f"skipping {suite}: lingam needs Python 3.12 or earlier", file=sys.stderr)


def tabulate(suite: str, figures: Iterable[Figure]) -> Iterator[Figure]:
    print(f"\n## {suite}")
    headings = None
    for figure in figures:
        met = "" if figure.met is None else "yes" if figure.met else "NO"
        cells = {"work": figure.work, **(figure.columns or {"measured": figure.measured})}
        cells |= {"target": figure.target, "met": met, "detail": figure.detail}
        if headings != list(cells):
            headings = list(cells)
            print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
        print(f"| {' | '.join(cells.values())} |", flush=True)
        yield figure


def count(suite: str, figures: Iterable[Figure]) -> list[Figure]:
    """In place of the table, where the figures mean nothing."""
    start, made = time.perf_counter(), list(figures)
    print(f"{suite}: {len(made)} figures in {duration(time.perf_counter() - start)}", flush=True)
    return made


def run(
    suites: list[str],
    full: bool,
    baseline: Package,
    choice: Choice,
    out: Path,
    show: Callable[[str, Iterable[Figure]], Iterable[Figure]],
) -> None:
    warnings.simplefilter("ignore")
    out.mkdir(parents=True, exist_ok=True)
    record = {"environment": environment(), "full": full}
    comparison = {"baseline": baseline.name, "only": choice.wanted}
    print(json.dumps(record["environment"]))
    for suite in suites:
        shown = show(suite, measure(suite, full, baseline, choice))
        own = record | (comparison if suite.startswith("compare.") else {})
        own["figures"] = list(map(dataclasses.asdict, shown))
        text = json.dumps(own, indent=1, default=lambda x: x.item())
        (out / f"{suite}.json").write_text(text)
    speed_chart(out)
    accuracy_chart(out)
    scatter_charts(out)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"default: speed. Any of {[*GROUPS, *SUITES]}")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--full", action="store_true", help="the large cases and all the trials")
    size.add_argument(
        "--tiny",
        action="store_true",
        help="only check that the suites run, by default all; no figure is shown or kept",
    )
    parser.add_argument(
        "--against",
        metavar="REV",
        help="the baseline for compare: a commit, or a folder that holds a built fastlingam "
        f"(default: {LAST_RELEASE}, or with --tiny the installed package)",
    )
    parser.add_argument(
        "--only",
        metavar="WORDS",
        action="append",
        default=[],
        help="for compare: only the jobs and sets with these words in their names; repeatable",
    )
    parser.add_argument("--out", type=Path, default=Path("build/results"), help="the output folder")
    args = parser.parse_args()
    wanted = set(args.suites or (GROUPS if args.tiny else ["speed"]))
    if unknown := wanted - {*GROUPS, *SUITES}:
        parser.error(f"unknown suites: {sorted(unknown)}")
    suites = [suite for suite in SUITES if wanted & {suite, suite.split(".")[0]}]

    compares = any(suite.startswith("compare.") for suite in suites)
    if (args.against or args.only) and not compares:
        parser.error("--against and --only are for the suites of compare")
    against = args.against or (LAST_RELEASE if compares and not args.tiny else None)
    try:
        baseline = find_package(against) if against else INSTALLED
    except ValueError as error:
        parser.error(str(error))

    choice = Choice(args.only)
    if args.tiny:
        os.environ[scale.TINY] = "1"
        with tempfile.TemporaryDirectory() as folder:
            run(suites, True, baseline, choice, Path(folder), count)
    else:
        run(suites, args.full, baseline, choice, args.out, tabulate)
    if unmatched := choice.unmatched():
        sys.exit("\n  ".join([f"--only {unmatched} matches none of:", *choice.offered]))


if __name__ == "__main__":
    main()

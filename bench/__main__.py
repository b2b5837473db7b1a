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
import warnings
from pathlib import Path
from typing import Any

import fastlingam
from bench.charts import accuracy_chart, scatter_charts, speed_chart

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
        "dirty",
        "hidden",
        "real_data",
        "bootstrap",
        "verdicts",
    ],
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


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"default: speed. Any of {[*GROUPS, *SUITES]}")
    parser.add_argument("--full", action="store_true", help="the large cases and all the trials")
    parser.add_argument("--out", type=Path, default=Path("build/results"), help="the output folder")
    args = parser.parse_args()
    wanted = args.suites or ["speed"]
    if unknown := set(wanted) - {*GROUPS, *SUITES}:
        parser.error(f"unknown suites: {sorted(unknown)}")

    warnings.simplefilter("ignore")
    args.out.mkdir(parents=True, exist_ok=True)
    record = {"environment": environment(), "full": args.full}
    print(json.dumps(record["environment"]))
    for suite in SUITES:
        if suite not in wanted and suite.split(".")[0] not in wanted:
            continue
        print(f"\n## {suite}\n\n| work | measured | target | met | detail |\n|---|---|---|---|---|")
        figures = []
        for figure in importlib.import_module(f"bench.{suite}").run(args.full):
            met = "" if figure.met is None else "yes" if figure.met else "NO"
            cells = figure.work, figure.measured, figure.target, met, figure.detail
            print(f"| {' | '.join(cells)} |", flush=True)
            figures.append(dataclasses.asdict(figure))
        text = json.dumps({**record, "figures": figures}, indent=1, default=lambda x: x.item())
        (args.out / f"{suite}.json").write_text(text)
    speed_chart(args.out)
    accuracy_chart(args.out)
    scatter_charts(args.out)


if __name__ == "__main__":
    main()

"""Every real set with a truth, beside the baseline (in brackets), the empty graph and lingam."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib.util import find_spec

from bench.compare.choice import Choice
from bench.compare.fits import fit_or_recall, peer_edges
from bench.compare.package import INSTALLED, Package
from bench.compare.real_sets import RealSet, real_sets
from bench.compare.truths import Counts, count_with_verdicts
from bench.compare.worker import Worker, WorkerError
from bench.harness import Figure, duration

#: For one fit with its verdicts, by whether the run is full.
SECONDS = {False: 60, True: 600}
#: Beyond this lingam takes most of a minute for one table.
MOST_VARIABLES_FOR_PEER = 40


def added(counts: Iterable[Counts]) -> Counts:
    total: Counter[str] = Counter()
    for own in counts:
        total.update(own)
    return dict(total)


def score(worker: Worker, real_set: RealSet, limit: float) -> Counts | str:
    """The counts, or why there are none."""
    counts = []
    for X, truth in real_set.cases:
        if (fit := fit_or_recall(worker, real_set.method, X, limit)) is None:
            return f"over {limit:g} s"
        counts.append(count_with_verdicts(truth, fit.edges, fit.supported) | {"time": fit.seconds})
    return added(counts)


def peer_score(real_set: RealSet) -> Counts | None:
    if real_set.cases[0][0].shape[1] > MOST_VARIABLES_FOR_PEER or not find_spec("lingam"):
        return None
    return added(truth.count(peer_edges(real_set.method, X)) for X, truth in real_set.cases)


def cell(counts: Counts | str, column: str) -> str:
    if isinstance(counts, str):
        return counts if column == "time" else "-"
    return duration(counts[column]) if column == "time" else f"{round(counts[column], 1):g}"


def row(real_set: RealSet, ours: Counts | str, theirs: Counts | str, peer: Counts | None) -> Figure:
    empty = added(count_with_verdicts(truth, set(), set()) for _, truth in real_set.cases)
    headline, *others = [*empty, "time"]
    columns = {name: f"{cell(ours, name)} ({cell(theirs, name)})" for name in (headline, *others)}
    figure = Figure(real_set.name, cell(ours, headline))
    figure.columns = {headline: columns[headline], "empty graph": cell(empty, headline)} | columns
    for side, counts in {"": ours, "baseline ": theirs, "empty ": empty, "peer ": peer}.items():
        if isinstance(counts, dict):
            figure.numbers |= {side + name: value for name, value in counts.items()}
    if peer is not None:
        figure.detail = "lingam: " + ", ".join(f"{cell(peer, name)} {name}" for name in peer)
        if real_set.limit is not None:
            figure.target = f"at most {real_set.limit:.0%} of lingam's"
            figure.met = (
                isinstance(ours, dict) and ours[headline] <= real_set.limit * peer[headline]
            )
    return figure


def run(full: bool, baseline: Package, choice: Choice) -> Iterator[Figure]:
    with Worker(INSTALLED) as tree, Worker(baseline) as commit:
        for real_set in real_sets():
            if not choice.takes(real_set.name):
                continue
            ours = score(tree, real_set, SECONDS[full])
            try:
                theirs = score(commit, real_set, SECONDS[full])
            except WorkerError as error:  # an older package may refuse what this one fits
                print(f"{real_set.name}, {error}", file=sys.stderr)
                theirs = "fails"
            yield row(real_set, ours, theirs, peer_score(real_set))

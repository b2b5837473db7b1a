"""The working tree's time over the baseline's, on the same bytes, and whether the answers agree."""

from __future__ import annotations

import statistics
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse

import fastlingam as fl
from bench import data, scale
from bench.compare.choice import Choice
from bench.compare.package import INSTALLED, Package
from bench.compare.paired import median_with_interval, timed_pairs
from bench.compare.worker import Worker
from bench.conditions import simulate
from bench.harness import Figure, Timed, at_most, duration, import_seconds, timed

LIMIT = 1.05
#: The fewest that give a 95% interval, and the seconds after which a job starts no more.
PAIRS, BUDGET = 6, 7
IMPORT = "from fastlingam import LiNGAM"


@dataclass
class Job:
    work: str
    estimator: str
    X: Any
    options: dict[str, Any] = field(default_factory=dict)
    #: If there are any, the job is a bootstrap.
    draws: int = 0


@dataclass
class Answer:
    #: Those of lags or draws are stacked.
    weights: scipy.sparse.csr_array
    order: list[int]


def jobs() -> Iterator[Job]:
    def simulated(estimator: str, size: int, rows: int) -> Job:
        X = scale.make_lingam(size, rows, random_state=0).X
        return Job(f"{estimator}, {size} x {rows}", estimator, X)

    yield simulated("DirectLiNGAM", 10, 1000)
    yield simulated("DirectLiNGAM", 200, 5000)
    yield simulated("LiNGAM", 20, 500)
    yield simulated("LiNGAM", 20, 50000)
    yield simulated("LiNGAM", 2000, 300)
    yield Job("LiNGAM, 50 x 1000 with bad cells", "LiNGAM", simulate("bad cells", 0, 50, 1000)[0])
    for work, pattern in (
        ("LiNGAM, 452 stocks x 1257", "highdim/sp500_logreturns.csv"),
        ("LiNGAM, NCI60, 6830 x 64", "highdim/nci60.csv"),
    ):
        yield from (Job(work, "LiNGAM", data.table(name).to_numpy()) for name in data.find(pattern))
    yield simulated("ICALiNGAM", 50, 10000)
    series = scale.make_var_lingam(50, 5000, lags=2, random_state=0).X
    yield Job("VARLiNGAM, 50 x 5000, two lags", "VARLiNGAM", series, {"lags": 2})
    X = scale.make_lingam(20, 500, random_state=0).X
    yield Job("LiNGAM.bootstrap, 20 x 500, 50 draws", "LiNGAM", X, draws=scale.trials(50))


def warm_up() -> None:
    """In a worker, so that no pair is split by its build, its start or its imports."""
    fl.LiNGAM().fit(fl.datasets.make_lingam(3, 100, random_state=0).X)


def time_job(job: Job) -> Timed:
    """One turn, in a worker. It is short, so that both turns of a pair meet the same machine."""

    def work() -> Any:
        model = getattr(fl, job.estimator)(random_state=0, **job.options)
        return model.bootstrap(job.X, job.draws) if job.draws else model.fit(job.X)

    done = timed(work, budget=0.1, pause=0.1)
    if job.draws:
        graphs, order = done.result.adjacency_matrices_, []
    else:
        graphs, order = done.result.to_sparse(), list(map(int, done.result.causal_order_))
    stack = [graphs] if scipy.sparse.issparse(graphs) else map(scipy.sparse.csr_array, graphs)
    return Timed(done.seconds, Answer(scipy.sparse.vstack(list(stack), "csr"), order))


def difference(ours: Answer, theirs: Answer) -> str:
    """A reversed edge differs twice."""
    if ours.weights.shape != theirs.weights.shape:
        return "ANOTHER number of lags"
    if changed := ((ours.weights != 0) != (theirs.weights != 0)).nnz:
        return f"{changed} edges DIFFER, of {ours.weights.nnz} and {theirs.weights.nnz}"
    gap = np.abs((ours.weights - theirs.weights).data).max(initial=0)
    if gap == 0 and ours.order == theirs.order:
        return "the same bits"
    order = "" if ours.order == theirs.order else ", ANOTHER order"
    return f"the same edges, weights within {gap:.0e}{order}"


def compared(work: str, turns: list[Callable[[], Timed]], baseline: str, full: bool) -> Figure:
    effort = 3 if full else 1
    pairs = timed_pairs(*turns, scale.trials(effort * PAIRS), scale.seconds(effort * BUDGET))
    ratio, low, high = median_with_interval([a.seconds / b.seconds for a, b in pairs])
    ours, theirs = (statistics.median(t.seconds for t in own) for own in zip(*pairs, strict=True))
    notes = [
        f"{low:.2f} to {high:.2f} in {len(pairs)} pairs" + ", so UNSURE" * (low <= LIMIT < high),
        f"{duration(ours)} against {duration(theirs)} for {baseline}",
        # Every pair is compared, since a race would change only some.
        *dict.fromkeys(difference(a.result, b.result) for a, b in pairs if a.result),
    ]
    figure = at_most(work, ratio, LIMIT, "; ".join(notes))
    figure.numbers |= {"low": low, "high": high, "seconds": ours, "baseline_seconds": theirs}
    return figure


def compared_imports(work: str, baseline: Package, full: bool) -> Figure:
    with tempfile.TemporaryDirectory() as bytecode:
        turns = [
            lambda own=package: Timed(import_seconds(IMPORT, bytecode, own.folder()), None)
            for package in (INSTALLED, baseline)
        ]
        for compile_bytecode in turns:
            compile_bytecode()
        return compared(work, turns, baseline.name, full)


def run(full: bool, baseline: Package, choice: Choice) -> Iterator[Figure]:
    with Worker(INSTALLED) as ours, Worker(baseline) as theirs:
        for job in jobs():
            if choice.takes(job.work):
                for worker in (ours, theirs):
                    worker.call(warm_up)
                turns = [partial(worker.call, time_job, job) for worker in (ours, theirs)]
                yield compared(job.work, turns, baseline.name, full)
    if choice.takes(work := f"{IMPORT}, beyond NumPy"):
        yield compared_imports(work, baseline, full)

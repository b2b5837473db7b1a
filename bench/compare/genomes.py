"""Hidden factors, batches, rare counts and measured genomes, with times beside the baseline's."""

from __future__ import annotations

import statistics
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse
from scipy.stats import zscore

import fastlingam as fl
from bench import data, scale
from bench.compare.choice import Choice
from bench.compare.package import INSTALLED, Package
from bench.compare.paired import timed_pairs
from bench.compare.worker import Worker
from bench.harness import Figure, Timed, at_most, duration, timed
from fastlingam.metrics import structural_hamming_distance as wrong_edges

#: The fit was tuned on lower seeds.
FIRST_SEED = 400000
#: Variables, rows and factors, and the most wrong edges.
WITH_FACTORS = [(200, 200, 1, 50), (200, 200, 3, 50), (1000, 300, 10, 150), (100, 1000, 3, 30)]
CLEAN_KINDS = ("random", "hubs", "star", "chain")


def with_factors(size: int, rows: int, count: int, seed: int) -> tuple[Any, Any]:
    """A sparse graph's table plus factors, which make about a third of each column's variance."""
    sim, rng = scale.make_lingam(size, rows, random_state=seed), np.random.default_rng([1, seed])
    rows, size = sim.X.shape
    effects = rng.choice([-1, 1], (count, size)) * rng.uniform(0.5, 1, (count, size))
    factors = rng.laplace(0, np.sqrt(0.5 / count), (rows, count))
    return zscore(sim.X) + factors @ effects, sim.to_sparse()


def clean(kind: str, seed: int) -> Any:
    """200 x 300 with no factor. But for a random graph, it has large components all the same."""
    if kind == "random":
        return scale.make_lingam(200, 300, random_state=seed).X
    size, rows = scale.shape(200, 300)
    rng = np.random.default_rng([2, seed])
    X, degrees = rng.laplace(size=(rows, size)), np.ones(size)
    for effect in range(1, size):
        shares = degrees[:effect] / degrees[:effect].sum()
        preferred = rng.choice(effect, min(2, effect), replace=False, p=shares)
        for cause in {"hubs": preferred, "star": [0], "chain": [effect - 1]}[kind]:
            weight = rng.uniform(0.95 if kind == "chain" else 0.3, 1) * rng.choice([-1, 1])
            X[:, effect] += weight * X[:, cause]
            degrees[[cause, effect]] += 1
    return X


def time_fit(X: Any, held_out: Any = None) -> Timed:
    """In a worker. The result has the graph, the record and any held-out score."""
    done = timed(lambda: fl.LiNGAM().fit(X), budget=0.1, pause=0.05)
    model = done.result
    score = None if held_out is None else model.score(held_out)
    return Timed(done.seconds, (model.to_sparse(), model.to_dict(), score))


def in_turn(workers: Sequence[Worker], ours: Any, theirs: Any, held_out: Any = None) -> list[Timed]:
    turns = [
        partial(w.call, time_fit, X, held_out) for w, X in zip(workers, (ours, theirs), strict=True)
    ]
    return [
        Timed(statistics.median(turn.seconds for turn in side), side[0].result)
        for side in zip(*timed_pairs(*turns, 2, 0), strict=True)
    ]


def time_ratio(work: str, ours: float, theirs: float, limit: float, detail: str = "") -> Figure:
    return at_most(
        work, ours / theirs, limit, f"{duration(ours)} against {duration(theirs)}{detail}"
    )


def supported_share(record: dict[str, Any]) -> float:
    return sum(edge["verdict"] == "supported" for edge in record["edges"]) / max(
        1, len(record["edges"])
    )


def factor_figures(
    workers: Sequence[Worker], case: tuple[int, ...], seeds: range
) -> Iterator[Figure]:
    *shape, most = case
    work = "{} x {}, {} factors".format(*shape)
    tables = [with_factors(*shape, seed) for seed in seeds]
    fits = [workers[0].call(time_fit, X).result for X, _ in tables]
    wrong = [wrong_edges(truth, fit[0]) for (_, truth), fit in zip(tables, fits, strict=True)]
    theirs, ours = (worker.call(time_fit, tables[0][0]) for worker in workers[::-1])
    before = wrong_edges(tables[0][1], theirs.result[0])
    detail = f"at worst {max(wrong)} in {len(seeds)} tables; the baseline has {before} in the first"
    yield at_most(work, statistics.mean(wrong), most, detail, " wrong")
    if shape[0] == 1000:
        share = statistics.mean(supported_share(record) for _, record, _ in fits)
        yield Figure(f"{work}, edges supported", f"{share:.0%}", "over 70%", share > 0.7)
        yield time_ratio(f"{work}, time", ours.seconds, theirs.seconds, 0.2)


def clean_figures(workers: Sequence[Worker], kind: str, seeds: range) -> Iterator[Figure]:
    pairs = [in_turn(workers, X, X) for X in (clean(kind, seed) for seed in seeds)]
    same = sum(not ((a.result[0] != 0) != (b.result[0] != 0)).nnz for a, b in pairs)
    alarms = sum(a.result[1]["n_factors"] > 0 or a.result[1]["inflation"] > 1 for a, _ in pairs)
    work, measured = f"no factors, {kind}", f"{same} of {len(seeds)}"
    yield Figure(
        f"{work}, the same graph",
        measured,
        "9 of 10",
        same >= 0.9 * len(seeds),
        f"{alarms} false alarms",
    )
    yield time_ratio(
        f"{work}, time", *(sum(t.seconds for t in own) for own in zip(*pairs, strict=True)), 1.15
    )


def batch_figure(seeds: range) -> Figure:
    wrong = np.zeros(3)
    for seed in seeds:
        sim, rng = scale.make_lingam(40, 400, random_state=seed), np.random.default_rng([3, seed])
        batch = rng.integers(0, 4, len(sim.X))
        shifted = sim.X + rng.normal(0, sim.X.std(axis=0), (4, sim.X.shape[1]))[batch]
        fits = (
            fl.LiNGAM(covariates=[0]).fit(np.column_stack([batch, shifted])),
            fl.LiNGAM().fit(sim.X),
            fl.LiNGAM().fit(shifted),
        )
        wrong += [wrong_edges(sim.adjacency_matrix, model) / len(seeds) for model in fits]
    detail = f"the target is that with no batches; {wrong[2]:.0f} if they are ignored"
    return at_most(
        "40 x 400 in four batches, as a covariate", wrong[0], round(wrong[1], 2), detail, " wrong"
    )


def rare_count_figure(seeds: range) -> Figure:
    size, rows = scale.shape(600, 150)
    tables = (np.random.default_rng(seed).poisson(0.03, (rows, size)) for seed in seeds)
    edges = [len(fl.LiNGAM().fit(scipy.sparse.csr_array(X)).edges()) for X in tables]
    return at_most(
        "600 x 150 independent Poisson(0.03) counts",
        max(edges),
        30,
        f"the most in {len(seeds)} tables",
        " edges",
    )


def genome_figures(workers: Sequence[Worker], X: Any) -> Iterator[Figure]:
    ours, theirs = in_turn(workers, X, scale.make_lingam(*X.shape[::-1], random_state=0).X)
    graph, record, _ = ours.result
    yield time_ratio(
        "subtilis, time over the baseline's on a simulation", ours.seconds, theirs.seconds, 6
    )
    supported = sum(edge["verdict"] == "supported" for edge in record["edges"])
    detail = f"{graph.nnz} edges; the penalty is {record['inflation']:.1f} times the usual"
    yield Figure(
        "subtilis, supported edges",
        str(supported),
        "none, and a finding",
        not supported and record["inflation"] > 1,
        detail,
    )


def stock_figures(workers: Sequence[Worker], X: Any) -> Iterator[Figure]:
    ours, theirs = in_turn(workers, X[::2], X[::2], X[1::2])
    (graph, record, score), (other, _, least) = ours.result, theirs.result
    detail = f"{record['n_factors']} factors, and {graph.nnz} edges against {other.nnz}"
    yield Figure(
        "stocks on alternate days, score on the others",
        f"{score:.1f}",
        f"over {least:.1f}",
        score > least,
        detail,
    )
    yield time_ratio("stocks on alternate days, time", ours.seconds, theirs.seconds, 0.5)


def run(full: bool, baseline: Package, choice: Choice) -> Iterator[Figure]:
    seeds = range(FIRST_SEED, FIRST_SEED + scale.trials(10 if full else 3))
    with Worker(INSTALLED) as ours, Worker(baseline) as theirs:
        workers = ours, theirs
        for case in WITH_FACTORS if choice.takes("factors") else ():
            yield from factor_figures(workers, case, seeds)
        for kind in CLEAN_KINDS if choice.takes("clean tables") else ():
            yield from clean_figures(workers, kind, seeds)
        if choice.takes("batches"):
            yield batch_figure(seeds)
        if choice.takes("rare counts"):
            yield rare_count_figure(seeds)
        for name in data.find("genes/subtilis.csv.gz") if choice.takes("subtilis") else ():
            yield from genome_figures(workers, data.table(name).to_numpy())
        for name in data.find("highdim/sp500_logreturns.csv") if choice.takes("stocks") else ():
            yield from stock_figures(workers, data.table(name).to_numpy())

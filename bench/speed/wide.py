"""LiNGAM on wide, dense and strongly correlated tables. A unit is lingam's time on 40 x 5000."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.sparse

import fastlingam as fl
from bench import data, scale
from bench.harness import (
    Figure,
    Timed,
    at_most,
    duration,
    extra_memory,
    speedup,
    timed,
    timed_in_turn,
)
from bench.peers import flop, wrong_pairs, xges
from bench.speed.direct import peer_fit
from fastlingam.metrics import structural_hamming_distance

FIRST_SEED = 100000
# Of the search that release 0.1.0 had: its time on the dense graph, and its held-out likelihood.
RELEASED_DENSE_UNITS = 6.27 / 30.3
RELEASED_HELD_OUT = 1027.26


def in_units(work: str, fit: Timed, limit: float, detail: str) -> Figure:
    units = fit.seconds / peer_fit(40, 5000).seconds
    return at_most(work, units, limit, f"{duration(fit.seconds)}; {detail}", " units")


def share_wrong(work: str, pairs: list[tuple[Any, Any]], limit: float) -> Figure:
    """Each pair is a sparse truth and a fitted model."""
    wrong = sum(structural_hamming_distance(truth, model.to_sparse()) for truth, model in pairs)
    true = sum(truth.nnz for truth, _ in pairs)
    detail = f"{wrong} of {true}, in {len(pairs)} graph{'s' * (len(pairs) > 1)}"
    return at_most(f"{work}, wrong edges", 100 * wrong / true, limit, detail, "%")


def few_rows(graphs: int) -> Iterator[Figure]:
    for size, rows, count, limit in ((200, 100, 4 * graphs, 12), (1000, 500, graphs, 2)):
        sims = [scale.make_lingam(size, rows, random_state=FIRST_SEED + k) for k in range(count)]
        pairs = [(sim.to_sparse(), fl.LiNGAM().fit(sim.X)) for sim in sims]
        yield share_wrong(f"{size} x {rows}", pairs, limit)
    for noise in ("power", "student_t"):
        X = scale.make_lingam(5000, 100, density=0, noise=noise, random_state=FIRST_SEED).X
        edges = len(fl.LiNGAM().fit(X).edges())
        work = f"5000 x 100 of pure {noise} noise, edges per variable"
        yield at_most(work, edges / 5000, 0.02, unit="")


def rows_needed() -> Iterator[Figure]:
    for rows in (25, 50, 100, 200, 400):
        sim = scale.make_lingam(2000, rows, random_state=FIRST_SEED)
        graphs = sim.to_sparse(), fl.LiNGAM().fit(sim.X).to_sparse()
        found, right = fl.metrics.recall(*graphs), fl.metrics.precision(*graphs)
        yield Figure(
            f"2000 x {rows}, true edges found", f"{found:.0%}", detail=f"{right:.0%} right"
        )


def regulators(graphs: int, causes: int = 30, targets: int = 2000) -> Figure:
    size = scale.variables(causes + targets)
    causes = min(causes, size // 2)
    known = fl.PriorKnowledge(tiers=[range(causes), range(causes, size)], no_edges_within=[1])
    pairs = []
    for seed in range(FIRST_SEED, FIRST_SEED + graphs):
        rng = np.random.default_rng(seed)
        truth = np.zeros((size, size))
        for target in range(causes, size):
            weights = rng.uniform(0.5, 1, 2) * rng.choice([-1, 1], 2)
            truth[target, rng.choice(causes, 2, replace=False)] = weights
        noise = scale.make_lingam(size, 100, density=0, random_state=seed).noise
        noise /= noise.std(axis=0)
        model = fl.LiNGAM(prior_knowledge=known).fit(noise + noise @ truth.T)
        pairs.append((scipy.sparse.csr_array(truth), model))
    return share_wrong(f"{causes} known regulators of {targets} targets, 100 rows", pairs, 5)


def many_variables(limits: dict[int, float]) -> Iterator[Figure]:
    X = scale.make_lingam(1000, 1000, random_state=FIRST_SEED).X
    smallest = timed(lambda: fl.LiNGAM().fit(X), 3)
    for size, limit in limits.items():
        sim = scale.make_lingam(size, 1000, random_state=FIRST_SEED)
        fit = timed(lambda sim=sim: fl.LiNGAM().fit(sim.X))
        errors = share_wrong(f"{size} x 1000", [(sim.to_sparse(), fit.result)], 1)
        yield in_units(f"{size} x 1000", fit, limit, f"{errors.measured} of edges wrong")
        if size == 10000:
            yield errors
            times = f"{duration(fit.seconds)} against {duration(smallest.seconds)}"
            yield at_most(
                "10000 x 1000 against 1000 x 1000", fit.seconds / smallest.seconds, 30, times
            )
            ratio = 1 + extra_memory("LiNGAM()", size, 1000, ".to_dict(X)") / sim.X.nbytes
            yield at_most("10000 x 1000 with to_dict(X), memory", ratio, 6, "the table included")


def gaussian_searches(size: int, rows: int, full: bool) -> Iterator[Figure]:
    sim = scale.make_lingam(size, rows, random_state=FIRST_SEED)
    peers = {"XGES": (xges, 3 if full else None), "FLOP": (flop, None)}
    xges(sim.X[:, :5])  # it compiles on first use
    works = [lambda: fl.LiNGAM().fit(sim.X).adjacency_matrix_ != 0]
    works += [lambda search=search: search(sim.X) for search, _ in peers.values()]
    ours, *theirs = timed_in_turn(works, 2)
    for (name, (_, target)), peer in zip(peers.items(), theirs, strict=True):
        own, other = (wrong_pairs(sim.adjacency_matrix, run.result) for run in (ours, peer))
        figure = speedup(
            f"{size} x {rows} ({name})",
            ours,
            peer,
            target,
            f"wrong edges: {own:g} against {other:g}",
        )
        figure.met = figure.met and own < other / 10
        yield figure


def held_out_likelihoods(values: Any, rows: int) -> Iterator[Figure]:
    """The Gaussian log-likelihood per row, of the rows after those that were fitted.

    The two variances differ only if the fit set cells aside. The later rows are scored as they are.
    """
    model = fl.LiNGAM().fit(values[:rows])
    squares = (values - values @ model.adjacency_matrix_.T - model.intercept_) ** 2
    for name, variances in (
        ("noise_variance_", model.noise_variance_),
        ("the variances of the unrepaired residuals", squares[:rows].mean(axis=0)),
    ):
        found = -(np.log(2 * np.pi * variances) + squares[rows:].mean(axis=0) / variances).sum() / 2
        work = f"452 stocks, held-out log-likelihood per day, with {name}"
        target = f"at least {RELEASED_HELD_OUT:.1f}"
        yield Figure(work, f"{found:.1f}", target, found >= RELEASED_HELD_OUT)


def hard_tables() -> Iterator[Figure]:
    dense = scale.make_lingam(100, 5000, density=0.3, random_state=0)
    fit = timed(lambda: fl.LiNGAM().fit(dense.X), 3)
    wrong = structural_hamming_distance(dense.to_sparse(), fit.result.to_sparse())
    limit = round(RELEASED_DENSE_UNITS / 4, 3)
    yield in_units("100 x 5000, dense", fit, limit, f"{wrong} wrong edges")
    if data.find(file := "highdim/nci60.csv"):
        genes = data.table(file)
        fit = timed(lambda: fl.LiNGAM().fit(genes))
        yield in_units("NCI60, 6830 x 64", fit, 1, f"{len(fit.result.edges())} edges")
    if not data.find(file := "highdim/sp500_logreturns.csv"):
        return
    values = data.table(file).to_numpy()
    sizes = 20, 40, 60, 100, 120, 200, 452
    fits = [timed(lambda size=size: fl.LiNGAM().fit(values[:, :size])) for size in sizes]
    yield in_units("452 stocks x 1257", fits[-1], 0.125, f"{len(fits[-1].result.edges())} edges")
    yield from held_out_likelihoods(values, min(1000, len(values) - 50))
    times = ", ".join(
        f"{size}: {duration(fit.seconds)}" for size, fit in zip(sizes, fits, strict=True)
    )
    drop = max(fewer.seconds / more.seconds for fewer, more in pairwise(fits))
    yield at_most("The first stocks, most time for fewer over that for more", drop, 1.5, times)


def run(full: bool) -> Iterator[Figure]:
    graphs = scale.trials(5 if full else 1)
    yield from few_rows(graphs)
    yield regulators(graphs)
    yield from gaussian_searches(*((1000, 2000) if full else (200, 1000)), full)
    if full:
        yield from rows_needed()
        yield from hard_tables()
        yield from many_variables({10000: 1, 20000: 3, 100000: 15})

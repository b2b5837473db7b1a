"""FastICA, the assignment solver and ICALiNGAM."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import laprust
import lingam
import numpy as np
import scipy.optimize
import sklearn.decomposition

import fastlingam as fl
from bench import scale
from bench.harness import Figure, Timed, speedup, timed, timed_in_turn, timed_peer
from bench.speed.direct import simulation, wrong_edges


def amari_distance(unmixing: Any, mixing: Any) -> float:
    """0 for a perfect separation, and at most 1."""
    product = np.abs(unmixing @ mixing)
    spill = sum((product.sum(axis) / product.max(axis) - 1).sum() for axis in (0, 1))
    return float(spill / (2 * len(product) * (len(product) - 1)))


def scikit_learn_at_its_best(X: Any, count: int | None = None) -> Timed:
    """Its "eigh" is slow where the columns are many, and its "svd" where the rows are."""
    return min(
        (
            timed_peer(
                lambda solver=solver: sklearn.decomposition.FastICA(
                    count, whiten_solver=solver, random_state=0
                ).fit(X)
            )
            for solver in ("svd", "eigh")
        ),
        key=lambda run: run.seconds,
    )


def fastica(size: int, rows: int, count: int, target: float | None) -> Iterator[Figure]:
    """`count` sources are mixed into `size` columns, with a little noise if there are fewer."""
    spare, (size, rows) = size - count, scale.shape(size, rows)
    count = min(count, size - (spare > 0))
    sources, rng = simulation(count, rows).noise, np.random.default_rng(0)
    mixing = rng.standard_normal((size, count))
    X = sources / sources.std(axis=0) @ mixing.T + (count < size) * rng.normal(0, 0.5, (rows, size))
    ours = timed(lambda: fl.FastICA(count, random_state=0).fit(X))
    peers = [("scikit-learn", scikit_learn_at_its_best(X, count), target)]
    if count == size:
        from picard import Picard

        peers.append(("Picard", timed_peer(lambda: Picard(random_state=0).fit(X)), None))
    for name, theirs, goal in peers:
        mine, other = (amari_distance(t.result.components_, mixing) for t in (ours, theirs))
        note = f"Amari distance {mine:.6f} against {other:.6f}"
        part = f"{count} components of " * (count < size)
        yield speedup(f"FastICA, {part}{size} x {rows} ({name})", ours, theirs, goal, note)


def assignment(size: int) -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    peers = {
        "laprust": lambda costs: laprust.lapjv(
            costs, costs.shape[0] != costs.shape[1], return_cost=False
        ),
        "SciPy": scipy.optimize.linear_sum_assignment,
    }
    products = np.outer(np.arange(size), np.arange(size)).astype(float)
    for kind, costs, goals in (
        ("random", rng.random((100, 100)), {"laprust": 1}),
        ("random", rng.random((size, size)), {"laprust": 1, "SciPy": 1.5}),
        ("random", rng.random((size // 4, size)), {"laprust": 1}),
        ("tied", rng.integers(0, 100, (size, size)).astype(float), {"laprust": None}),
        ("i·j", products, {"SciPy": 1.5, "laprust": None}),
    ):
        for name, goal in goals.items():
            solvers = fl.linear_sum_assignment, peers[name]
            ours, theirs = timed_in_turn([partial(solve, costs) for solve in solvers], 3)
            gap = abs(costs[ours.result].sum() - costs[theirs.result].sum())
            work = f"linear_sum_assignment, {len(costs)} x {costs.shape[1]}, {kind} costs ({name})"
            yield speedup(work, ours, theirs, goal, f"totals differ by {gap:g}")


def run(full: bool) -> Iterator[Figure]:
    size, rows = (100, 10000) if full else (30, 5000)
    yield from fastica(size, rows, size, 8 if full else None)
    for shape in [(1000, 100, 10, 1), (1000, 3000, 10, 2), (300, 20000, 30, 3)][: 3 if full else 1]:
        yield from fastica(*shape)
    yield from assignment(scale.variables(2000 if full else 500))
    truth = simulation(size, rows)
    ours = timed(lambda: fl.ICALiNGAM(0).fit(truth.X))
    theirs = timed_peer(lambda: lingam.ICALiNGAM(0).fit(truth.X))
    note = f"ours: {wrong_edges(ours.result, truth)}; lingam: {wrong_edges(theirs.result, truth)}"
    yield speedup(f"ICALiNGAM, {size} x {rows}", ours, theirs, 60 if full else None, note)

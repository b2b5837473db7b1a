"""FastICA, the assignment solver and ICALiNGAM."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import lingam
import numpy as np
import scipy.optimize
import sklearn.decomposition
from picard import Picard

import fastlingam as fl
from bench.harness import Figure, speedup, timed
from bench.speed.direct import simulation, wrong_edges


def amari_distance(unmixing: Any, mixing: Any) -> float:
    """0 for a perfect separation, and at most 1."""
    product = np.abs(unmixing @ mixing)
    spill = sum((product.sum(axis) / product.max(axis) - 1).sum() for axis in (0, 1))
    return float(spill / (2 * len(product) * (len(product) - 1)))


def fastica(size: int, rows: int, target: float | None) -> Iterator[Figure]:
    sources = simulation(size, rows).noise
    mixing = np.random.default_rng(0).standard_normal((size, size))
    X = sources / sources.std(axis=0) @ mixing.T
    ours = timed(lambda: fl.FastICA(random_state=0).fit(X))
    for name, peer, goal in (
        ("scikit-learn", sklearn.decomposition.FastICA(random_state=0), target),
        ("Picard", Picard(random_state=0), None),
    ):
        theirs = timed(lambda peer=peer: peer.fit(X))
        mine, other = (amari_distance(t.result.components_, mixing) for t in (ours, theirs))
        note = f"Amari distance {mine:.6f} against {other:.6f}"
        yield speedup(f"FastICA, {size} x {rows} ({name})", ours, theirs, goal, note)


def assignment(size: int, target: float | None) -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    for kind, costs, goal in (
        ("random", rng.random((size, size)), target),
        ("tied", rng.integers(0, 100, (size, size)).astype(float), None),
        ("worst-case", np.outer(np.arange(size), np.arange(size)).astype(float), None),
    ):
        ours = timed(lambda costs=costs: fl.linear_sum_assignment(costs))
        theirs = timed(lambda costs=costs: scipy.optimize.linear_sum_assignment(costs))
        gap = abs(costs[ours.result].sum() - costs[theirs.result].sum())
        work = f"linear_sum_assignment, {size} x {size}, {kind} costs (SciPy)"
        yield speedup(work, ours, theirs, goal, f"totals differ by {gap:g}")


def run(full: bool) -> Iterator[Figure]:
    size, rows = (100, 10000) if full else (30, 5000)
    yield from fastica(size, rows, 5 if full else None)
    yield from assignment(*((2000, 1.5) if full else (500, None)))
    truth = simulation(size, rows)
    ours = timed(lambda: fl.ICALiNGAM(0).fit(truth.X))
    theirs = timed(lambda: lingam.ICALiNGAM(0).fit(truth.X))
    note = f"ours: {wrong_edges(ours.result, truth)}; lingam: {wrong_edges(theirs.result, truth)}"
    yield speedup(f"ICALiNGAM, {size} x {rows}", ours, theirs, 60 if full else None, note)

"""VARMA, longitudinal and high-dimensional LiNGAM, and RESIT."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import lingam
import numpy as np
from sklearn.linear_model import LinearRegression
from threadpoolctl import threadpool_limits

import fastlingam as fl
from bench import scale
from bench.harness import Figure, agreement, at_most, speedup, timed, timed_peer
from fastlingam.metrics import structural_hamming_distance

sys.path.append(str(Path(__file__).parents[2] / "tests"))
from compat import simulations


def varma(seeds: range) -> Iterator[Figure]:
    def fit(library: Any, X: Any) -> Any:
        return library.VARMALiNGAM((1, 1), None, max_iter=scale.trials(100)).fit(X)

    def error(model: Any, *truth: Any) -> float:
        gaps = np.concatenate(model.adjacency_matrices_) - np.concatenate(truth)
        return float(np.sqrt(np.mean(gaps**2)))

    errors, runs = [], []
    for seed in seeds:
        X, *truth = simulations.varma(*scale.shape(5, 1000), seed)
        with threadpool_limits(1, "blas"):  # More threads only slow the peer's small matrices.
            runs.append([timed(partial(fit, fl, X), 0.3), timed(partial(fit, lingam, X), 1e-9)])
        errors.append([error(own.result, *truth) for own in runs[-1]])
    ratios = [theirs.seconds / ours.seconds for ours, theirs in runs]
    middle = runs[np.argsort(ratios)[len(runs) // 2]]
    note = f"the median of {len(runs)} series, from {min(ratios):.0f}x to {max(ratios):.0f}x"
    yield speedup("VARMALiNGAM, 5 x 1000, order (1, 1)", *middle, 200, note)
    ours, theirs = np.mean(errors, axis=0)
    closer = sum(mine < other for mine, other in errors)
    detail = (
        f"root mean square {ours:.4f} against {theirs:.4f}; closer in {closer} of {len(errors)}"
    )
    yield at_most("VARMALiNGAM, the weights' error beside lingam's", ours / theirs, 1, detail)


def high_dim_accuracy(size: int, rows: int, seeds: range) -> Figure:
    sims = [scale.make_lingam(size, rows, random_state=seed) for seed in seeds]
    published, search = (
        sum(structural_hamming_distance(sim.adjacency_matrix, kind().fit(sim.X)) for sim in sims)
        for kind in (fl.HighDimDirectLiNGAM, fl.LiNGAM)
    )
    edges = sum(np.count_nonzero(sim.adjacency_matrix) for sim in sims)
    work = f"HighDimDirectLiNGAM, {size} x {rows}, wrong edges"
    return Figure(work, str(published), detail=f"LiNGAM: {search}; {edges} true edges")


def run(full: bool) -> Iterator[Figure]:
    yield from varma(range(100, 100 + scale.trials(21 if full else 5)))

    tables, _ = simulations.panel(*scale.shape(10, 1000), 4, 0)
    ours = timed(lambda: fl.LongitudinalLiNGAM().fit(tables))
    theirs = timed_peer(lambda: lingam.LongitudinalLiNGAM().fit(tables))
    gap = np.nanmax(np.abs(ours.result.adjacency_matrices_ - theirs.result.adjacency_matrices_))
    same = ours.result.causal_orders_[1:] == theirs.result.causal_orders_[1:]
    note = f"{'same orders' if same else 'OTHER orders'}, weights within {gap:.0e}"
    yield speedup("LongitudinalLiNGAM, 10 x 1000 at 4 times", ours, theirs, 300, note)

    for work, X, make, target in (
        (
            "HighDimDirectLiNGAM, 30 x 200",
            scale.make_lingam(30, 200, random_state=0).X,
            lambda own: own.HighDimDirectLiNGAM(),
            200,
        ),
        (
            "RESIT, 6 x 2000, a linear regressor",
            scale.make_lingam(6, 2000, random_state=0).X,
            lambda own: own.RESIT(LinearRegression()),
            20,
        ),
    ):
        ours, theirs = timed(partial(make(fl).fit, X)), timed_peer(partial(make(lingam).fit, X))
        yield speedup(work, ours, theirs, target, agreement(ours.result, theirs.result))
    yield from (
        high_dim_accuracy(*shape, range(scale.trials(10))) for shape in ((30, 200), (200, 100))
    )

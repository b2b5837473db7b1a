"""Time series."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import lingam

import fastlingam as fl
from bench import scale
from bench.harness import Figure, Timed, sooner, speedup, timed, timed_peer


def fit(library: Any, size: int, rows: int) -> tuple[Timed, str]:
    truth = scale.make_var_lingam(size, rows, lags=2, random_state=0)
    X = truth.X - truth.X.mean(axis=0)  # the peer fits no intercept
    done = (timed if library is fl else timed_peer)(lambda: library.VARLiNGAM(2, None).fit(X))
    weights = truth.adjacency_matrices
    wrong = fl.metrics.structural_hamming_distance(weights, done.result.adjacency_matrices_)
    return done, f"{wrong} wrong edges, of {(weights != 0).sum()} true ones"


def run(full: bool) -> Iterator[Figure]:
    (ours, mine), (theirs, other) = fit(fl, 20, 2000), fit(lingam, 20, 2000)
    note = f"ours: {mine}; lingam: {other}"
    yield speedup("VARLiNGAM, 20 x 2000, two lags", ours, theirs, 300, note)
    if full:
        (ours, mine), (theirs, _) = fit(fl, 200, 20000), fit(lingam, 40, 2000)
        yield sooner("VARLiNGAM, 200 x 20000, two lags", ours, theirs, "lingam, 40 x 2000", mine)

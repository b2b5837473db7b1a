"""The published estimators whose answers may differ from the peer's."""

from __future__ import annotations

from collections.abc import Iterator

import lingam

import fastlingam as fl
from bench import scale
from bench.harness import FIVE_NOISES, Figure, error_ratio
from fastlingam.metrics import structural_hamming_distance as wrong_edges


def run(full: bool) -> Iterator[Figure]:
    ours = theirs = 0
    for seed in range(scale.trials(40)):
        truth = scale.make_lingam(10, 1000, noise=FIVE_NOISES[seed % 5], random_state=seed)
        weights = truth.adjacency_matrix
        ours += wrong_edges(weights, fl.ICALiNGAM(seed).fit(truth.X).adjacency_matrix_)
        theirs += wrong_edges(weights, lingam.ICALiNGAM(seed).fit(truth.X).adjacency_matrix_)
    yield error_ratio("ICALiNGAM, 40 simulations of 10 x 1000", ours, theirs, 1)

    ours = theirs = 0
    for seed in range(scale.trials(10)):
        series = scale.make_var_lingam(8, 1000, noise=FIVE_NOISES[seed % 5], random_state=seed)
        X = series.X - series.X.mean(axis=0)  # the peer fits no intercept
        ours += wrong_edges(series.adjacency_matrices, fl.VARLiNGAM().fit(X).adjacency_matrices_)
        theirs += wrong_edges(
            series.adjacency_matrices, lingam.VARLiNGAM().fit(X).adjacency_matrices_
        )
    yield error_ratio("VARLiNGAM, 10 simulations of 8 x 1000", ours, theirs, 1.1)

"""DirectLiNGAM beside the versions in causal-learn, gCastle and Andrey."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

import fastlingam as fl
from bench.harness import Figure, speedup, timed_peer
from bench.speed.direct import our_fit, simulation


def causal_learn() -> Any:
    from causallearn.search.FCMBased.lingam import DirectLiNGAM

    def fit(X: Any) -> Any:
        return DirectLiNGAM().fit(X).adjacency_matrix_

    return fit


def gcastle() -> Any:
    logging.disable(logging.INFO)
    from castle.algorithms import DirectLiNGAM

    def fit(X: Any) -> Any:
        model = DirectLiNGAM(thresh=0)
        model.learn(X)
        return np.asarray(model.weight_causal_matrix).T

    return fit


def andrey() -> Any:
    from andrey import direct_lingam

    return lambda X: direct_lingam(X).weighted_adjacency.T


def run(full: bool) -> Iterator[Figure]:
    truth, ours = simulation(20, 2000), our_fit(20, 2000)
    for name, load in (("causal-learn", causal_learn), ("gCastle", gcastle), ("Andrey", andrey)):
        work = f"DirectLiNGAM, 20 x 2000 ({name})"
        try:
            fit = load()
        except ImportError as error:
            yield Figure(work, "not run", detail=f"it needs {error.name}")
            continue
        theirs = timed_peer(lambda fit=fit: fit(truth.X))
        mine, other = (
            fl.metrics.structural_hamming_distance(truth.adjacency_matrix, weights)
            for weights in (ours.result.adjacency_matrix_, theirs.result)
        )
        yield speedup(work, ours, theirs, None, f"wrong edges: ours {mine}, theirs {other}")

"""The bootstrap's coverage, and the size of its result."""

from __future__ import annotations

import pickle
from collections.abc import Iterator

import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import FIVE_NOISES, Figure, at_most


def run(full: bool) -> Iterator[Figure]:
    covered = []
    for seed in range(scale.trials(200 if full else 20)):
        sim = scale.make_lingam(
            6, 1000, noise=FIVE_NOISES[seed % 5], density=0.5, random_state=seed
        )
        intervals = np.zeros((2, 6, 6))
        for edge in fl.DirectLiNGAM(seed).bootstrap(sim.X, 200).edges():
            intervals[:, edge.effect, edge.cause] = edge.lower, edge.upper
        truth = sim.adjacency_matrix
        covered.extend(((intervals[0] <= truth) & (truth <= intervals[1]))[truth != 0])
    work = "95% intervals that cover the true weight, 6 x 1000"
    yield Figure(work, f"{np.mean(covered):.1%}", "about 95%", detail=f"{len(covered)} edges")
    if full:
        X = scale.make_lingam(500, 2000, random_state=0).X
        size = len(pickle.dumps(fl.DirectLiNGAM(0).bootstrap(X, 200))) / 1e6
        yield at_most("Size of a bootstrap result, 500 x 2000, 200 draws", size, 50, unit=" MB")

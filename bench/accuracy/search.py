"""LiNGAM's wrong edges beside DirectLiNGAM's, on seeds that played no part in its tuning."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

import lingam

import fastlingam as fl
from bench import scale
from bench.harness import FIVE_NOISES, Figure, error_ratio
from fastlingam.metrics import structural_hamming_distance

FIRST_SEED = 100000
WEIGHTS = {"strong": (0.3, 1.0), "weak": (0.05, 0.3)}


def wrong_edges(estimator: Any, simulations: list[fl.datasets.Simulation]) -> int:
    return sum(
        structural_hamming_distance(sim.adjacency_matrix, estimator().fit(sim.X).adjacency_matrix_)
        for sim in simulations
    )


def run(full: bool) -> Iterator[Figure]:
    count = scale.trials(10 if full else 2)
    for noise in FIVE_NOISES:
        simulations = [
            scale.make_lingam(20, 200, noise=noise, random_state=FIRST_SEED + k)
            for k in range(count)
        ]
        wrong = (wrong_edges(cls, simulations) for cls in (fl.LiNGAM, lingam.DirectLiNGAM))
        yield error_ratio(f"20 x 200, {noise}, {count} graphs", *wrong, 0.6)

    # The peer would need hours here. Our DirectLiNGAM, which gives its answers, stands in.
    graphs = {10: 50, 30: 10, 100: 5} if full else {10: 10, 30: 5}
    for size, rows, dense, strength in product(graphs, (1000, 5000), (False, True), WEIGHTS):
        simulations = [
            scale.make_lingam(
                size,
                rows,
                noise=FIVE_NOISES[k % 5],
                density=min(0.8, 16 / (size - 1)) if dense else None,
                weight_range=WEIGHTS[strength],
                random_state=FIRST_SEED + k,
            )
            for k in range(scale.trials(graphs[size]))
        ]
        wrong = (wrong_edges(cls, simulations) for cls in (fl.LiNGAM, fl.DirectLiNGAM))
        kind = f"{'dense' if dense else 'sparse'}, {strength}, {graphs[size]} graphs"
        yield error_ratio(f"{size} x {rows}, {kind} (our DirectLiNGAM)", *wrong, 1)

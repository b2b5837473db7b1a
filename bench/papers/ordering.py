"""Tables 1 and 2 of Shimizu, Hyvärinen, Hoyer and Kano (2006): right orders per 1000 trials."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import Figure

PUBLISHED = {
    3: {100: 509, 250: 813, 500: 963, 750: 977, 1000: 990},
    15: {1000: 666, 1500: 843, 2000: 928, 2500: 965, 3000: 975},
}
# The text says that the noises' standard deviations are U(0.2, 1). These are powers of that draw.
READINGS = {"as written": 1, "as variances": 0.5, "all equal": 0}


def right_order(size: int, rows: int, power: float, trial: int) -> bool:
    size, rows = scale.shape(size, rows)
    rng = np.random.default_rng([size, rows, trial])
    noise: Any = rng.standard_t(4 + 6 / rng.uniform(2, 6, size), (rows, size))
    noise *= rng.uniform(0.2, 1, size) ** power / noise.std(axis=0)
    weights = np.tril(rng.uniform(0.2, 1, (size, size)) * rng.choice([-1, 1], (size, size)), -1)
    shuffle = rng.permutation(size)
    X = np.linalg.solve(np.eye(size) - weights, noise.T).T[:, shuffle]
    model = fl.ICALiNGAM(trial, ordering="unmixing", pruning=None).fit(X)
    return list(shuffle[model.causal_order_]) == list(range(size))


def run(full: bool) -> Iterator[Figure]:
    trials = scale.trials(250 if full else 50)
    for size, published in PUBLISHED.items():
        for reading, power in READINGS.items():
            shares = [
                np.mean([right_order(size, rows, power, trial) for trial in range(trials)])
                for rows in published
            ]
            yield Figure(
                f"{size} variables, noise sizes {reading}",
                ", ".join(f"{1000 * share:.0f}" for share in shares),
                f"paper: {', '.join(map(str, published.values()))}",
                detail=f"rows {', '.join(map(str, published))}; {trials} trials",
            )

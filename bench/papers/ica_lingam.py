"""Figure 2 and Table 1 of Shimizu et al. (2006)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import Figure

# Percent of pairs wrong, by variables and rows.
TABLE_1 = {(5, 1000): 9.8, (5, 5000): 5.0, (5, 10000): 3.4}
TABLE_1 |= {(10, 1000): 20.0, (10, 5000): 8.9, (10, 10000): 6.8}


def paper_model(rng: np.random.Generator, size: int, rows: int, density: float) -> tuple[Any, Any]:
    """The paper does not give its weights. These are Gaussian, scaled so that each variable's
    parents add up to a standard deviation from 0.5 to 1.5, as its noise has."""
    X = scale.make_lingam(size, rows, density=0, random_state=rng).X
    size = X.shape[1]
    weights = np.tril(rng.random((size, size)) < density, -1) * rng.standard_normal((size, size))
    for i in np.flatnonzero(weights.any(axis=1)):
        weights[i] *= rng.uniform(0.5, 1.5) / (X @ weights[i]).std()
        X[:, i] += X @ weights[i]
    shuffle = rng.permutation(size)
    return X[:, shuffle], weights[np.ix_(shuffle, shuffle)]


def table_1(trials: int) -> Iterator[Figure]:
    for (size, rows), published in TABLE_1.items():
        wrong = 0
        for trial in range(trials):
            rng = np.random.default_rng([size, rows, trial])
            # The densities that the table's counts imply.
            X, truth = paper_model(rng, size, rows, 0.9 if size == 5 else 0.77)
            found = fl.ICALiNGAM(trial, pruning="model_fit").fit(X).adjacency_matrix_
            wrong += fl.metrics.structural_hamming_distance(truth, found)
        percent = 100 * wrong / (trials * size * (size - 1) / 2)
        work, measured = f"Table 1, {size} x {rows}", f"{percent:.1f}% of pairs wrong"
        yield Figure(
            work, measured, f"paper: {published}%", percent <= published, f"{trials} trials"
        )


def figure_2(sizes: list[int]) -> Iterator[Figure]:
    for size in sizes:
        for rows in (200, 1000, 5000):
            true, found = [], []
            for trial, density in enumerate([1, 1, 0.6, 0.4, 0.2]):
                X, truth = paper_model(
                    np.random.default_rng([size, rows, trial]), size, rows, density
                )
                model = fl.ICALiNGAM(trial, 200).fit(X)
                true.extend(truth.ravel())
                found.extend(model.unconstrained_matrix_.ravel())
            yield Figure.scatter(
                f"Figure 2, {size} x {rows}",
                true,
                found,
                "paper: nearer the diagonal with more rows",
            )


def run(full: bool) -> Iterator[Figure]:
    yield from table_1(scale.trials(1000 if full else 100))
    yield from figure_2([3, 5, 10, 20, 100] if full else [3, 5, 10])

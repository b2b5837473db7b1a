"""Simulated tables of 20 variables and 500 rows, clean and spoilt as real ones are."""

from __future__ import annotations

from typing import Any

import numpy as np

from bench import scale

NOISES = {
    "uniform": lambda rng, rows: rng.uniform(-1, 1, rows),
    "laplace": lambda rng, rows: rng.laplace(size=rows),
    "exponential": lambda rng, rows: rng.exponential(size=rows) - 1,
    "student_t": lambda rng, rows: rng.standard_t(4, rows),
}
CONDITIONS = (
    "clean",
    "weak edges",
    "bad cells",
    "bad rows",
    "shared variance",
    "missing cells",
    "Gaussian noise",
    "dense and nearly Gaussian",
    "log-normal",
    "measurement noise",
    "five levels",
)


def _noise(rng: np.random.Generator, condition: str, rows: int) -> Any:
    if condition == "Gaussian noise":
        values = rng.standard_normal(rows)
    elif condition == "dense and nearly Gaussian":
        values = rng.standard_t(12, rows)
    else:
        values = NOISES[rng.choice(list(NOISES))](rng, rows)
    return values * rng.uniform(0.5, 1.5) / values.std()


def simulate(condition: str, seed: int, size: int = 20, rows: int = 500) -> tuple[Any, Any]:
    """A table with standardised columns, and its true weights."""
    size, rows = scale.shape(size, rows)
    rng = np.random.default_rng(seed)
    weights = scale.make_lingam(
        size,
        2,
        density=min(1, (12 if "dense" in condition else 4.4) / (size - 1)),
        weight_range=(0.05, 0.35) if condition == "weak edges" else (0.3, 1.0),
        random_state=seed,
    ).adjacency_matrix
    noise = np.column_stack([_noise(rng, condition, rows) for _ in range(size)])
    if condition == "shared variance":
        noise *= np.exp(0.6 * rng.standard_normal((rows, 1)))
    X = np.linalg.solve(np.eye(size) - weights, noise.T).T
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    if condition == "bad cells":
        errors = rng.uniform(5, 15, X.shape) * rng.choice([-1, 1], X.shape)
        X += errors * (rng.random(X.shape) < 0.01)
    elif condition == "bad rows":
        X[rng.choice(rows, rows // 100, replace=False)] += rng.normal(0, 10, (rows // 100, size))
    elif condition == "missing cells":
        X[rng.random(X.shape) < 0.1] = np.nan
    elif condition == "log-normal":
        X = np.exp(0.7 * X)
    elif condition == "measurement noise":
        X += rng.standard_normal(X.shape) / 3
    elif condition == "five levels":
        X = np.digitize(X, [-1.2, -0.4, 0.4, 1.2]).astype(float)
    return X, weights

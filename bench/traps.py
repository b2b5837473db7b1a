"""Simulated tables on which a search is sure of wrong edges, each with its true weights."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from bench import scale

Case = tuple[Any, Any]


def _table(weights: Any, noise: Any) -> Case:
    return np.linalg.solve(np.eye(len(weights)) - weights, noise.T).T, weights


def _signed(rng: np.random.Generator, low: float, high: float, shape: Any) -> Any:
    return rng.uniform(low, high, shape) * rng.choice([-1, 1], shape)


def modules(count: int, seed: int) -> Case:
    """Among 200 columns, so many sets of 20 in which every pair has an edge."""
    rng, (size, rows) = np.random.default_rng(seed), scale.shape(200, 300)
    module = np.arange(size) // 20
    is_inside = np.equal.outer(module, module) & (module < count)
    weights = np.tril(_signed(rng, 0.2, 0.5, (size, size)) * is_inside, -1)
    return _table(weights, rng.laplace(size=(rows, size)))


def chain(seed: int) -> Case:
    rng, (size, rows) = np.random.default_rng(seed), scale.shape(200, 300)
    return _table(np.diag(_signed(rng, 0.95, 1, size - 1), -1), rng.laplace(size=(rows, size)))


def near_copies(error: float, seed: int) -> Case:
    """Ten columns, and a copy of each of the first three causes with this much relative error."""
    made = scale.make_lingam(10, 1000, random_state=seed)
    first, size = made.causal_order[:3], made.X.shape[1]
    weights = np.pad(made.adjacency_matrix, (0, 3))
    weights[size + np.arange(3), first] = 1
    originals = made.X[:, first]
    errors = np.random.default_rng(seed).laplace(size=originals.shape) * originals.std(axis=0)
    return np.hstack([made.X, originals + error * errors]), weights


def unrelated(law: Callable[[np.random.Generator, Any], Any], seed: int) -> Case:
    size, rows = scale.shape(1000, 100)
    return law(np.random.default_rng(seed), (rows, size)), np.zeros((size, size))


TRAPS: dict[str, Callable[[int], Case]] = {
    "a dense module beside noise": partial(modules, 1),
    "ten dense modules": partial(modules, 10),
    "near copies, 0.1% apart": partial(near_copies, 0.001),
    "near copies, 3% apart": partial(near_copies, 0.03),
    "unrelated columns, t(3)": partial(unrelated, lambda rng, shape: rng.standard_t(3, shape)),
    "unrelated columns, t(2)": partial(unrelated, lambda rng, shape: rng.standard_t(2, shape)),
    "unrelated columns, log-normal": partial(
        unrelated, lambda rng, shape: rng.lognormal(size=shape)
    ),
    "a chain of 200": chain,
}

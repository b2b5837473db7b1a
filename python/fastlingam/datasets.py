"""Simulators that return their data together with the truth."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ._options import check_choice, check_count, seed_from
from ._types import FloatArray, RandomState

__all__ = ["NOISES", "Simulation", "make_lingam"]


def _power(rng: np.random.Generator, size: int) -> FloatArray:
    """Shimizu et al. (2006), section 7.1: flatter or heavier-tailed than a Gaussian, at random."""
    exponent = rng.uniform(0.5, 0.8) if rng.random() < 0.5 else rng.uniform(1.2, 2.0)
    gaussian = rng.standard_normal(size)
    return np.sign(gaussian) * np.abs(gaussian) ** exponent


_SAMPLERS: dict[str, Callable[[np.random.Generator, int], FloatArray]] = {
    "power": _power,
    "uniform": lambda rng, size: rng.uniform(-1, 1, size),
    "laplace": lambda rng, size: rng.laplace(size=size),
    "exponential": lambda rng, size: rng.exponential(size=size) - 1,
    "student_t": lambda rng, size: rng.standard_t(4, size),
    "bimodal": lambda rng, size: rng.choice([-2.0, 2.0], size) + rng.standard_normal(size),
    "gaussian": lambda rng, size: rng.standard_normal(size),
}

#: The kinds of noise. ``"mixed"`` gives each variable one of the non-Gaussian kinds at random.
NOISES = (*_SAMPLERS, "mixed")


@dataclass(frozen=True)
class Simulation:
    """``X = X @ adjacency_matrix.T + intercept + noise``; ``causal_order`` is one valid order."""

    X: FloatArray
    adjacency_matrix: FloatArray
    causal_order: list[int]
    intercept: FloatArray
    noise: FloatArray


def _draw_noise(rng: np.random.Generator, noise: str, n_samples: int, size: int) -> FloatArray:
    check_choice("noise", noise, NOISES)
    non_gaussian = [kind for kind in _SAMPLERS if kind != "gaussian"]
    values = np.empty((n_samples, size), order="F")
    for j in range(size):
        column = _SAMPLERS[rng.choice(non_gaussian) if noise == "mixed" else noise](rng, n_samples)
        values[:, j] = column * (rng.uniform(0.5, 1.5) / column.std())
    return values


def _signed_weights(
    rng: np.random.Generator, weight_range: tuple[float, float], shape: tuple[int, ...]
) -> FloatArray:
    low, high = weight_range
    if not 0 < low <= high < np.inf:
        raise ValueError(
            f"weight_range must be (low, high) with 0 < low <= high; got {weight_range}"
        )
    return rng.uniform(low, high, shape) * rng.choice([-1.0, 1.0], shape)


def _draw_graph(
    rng: np.random.Generator,
    order: Sequence[int],
    density: float | None,
    weight_range: tuple[float, float],
) -> FloatArray:
    size = len(order)
    if density is None:
        density = min(1.0, 4 / max(size - 1, 1))
    if not 0 <= density <= 1:
        raise ValueError(f"density must be between 0 and 1; got {density!r}")
    present = np.tril(rng.random((size, size)) < density, -1)
    weights = np.zeros((size, size))
    weights[np.ix_(order, order)] = np.where(
        present, _signed_weights(rng, weight_range, (size, size)), 0
    )
    return weights


def _propagate(weights: FloatArray, order: Sequence[int], inputs: FloatArray) -> FloatArray:
    values = np.array(inputs, order="F")
    for effect in order:
        for cause in np.flatnonzero(weights[effect]):
            values[:, effect] += weights[effect, cause] * values[:, cause]
    return np.ascontiguousarray(values)


def make_lingam(
    n_variables: int = 5,
    n_samples: int = 1000,
    *,
    noise: str = "power",
    density: float | None = None,
    weight_range: tuple[float, float] = (0.3, 1.0),
    causal_order: Sequence[int] | None = None,
    random_state: RandomState = None,
) -> Simulation:
    """A random acyclic linear model and data from it (Shimizu et al. 2006, section 7.1).

    Each noise has a standard deviation between 0.5 and 1.5, and each intercept is between -2 and 2.

    Args:
        n_variables: The number of columns.
        n_samples: The number of rows.
        noise: One of `NOISES`.
        density: The chance that a pair of variables has an edge. None gives two parents per
            variable on average.
        weight_range: The least and greatest size of a weight. Its sign is random.
        causal_order: The order to follow, for groups that share one. None draws it at random.
        random_state: The seed.
    """
    size = check_count("n_variables", n_variables)
    rng = np.random.default_rng(seed_from(random_state))
    order = [int(v) for v in (rng.permutation(size) if causal_order is None else causal_order)]
    if sorted(order) != list(range(size)):
        raise ValueError(f"causal_order must list each number from 0 to {size - 1} once")
    weights = _draw_graph(rng, order, density, weight_range)
    intercept = rng.uniform(-2, 2, size)
    errors = _draw_noise(rng, noise, check_count("n_samples", n_samples, 2), size)
    values = _propagate(weights, order, errors + intercept)
    return Simulation(values, weights, order, intercept, errors)

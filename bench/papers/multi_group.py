"""Both experiments of Shimizu (2012), section 4."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import Figure

# The paper draws from Bach and Jordan's 18 densities and does not list their parameters. These are
# of the same families: heavy-tailed, flat, skewed, and Gaussian mixtures as (weights, means).
MIXTURES = [
    ([1, 1], [-3.3, 3.3]),
    ([1, 1], [-1.5, 1.5]),
    ([1, 1], [-1.0, 1.0]),
    ([1, 3], [-3.3, 3.3]),
    ([1, 2], [-1.8, 1.2]),
    ([1, 2], [-1.3, 1.0]),
    ([1, 2, 2, 1], [-6, -2, 2, 6]),
    ([1, 2, 2, 1], [-4, -1.2, 1.2, 4]),
    ([1, 2, 2, 1], [-3, -0.8, 0.8, 3]),
    ([1, 1, 2, 1], [-6, -2, 1.5, 6]),
    ([1, 3, 2, 0.5], [-4.5, -1, 1.5, 5]),
    ([1, 2, 2, 1], [-3.2, -0.8, 0.6, 2.4]),
]
MEASURES: dict[str, dict[str, Any]] = {
    "the paper's measure": {"measure": "kernel", "standardize": False},
    "kernel": {"measure": "kernel"},
    "pwling": {"measure": "pwling"},
}
#: The least share of right orders from the joint fit with the paper's measure.
TARGETS = {1: 0.85, 2: 0.8}
PUBLISHED = {
    1: {"joint": (96.6, 0.02), "separate": (44.9, 0.07), "naive": (0.4, 0.51)},
    2: {"joint": (92.1, 0.09), "separate": (43.1, 0.21), "naive": (44.4, 0.33)},
}


def unit_noise(rng: np.random.Generator, rows: int) -> Any:
    kind = rng.integers(18)
    if kind < 12:
        weights, means = MIXTURES[kind]
        values = rng.choice(means, rows, p=np.divide(weights, sum(weights))) + rng.normal(size=rows)
    else:
        values = [
            rng.standard_t(3, rows),
            rng.standard_t(5, rows),
            rng.laplace(size=rows),
            rng.uniform(size=rows),
            rng.exponential(size=rows),
            rng.choice([-3, 3], rows) + rng.laplace(size=rows),
        ][kind - 12]
    return (values - values.mean()) / values.std()


def group(rng: np.random.Generator, order: Any, rows: int) -> tuple[Any, Any]:
    size = len(order)
    present = np.tril(rng.random((size, size)) < size / 2 / (size - 1), -1)
    weights = present * rng.uniform(0.5, 1.5, (size, size)) * rng.choice([-1, 1], (size, size))
    noise = np.array([unit_noise(rng, rows) * np.sqrt(rng.uniform(1, 3)) for _ in order])
    X = np.linalg.solve(np.eye(size) - weights, noise).T + rng.normal(0, 2, size)
    return X[:, order], weights[np.ix_(order, order)]


def variance_order(tables: Any, count: int) -> list[int]:
    """No test of independence at all: take the least residual variance at each step."""
    tables = [X - X.mean(axis=0) for X in tables]
    order: list[int] = []
    for _ in range(count):
        spread = sum(len(X) * np.log(X.var(axis=0) + 1e-300) for X in tables)
        spread[order] = np.inf
        order.append(j := int(np.argmin(spread)))
        tables = [X - np.outer(X[:, j], X[:, j] @ X) / (X[:, j] @ X[:, j]) for X in tables]
    return order


def trial_data(number: int, trial: int) -> tuple[Any, Any, int]:
    """The tables, their true weights, and how many variables to order."""
    size, rows, count = (10, 50, 10) if number == 1 else (40, 10, 5)
    size, count = scale.variables(size), scale.variables(count)
    rng = np.random.default_rng([number, trial])
    order = rng.permutation(size)
    tables, truths = zip(*(group(rng, order, n) for n in [rows] * 5 + [2 * rows] * 5), strict=True)
    return tables, truths, count


def variance_baseline(number: int, trials: int) -> Figure:
    """Variances grow along the order in these data. A measure that keeps the units can use that."""
    right = []
    for trial in range(trials):
        tables, truths, count = trial_data(number, trial)
        order = variance_order(tables, count)
        right += [fl.metrics.is_valid_order(truth, order) for truth in truths]
    work = f"Experiment {number}, by variance alone, joint"
    return Figure(work, f"{np.mean(right):.1%} right orders", detail=f"{trials} trials")


def experiment(number: int, measure: str, trials: int) -> Iterator[Figure]:
    scores: dict[str, list[tuple[bool, float]]] = {method: [] for method in PUBLISHED[number]}
    for trial in range(trials):
        tables, truths, count = trial_data(number, trial)
        options = MEASURES[measure] | {"n_ordered": count, "pruning": None}
        joint = fl.MultiGroupDirectLiNGAM(**options).fit(tables)
        naive = fl.DirectLiNGAM(**options).fit(np.vstack(tables))
        for X, truth, joint_weights in zip(tables, truths, joint.adjacency_matrices_, strict=True):
            separate = fl.DirectLiNGAM(**options).fit(X)
            for method, found, weights in (
                ("joint", joint.causal_order_, joint_weights),
                ("separate", separate.causal_order_, separate.adjacency_matrix_),
                ("naive", naive.causal_order_, naive.adjacency_matrix_),
            ):
                errors = (weights - truth)[np.ix_(found, found)] ** 2
                mean_error = errors.sum() / (count * (count - 1))
                scores[method].append((fl.metrics.is_valid_order(truth, found), mean_error))
    for method, (share, error) in PUBLISHED[number].items():
        right, squared_error = np.mean(scores[method], axis=0)
        has_target = method == "joint" and "standardize" in MEASURES[measure]
        yield Figure(
            f"Experiment {number}, {measure}, {method}",
            f"{right:.1%} right orders, squared error {squared_error:.2f}",
            f"{TARGETS[number]:.0%}; " * has_target + f"paper: {share}%, {error}",
            right >= TARGETS[number] if has_target else None,
            detail=f"{trials} trials",
        )


def by_likelihood_search(trials: int) -> Figure:
    right = []
    for tables, truths, _ in (trial_data(1, trial) for trial in range(trials)):
        order = fl.MultiGroupLiNGAM().fit(tables).causal_order_
        right += [fl.metrics.is_valid_order(truth, order) for truth in truths]
    share, published = np.mean(right), PUBLISHED[1]["joint"][0]
    measured, met = f"{share:.1%} right orders", 100 * share >= published
    return Figure(
        "Experiment 1, MultiGroupLiNGAM", measured, f"{published}%", met, f"{trials} trials"
    )


def run(full: bool) -> Iterator[Figure]:
    trials = scale.trials(100 if full else 10)
    yield by_likelihood_search(scale.trials(100))
    for number in (1, 2):
        for measure in MEASURES:
            yield from experiment(number, measure, trials)
        yield variance_baseline(number, trials)

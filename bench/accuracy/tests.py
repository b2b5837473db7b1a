"""How often each test rejects at the 5% level, with its null true (size) and false (power).

Each row lists its percentages in the order of NOISES.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import Figure

NOISES = ("uniform", "laplace", "exponential", "student_t", "mixed")


def edge_p_values(noise: str, seed: int) -> Iterator[tuple[str, Any, Any]]:
    """Each test's name, its p-values under the null, and those under an alternative."""
    sim = scale.make_lingam(8, 2000, noise=noise, density=0.4, random_state=seed)
    truth = sim.adjacency_matrix
    for name, model in (("regressions", fl.DirectLiNGAM()), ("ICA", fl.ICALiNGAM(seed))):
        p_values = model.fit(sim.X).wald_tests().p_value
        yield f"Wald, {name}", p_values[(truth == 0) & ~np.isnan(p_values)], p_values[truth != 0]
    smaller = truth.copy()
    smaller[tuple(np.argwhere(truth)[:1].T)] = 0
    place = np.argsort(sim.causal_order)
    for method in ("t2", "t3"):
        tests = [fl.stats.fit_test(sim.X, graph, method=method) for graph in (truth, smaller)]
        yield f"Model fit, {method.upper()}", *(test.p_value for test in tests)
    larger = (truth != 0) | (place[:, None] == place + 1)
    if (larger != (truth != 0)).any() and truth.any():
        pairs = (larger, truth), (truth, smaller)
        yield "Difference", *(fl.stats.difference_test(sim.X, *pair).p_value for pair in pairs)

    series = scale.make_var_lingam(8, 1000, noise=noise, random_state=seed)
    p_values = fl.VARLiNGAM().fit(series.X).granger_causality().generalized.p_value
    present = series.adjacency_matrices.any(axis=0)
    yield "Generalised Granger", p_values[~present], p_values[present]


def independence_p_values(noise: str, seed: int) -> Iterator[tuple[str, Any, Any]]:
    for size in map(scale.variables, (2, 5, 10)):
        X = scale.make_lingam(size, 1000, noise=noise, density=0, random_state=seed).X
        X[:, 1] += 0.8 * X[:, 0]
        orders = range(size), [1, 0, *range(2, size)]
        options: dict[str, Any] = {"n_shuffles": 19 * (size > 2), "random_state": seed}
        tests = [fl.stats.independence_test(X, order, **options) for order in orders]
        name = "Direction" if size == 2 else f"Independence, {size} variables"
        yield name, *(test.p_value for test in tests)
    yield "HSIC", *(fl.independence.hsic(X[:200, 0], X[:200, j]).p_value for j in (2, 1))


def run(full: bool) -> Iterator[Figure]:
    trials = scale.trials(400 if full else 100)
    rejections = defaultdict(list)
    for noise in NOISES:
        for seed in range(trials):
            for name, *both in (*edge_p_values(noise, seed), *independence_p_values(noise, seed)):
                for kind, p_values in zip(("size", "power"), both, strict=True):
                    rejections[name, kind, noise].extend(np.atleast_1d(p_values) <= 0.05)
    for name in dict.fromkeys(key[0] for key in rejections):
        sizes, powers = (
            [100 * np.mean(rejections[name, kind, noise]) for noise in NOISES]
            for kind in ("size", "power")
        )
        yield Figure(
            name,
            "size " + ", ".join(f"{size:.1f}" for size in sizes),
            "3 to 8%",
            all(3 <= size <= 8 for size in sizes),
            "power " + ", ".join(f"{power:.0f}" for power in powers),
        )

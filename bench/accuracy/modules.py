"""Dense modules among many other columns, and groups fitted together beside the same apart."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import Figure
from fastlingam.metrics import structural_hamming_distance as wrong_edges

#: The search was tuned on lower seeds.
FIRST_SEED = 300000
MODULE_SIZE = 20
LEAST_FOUND = 0.7
#: The groups, and each one's variables and rows.
GROUP_SHAPES = [(4, 20, 500), (12, 20, 300), (3, 10, 100), (4, 200, 150)]


def with_modules(size: int, count: int, density: float, seed: int) -> tuple[Any, Any]:
    """300 rows and their weights. All pairs in a module have an edge, and `density` of others."""
    size, rows = scale.shape(size, 300)
    count = scale.trials(count)
    rng = np.random.default_rng(seed)
    sizes = rng.uniform(0.3, 1, (size, size)) * (rng.random((size, size)) < density)
    for members in np.array_split(rng.permutation(size)[: count * MODULE_SIZE], count):
        sizes[np.ix_(members, members)] = rng.uniform(0.2, 0.5, (len(members), len(members)))
    weights = np.tril(sizes * rng.choice([-1, 1], sizes.shape), -1)
    return np.linalg.solve(np.eye(size) - weights, rng.laplace(size=(size, rows))).T, weights


def edges_found(work: str, size: int, count: int, density: float, seeds: Sequence[int]) -> Figure:
    true = found = others = 0
    for seed in seeds:
        X, weights = with_modules(size, count, density, seed)
        edges = fl.LiNGAM().fit(X).adjacency_matrix_ != 0
        true += np.count_nonzero(weights)
        found += np.count_nonzero(edges & (weights != 0))
        others += np.count_nonzero(edges & (weights == 0))
    return Figure(
        f"{size} x 300, {work}",
        f"{found / true:.0%} found",
        f"at least {LEAST_FOUND:.0%}",
        bool(found >= LEAST_FOUND * true),
        f"{found} of {true} edges; {others} reversed or false",
    )


def draw_groups(
    groups: int, size: int, rows: int, shared: bool, seed: int
) -> list[tuple[Any, Any]]:
    """Tables with one order, and their weights. `shared` edges have new weights in each."""
    size, rows = scale.shape(size, rows)
    rng = np.random.default_rng(seed)
    sims = [
        fl.datasets.make_lingam(size, rows, causal_order=range(size), random_state=int(own))
        for own in rng.integers(1 << 30, size=groups)
    ]
    cases = []
    for sim in sims:
        edges = (sims[0] if shared else sim).adjacency_matrix != 0
        weights = edges * rng.uniform(0.3, 1, edges.shape) * rng.choice([-1, 1], edges.shape)
        cases.append((np.linalg.solve(np.eye(size) - weights, sim.noise.T).T, weights))
    return cases


def together(groups: int, size: int, rows: int, shared: bool, seeds: Sequence[int]) -> Figure:
    joint = apart = 0
    for seed in seeds:
        cases = draw_groups(groups, size, rows, shared, seed)
        fitted = fl.MultiGroupLiNGAM().fit([X for X, _ in cases]).adjacency_matrices_
        for (X, weights), found in zip(cases, fitted, strict=True):
            joint += wrong_edges(weights, found)
            apart += wrong_edges(weights, fl.LiNGAM().fit(X).adjacency_matrix_)
    limit = apart // 2 if shared else 2 * apart + 5
    return Figure(
        f"{groups} groups of {size} x {rows}, {'the same' if shared else 'their own'} edges",
        f"{joint} wrong",
        f"at most {limit}",
        joint <= limit,
        f"{apart} apart; {len(seeds)} trials",
    )


def run(full: bool) -> Iterator[Figure]:
    seeds = range(FIRST_SEED, FIRST_SEED + scale.trials(10 if full else 3))
    yield edges_found("one module beside noise", 200, 1, 0, seeds)
    yield edges_found("ten modules", 200, 10, 0, seeds)
    yield edges_found("one module within a sparse graph", 200, 1, 0.01, seeds)
    yield edges_found("one module beside noise", 2000, 1, 0, seeds)
    for shape in GROUP_SHAPES:
        yield together(*shape, False, seeds)
    yield together(4, 20, 100, True, seeds)
    yield together(10, 20, 15, True, seeds)

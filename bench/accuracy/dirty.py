"""Dirty and real tables, beside lingam, FLOP and the empty graph."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import lingam
import numpy as np

import fastlingam as fl
from bench import data, scale
from bench.conditions import CONDITIONS, simulate
from bench.harness import Figure, at_most, timed_in_turn
from bench.peers import flop, wrong_pairs

#: The search and its repairs were tuned on lower seeds.
FIRST_SEED = 1000
MANY_ERRORS = "10% of cells off by 5 to 15 deviations"
LIMITS = {
    "clean": 0.5,
    "bad cells": 3,
    "bad rows": 3,
    "shared variance": 4,
    "missing cells": 2,
    "Gaussian noise": 5,
    "dense and nearly Gaussian": 40,
    "log-normal": 4,
    MANY_ERRORS: 12,
}
#: What the release 530ee32 gets on the seeds of --full. None may be worse by over 0.3 or 10%.
RELEASED = {
    "clean": 0.1,
    "weak edges": 8.4,
    "bad cells": 0.7,
    "bad rows": 0.067,
    "shared variance": 0.167,
    "missing cells": 0.867,
    "Gaussian noise": 5.07,
    "dense and nearly Gaussian": 32.6,
    "measurement noise": 14,
    "five levels": 10.1,
}
HEAVY_NOISES = {
    "Student's t with 3 degrees": lambda rng, shape: rng.standard_t(3, shape),
    "Student's t with 2 degrees": lambda rng, shape: rng.standard_t(2, shape),
    "Cauchy": lambda rng, shape: rng.standard_cauchy(shape),
    "log-normal": lambda rng, shape: rng.lognormal(size=shape),
}


def complete(X: Any) -> Any:
    """The peers take no missing cell, so they get the column's mean."""
    return np.where(np.isnan(X), np.nanmean(X, axis=0), X)


METHODS = {
    "ours": lambda X: fl.LiNGAM(missing="impute").fit(X).adjacency_matrix_,
    "robust=False": lambda X: fl.LiNGAM(robust=False).fit(complete(X)).adjacency_matrix_,
    "lingam": lambda X: lingam.DirectLiNGAM().fit(complete(X)).adjacency_matrix_,
    "FLOP": lambda X: flop(complete(X), restarts=20),
    "empty graph": lambda X: np.zeros((X.shape[1], X.shape[1])),
}


def compared(work: str, cases: list[tuple[Any, Any]], limit: float | None) -> Figure:
    wrong = {
        name: float(np.mean([wrong_pairs(truth, method(X) != 0) for X, truth in cases]))
        for name, method in METHODS.items()
    }
    ours = wrong.pop("ours")
    detail = "; ".join(f"{name} {value:.1f}" for name, value in wrong.items())
    if work == "weak edges":
        limit = round(wrong["robust=False"], 2)
    if limit is None:
        return Figure(work, f"{ours:.3g} wrong", detail=detail)
    return at_most(work, ours, limit, detail, " wrong")


def limit_for(condition: str, full: bool) -> float | None:
    limits = [LIMITS[condition]] if condition in LIMITS else []
    if full and condition in RELEASED:
        limits.append(round(max(RELEASED[condition] + 0.3, 1.1 * RELEASED[condition]), 2))
    return min(limits, default=None)


def with_many_errors(seed: int) -> tuple[Any, Any]:
    (X, weights), rng = simulate("clean", seed), np.random.default_rng([1, seed])
    errors = rng.uniform(5, 15, X.shape) * rng.choice([-1, 1], X.shape)
    return X + errors * (rng.random(X.shape) < 0.1), weights


def edges_in_draws(count: int) -> Figure:
    drawn = fitted = 0.0
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        X, _ = simulate("Gaussian noise", seed)
        model = fl.LiNGAM(random_state=seed).fit(X)
        fitted += len(model.edges())
        drawn += np.count_nonzero(model.bootstrap(X, 10).adjacency_matrices_) / 10
    return at_most("edges in a draw over those in the fit, Gaussian noise", drawn / fitted, 1.2)


def needless_repairs(count: int) -> Iterator[Figure]:
    for noise in (*fl.datasets.NOISES, *HEAVY_NOISES):
        repaired = 0
        for seed in range(FIRST_SEED, FIRST_SEED + count):
            drawn = HEAVY_NOISES.get(noise)
            sim = scale.make_lingam(20, 500, noise="power" if drawn else noise, random_state=seed)
            X = sim.X
            if drawn:
                errors = drawn(np.random.default_rng(seed), X.T.shape)
                X = np.linalg.solve(np.eye(len(errors)) - sim.adjacency_matrix, errors).T
            repaired += bool(fl.LiNGAM().fit(X).to_dict()["repairs"])
        yield at_most(f"clean tables repaired, {noise}", 100 * repaired / count, 5, unit="%")


def real_sets() -> Iterator[Figure]:
    if not data.find("sachs/all.csv"):
        return

    def case(name: str) -> tuple[Any, Any]:
        X = data.table(f"{name}.csv")
        return X.to_numpy(dtype=float), data.adjacency(f"{name}_truth.csv", X.columns)

    for name, limit in ("syntren_1", 35), ("assembly", 439):
        yield compared(name, [case(f"graphs/{name}")], limit)
    loops = [name.removesuffix("_truth.csv") for name in data.find("loops/*_truth.csv")]
    yield compared("fMRI with loops", list(map(case, [*loops, "graphs/feedback_network1"])), 4.5)
    tables = data.groups("sachs/all.csv", "condition")
    truth = data.adjacency("sachs/truth.csv", tables[0].columns)
    yield compared("Sachs, each condition", [(X.to_numpy(), truth) for X in tables], 17)
    ours, theirs = (
        wrong_pairs(
            truth, np.mean(np.array(model.fit(tables).adjacency_matrices_) != 0, axis=0) > 0.5
        )
        for model in (fl.MultiGroupLiNGAM(), lingam.MultiGroupDirectLiNGAM())
    )
    detail = f"lingam {theirs:.0f}; empty graph {truth.sum()}"
    yield at_most("Sachs as groups, edges in most of them", ours, 15, detail, " wrong")


def cost_of_checking(full: bool) -> Iterator[Figure]:
    for size, rows in [(5, 1000), (20, 500), (100, 1000), (200, 100)] + [(1000, 500)] * full:
        X = scale.make_lingam(size, rows, random_state=FIRST_SEED).X
        models = fl.LiNGAM(), fl.LiNGAM(robust=False)
        checked, plain = timed_in_turn([lambda m=m, X=X: m.fit(X) for m in models], 3)
        work = f"time on a clean table of {size} x {rows}, over that with robust=False"
        yield at_most(work, checked.seconds / plain.seconds, 1.3)


def run(full: bool) -> Iterator[Figure]:
    seeds = range(FIRST_SEED, FIRST_SEED + scale.trials(30 if full else 10))
    for condition in CONDITIONS:
        cases = [simulate(condition, seed) for seed in seeds]
        yield compared(condition, cases, limit_for(condition, full))
    yield compared(MANY_ERRORS, list(map(with_many_errors, seeds)), LIMITS[MANY_ERRORS])
    yield edges_in_draws(scale.trials(10 if full else 3))
    yield from needless_repairs(scale.trials(100 if full else 40))
    yield from real_sets()
    yield from cost_of_checking(full)

"""Whether the intervals of effects cover, and whether a known direction gets its verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm

import fastlingam as fl
from bench import data, scale
from bench.harness import FIVE_NOISES, Figure

FIRST_SEED = 1000
SIZES = (0, 0.15, 0.25, 0.5)
COVARIATES = list("abcdef")
TIERS = fl.PriorKnowledge(tiers=[COVARIATES, ["t"], ["y"]])


def trial(size: float, seed: int, confounding: float = 0, clusters: int = 0) -> tuple[Any, Any]:
    """500 rows, in which a flag t adds `size` to y; and each row's cluster, or None."""
    rng, rows = np.random.default_rng([4413, seed]), 500
    X = pd.DataFrame(rng.laplace(size=(rows, 6)), columns=COVARIATES)
    labels, shared = np.arange(rows) % (clusters or rows), confounding * X.sum(axis=1)
    X["t"] = (shared + rng.logistic(size=rows)[labels] > 0).astype(float)
    levels = rng.normal(size=rows)[labels] * bool(clusters)
    X["y"] = size * X.t + 0.5 * X.a + shared + levels + rng.laplace(size=rows)
    return X, labels if clusters else None


def regression(X: Any, held: Any, labels: Any = None) -> Any:
    model = sm.OLS(X.y, sm.add_constant(X[["t", *held]]))
    if labels is None:
        return model.fit(cov_type="HC2")
    return model.fit(cov_type="cluster", cov_kwds={"groups": labels})


def intervals(name: str, seeds: range, least: float, known: Any, **how: Any) -> Iterator[Figure]:
    """An answer that is NaN counts as a miss."""
    gap = 0.0
    for size in SIZES:
        hits, widths = [], []
        for seed in seeds:
            X, labels = trial(size, seed, **how)
            found = (
                fl.LiNGAM(prior_knowledge=known)
                .fit(X)
                .estimate_effect(X, "t", "y", clusters=labels)
            )
            hits.append(found.lower <= size <= found.upper)
            if found.basis:
                limits = regression(X, COVARIATES, labels).conf_int().loc["t"]
                widths.append((found.upper - found.lower) / (limits[1] - limits[0]))
            if found.basis and "error" not in found.reason:
                error = regression(X, found.adjusted_for, labels).bse["t"]
                gap = max(gap, abs(found.standard_error / error - 1))
        rate, width = np.mean(hits), np.mean(widths)
        yield Figure(
            f"{name}, an effect of {size}: intervals that cover; width over a regression's",
            f"{rate:.1%}; {width:.2f}x",
            f"at least {least:.0%}; at most 1.2x",
            bool(rate >= least and width <= 1.2),
            f"{len(hits)} seeds, {len(hits) - len(widths)} with no figure",
        )
    yield Figure(f"{name}: errors beside statsmodels'", f"within {gap:.0e}", "1e-9", gap <= 1e-9)


def job_training() -> Iterator[Figure]:
    if not data.exists("trials/nsw.csv"):
        return
    X = data.read("trials/nsw.csv")
    model = fl.LiNGAM(prior_knowledge=fl.PriorKnowledge(randomized=["treat"])).fit(X)
    found = model.estimate_effect(X, "treat", "re78")
    yield Figure(
        "trials/nsw, the effect of the training on earnings",
        f"{found.estimate:.0f} ({found.lower:.0f} to {found.upper:.0f})",
        "within 300 of 1794, and above 0",
        abs(found.estimate - 1794) <= 300 and found.lower > 0,
    )


def yes_or_no(rng: np.random.Generator) -> Any:
    flag = rng.random(1000) < 0.5
    return np.column_stack([flag, rng.random(1000) < 0.1 + 0.3 * flag]).astype(float)


def slight_curve(rng: np.random.Generator) -> Any:
    x = rng.uniform(-2, 2, scale.shape(2, 50_000)[1])
    return np.column_stack([x, x + 0.05 * x**2 + rng.uniform(-1, 1, len(x))])


def supported(
    work: str, table: Callable[[np.random.Generator], Any], seeds: range, known: Any
) -> Figure:
    hits = []
    for seed in seeds:
        edges = (
            fl.LiNGAM(prior_knowledge=known)
            .fit(table(np.random.default_rng(seed)))
            .to_dict()["edges"]
        )
        hits.append([(own["cause"], own["verdict"]) for own in edges] == [("x0", "supported")])
    rate = float(np.mean(hits))
    return Figure(work, f"{rate:.1%}", "supported in 95%", rate >= 0.95, f"{len(hits)} seeds")


def in_whole_graphs(seeds: range) -> Figure:
    covered, size = [], scale.variables(8)
    for seed in seeds:
        noise = FIVE_NOISES[seed % 5]
        sim = scale.make_lingam(size, 500, noise=noise, density=0.4, random_state=seed)
        truth = np.linalg.inv(np.eye(size) - sim.adjacency_matrix) - np.eye(size)
        model = fl.LiNGAM(random_state=seed).fit(sim.X)
        limits = np.zeros((2, size, size))
        for own in model.to_dict(sim.X, bootstrap=model.bootstrap(sim.X, 200), effects=range(size))[
            "effects"
        ]:
            limits[:, int(own["effect"][1:]), int(own["cause"][1:])] = np.array(
                [own["lower"], own["upper"]], float
            )
        covered.extend(((limits[0] <= truth) & (truth <= limits[1]))[np.abs(truth) > 1e-9])
    rate, work = np.mean(covered), "95% intervals that cover a true total effect, 8 x 500"
    return Figure(work, f"{rate:.1%}", "92 to 98%", 0.92 <= rate <= 0.98, f"{len(covered)} effects")


def run(full: bool) -> Iterator[Figure]:
    def seeds(quick: int, many: int) -> range:
        return range(FIRST_SEED, FIRST_SEED + scale.trials(many if full else quick))

    yield from intervals("Tiers", seeds(200, 400), 0.92, TIERS)
    yield from intervals("Six weak confounders", seeds(200, 400), 0.9, TIERS, confounding=0.1)
    yield from intervals("No tiers", seeds(200, 400), 0.9, None)
    yield from intervals("40 clusters", seeds(200, 400), 0.9, TIERS, clusters=40)
    yield from job_training()
    flag = "A randomized flag raises a yes/no outcome from 10% to 40%, 1000 rows"
    yield supported(flag, yes_or_no, seeds(100, 400), fl.PriorKnowledge(randomized=[0]))
    yield supported("y = x + 0.05 x² + e, 50000 rows", slight_curve, seeds(20, 100), None)
    yield in_whole_graphs(seeds(25, 100))

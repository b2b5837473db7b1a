"""How often each verdict is right, what verdicts cost, and false alarms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import binom

import fastlingam as fl
from bench import data, scale
from bench.compare.real_sets import RealSet, real_sets
from bench.compare.truths import Graph
from bench.conditions import CONDITIONS, simulate
from bench.harness import Figure, at_most, duration, timed_in_turn
from bench.traps import TRAPS, Case
from fastlingam.stats._edges import weight_errors
from fastlingam.stats._verdicts import judge

DRAWS = 20
LEAST_SUPPORTED = {"clean": 0.85, "Gaussian noise": 0.5, "measurement noise": 0.5}
FIRST_SEED = 1000
LEVELS = {"autocorrelation": 0.01, "dependent_noise": 0.005}
ODD_SHAPES = [(5, 33), (10, 101), (10, 500), (6, 2049), (23, 150)]
FLAGS_AND_COUNTS: dict[str, Callable[[np.random.Generator, Any], Any]] = {
    "even flags": lambda rng, shape: rng.random(shape) < 0.5,
    "rare flags": lambda rng, shape: rng.random(shape) < 0.05,
    "Poisson(0.05)": lambda rng, shape: rng.poisson(0.05, shape),
    "Poisson(1)": lambda rng, shape: rng.poisson(1, shape),
    "negative binomial": lambda rng, shape: rng.negative_binomial(0.3, 0.1, shape),
}


def tally(model: Any, X: Any, truth: data.Edges, draws: int) -> Counter[str]:
    """The truths give no lags, so an effect at any lag is right, and one's own past is left out."""
    record = model.to_dict(X, bootstrap=model.bootstrap(X, draws) if draws else None)
    place = {name: k for k, name in enumerate(record["variables"])}
    counts = Counter(tables=1)
    for edge in record["edges"]:
        pair, verdict = (place[edge["cause"]], place[edge["effect"]]), edge["verdict"]
        if pair[0] != pair[1]:
            counts.update(["all", verdict])
            counts["wrong"] += verdict == "supported" and pair not in truth
            counts["true links"] += verdict != "doubtful" and bool({pair, pair[::-1]} & truth)
    return counts


def share(counts: Counter[str], kind: str) -> float:
    return counts[kind] / max(1, counts["all"])


def at_least(work: str, value: float, least: float) -> Figure:
    return Figure(work, f"{value:.1%}", f"at least {least:.0%}", value >= least)


def wrong_of_supported(name: str, counts: Counter[str], has_target: bool = False) -> Figure:
    wrong, supported = counts["wrong"], counts["supported"]
    shares = ", ".join(
        f"{share(counts, verdict):.0%} {verdict}"
        for verdict in ("supported", "direction_open", "doubtful")
    )
    figure = Figure(f"{name}: supported edges that are wrong", f"{wrong} of {supported}")
    figure.detail = f"{counts['tables']} tables, {counts['all']} edges, {shares}"
    if has_target:
        figure.target = "at most 10%, or two a table"
        figure.met = wrong <= max(0.1 * supported, 2 * counts["tables"])
    return figure


def simulated(
    case: Callable[[int], Case], seeds: Iterable[int], make: Any = fl.LiNGAM, draws: int = 0
) -> Counter[str]:
    counts: Counter[str] = Counter()
    for seed in seeds:
        X, weights = case(seed)
        truth = {(j, i) for i, j in np.argwhere(weights).tolist()}
        counts += tally(make(random_state=seed).fit(X), X, truth, draws)
    return counts


def conditions(seeds: range, draws: int) -> Iterator[Figure]:
    for condition in CONDITIONS:
        make = partial(fl.LiNGAM, missing="impute" if condition == "missing cells" else "error")
        counts = simulated(partial(simulate, condition), seeds, make, draws)
        name = f"{condition}, {draws} draws" if draws else condition
        yield wrong_of_supported(name, counts, not draws)
        if (least := LEAST_SUPPORTED.get(condition)) and (draws or condition == "clean"):
            yield at_least(f"{name}: supported", share(counts, "supported"), least)


def traps(seeds: range) -> Iterator[Figure]:
    for name, case in TRAPS.items():
        yield wrong_of_supported(name, simulated(case, seeds), True)

    def wide(seed: int) -> Case:
        made = scale.make_lingam(1000, 300, random_state=seed)
        return made.X, made.adjacency_matrix

    counts = simulated(wide, seeds)
    yield wrong_of_supported("clean, 1000 x 300", counts)
    yield at_least("clean, 1000 x 300: supported", share(counts, "supported"), 0.8)


def other_fits(seeds: range) -> Iterator[Figure]:
    plain = partial(fl.LiNGAM, robust=False)
    counts = simulated(partial(simulate, "bad cells"), seeds, plain, DRAWS)
    yield wrong_of_supported(f"bad cells, not repaired, {DRAWS} draws", counts)
    for condition in LEAST_SUPPORTED:
        counts = simulated(partial(simulate, condition), seeds, fl.DirectLiNGAM, DRAWS)
        yield wrong_of_supported(f"{condition}, DirectLiNGAM, {DRAWS} draws", counts)


def real_tables() -> Iterator[Figure]:
    """Those with a whole truth."""

    def over(real_set: RealSet, draws: int) -> Counter[str]:
        counts: Counter[str] = Counter()
        for X, truth in real_set.cases:
            assert isinstance(truth, Graph)
            counts += tally(real_set.method(X), X, truth.edges, draws)
        return counts

    for real_set in real_sets():
        if type(real_set.cases[0][1]) is not Graph:
            continue
        yield wrong_of_supported(real_set.name, over(real_set, 0), True)
        if real_set.name.startswith("sachs") and len(real_set.cases) > 1:
            counts = over(real_set, DRAWS)
            links, name = counts["all"] - counts["doubtful"], f"Sachs, {DRAWS} draws"
            yield at_least(f"{name}: not doubtful", 1 - share(counts, "doubtful"), 0.6)
            yield at_least(
                f"{name}: true links among those", counts["true links"] / max(1, links), 0.8
            )


def false_alarms(trials: int) -> Iterator[Figure]:
    """The rows are independent and so are the columns, at sizes that fill no block."""
    for name, law in FLAGS_AND_COUNTS.items():
        alarms: Counter[str] = Counter()
        for trial in range(trials):
            size, rows = scale.shape(*ODD_SHAPES[trial % len(ODD_SHAPES)])
            X = law(np.random.default_rng(FIRST_SEED + trial), (rows, size)).astype(float)
            X = np.unique(X[:, X.std(axis=0) > 0], axis=1)
            # Rare flags can add up to each other, or leave too few columns.
            with suppress(ValueError):
                alarms.update(["tables", *{own.kind for own in fl.LiNGAM().fit(X).diagnose(X)}])
        tables = alarms["tables"]
        for kind, level in LEVELS.items():
            is_met = bool(alarms[kind] <= binom.ppf(0.999, tables, level))
            measured, target = f"{alarms[kind]} of {tables}", f"{level:.1%}, within chance"
            yield Figure(f"{name}: false alarms of {kind}", measured, target, is_met)


def cost(size: int, rows: int) -> Figure:
    """The checks against the data count here, though the fit has run them too."""
    X = scale.make_lingam(size, rows, density=min(0.5, 3 / size), random_state=0).X
    model = fl.LiNGAM(random_state=0).fit(X)
    draws, tables = model.bootstrap(X, 5), model._tables_like_the_fit(X)

    def verdicts() -> None:
        model._check_edges(tables)
        fitted, (equations,) = model._fitted, model._fitted.groups
        errors = weight_errors(fitted, equations, model._resources())
        judge(fitted, equations, errors, draws._draws.shares())

    works = [verdicts, lambda: fl.LiNGAM().fit(X), lambda: model.to_dict(bootstrap=draws)]
    ours, fit, record = (own.seconds for own in timed_in_turn(works, 3))
    detail = f"{duration(ours)} against {duration(fit)}; the whole record takes {duration(record)}"
    return at_most(f"All verdicts beside the fit, {size} x {rows}", ours / fit, 1, detail)


def run(full: bool) -> Iterator[Figure]:
    def seeds(quick: int, many: int) -> range:
        return range(FIRST_SEED, FIRST_SEED + scale.trials(many if full else quick))

    yield from conditions(seeds(10, 30), 0)
    yield from traps(seeds(3, 10))
    yield from real_tables()
    yield from false_alarms(len(seeds(1000, 5000)))
    yield from conditions(seeds(10, 30), DRAWS)
    yield from other_fits(seeds(10, 30))
    sizes = [(5, 200), (20, 500), (10, 100_000), (200, 2000), (2000, 200)]
    yield from (cost(*size) for size in sizes + [(1000, 5000), (10_000, 200)] * full)

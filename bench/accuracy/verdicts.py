"""How often each verdict is right, what the verdicts cost, and the intervals of total effects."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

import fastlingam as fl
from bench import data, scale
from bench.conditions import CONDITIONS, simulate
from bench.harness import FIVE_NOISES, Figure, at_most, duration, timed_in_turn
from fastlingam.stats._edges import weight_errors
from fastlingam.stats._verdicts import judge

DRAWS = 20
LEAST_SUPPORTED = {"clean": 0.85, "Gaussian noise": 0.5, "measurement noise": 0.5}
FIRST_SEED = 1000
Pairs = set[tuple[str, str]]


def tally(model: Any, X: Any, truth: Pairs, draws: int = DRAWS) -> Counter[str]:
    """The truths give no lags, so an effect at any lag is right, and one's own past is left out."""
    record = model.fit(X).to_dict(X, bootstrap=model.bootstrap(X, draws) if draws else None)
    counts: Counter[str] = Counter()
    for edge in record["edges"]:
        pair, verdict = (edge["cause"], edge["effect"]), edge["verdict"]
        if pair[0] != pair[1]:
            counts.update(["all", verdict])
            counts["wrong"] += verdict == "supported" and pair not in truth
            counts["true links"] += verdict != "doubtful" and bool({pair, pair[::-1]} & truth)
    return counts


def share(counts: Counter[str], kind: str) -> float:
    return counts[kind] / max(1, counts["all"])


def at_least(work: str, value: float, least: float) -> Figure:
    return Figure(work, f"{value:.1%}", f"at least {least:.0%}", value >= least)


def supported_and_wrong(name: str, counts: Counter[str], has_target: bool = True) -> Figure:
    shares = ", ".join(
        f"{share(counts, verdict):.0%} {verdict}"
        for verdict in ("supported", "direction_open", "doubtful")
    )
    work, detail = f"{name}: supported and wrong", f"of {counts['all']} edges, {shares}"
    figure = at_most(work, 100 * share(counts, "wrong"), 3, detail, "%")
    return figure if has_target else Figure(work, figure.measured, detail=detail)


def simulated(condition: str, seeds: Iterable[int], make: Any, draws: int = DRAWS) -> Counter[str]:
    counts: Counter[str] = Counter()
    for seed in seeds:
        X, weights = simulate(condition, seed)
        truth = {(f"x{j}", f"x{i}") for i, j in np.argwhere(weights)}
        counts += tally(make(random_state=seed), X, truth, draws)
    return counts


def simulations(seeds: range) -> Iterator[Figure]:
    for condition in CONDITIONS:
        missing = "impute" if condition == "missing cells" else "error"
        counts = simulated(condition, seeds, partial(fl.LiNGAM, missing=missing))
        if least := LEAST_SUPPORTED.get(condition):
            yield at_least(f"{condition}: supported", share(counts, "supported"), least)
        yield supported_and_wrong(condition, counts)
    counts = simulated("bad cells", seeds, partial(fl.LiNGAM, robust=False))
    yield supported_and_wrong("bad cells, not repaired", counts)
    for condition in LEAST_SUPPORTED:
        counts = simulated(condition, seeds, fl.LiNGAM, 0)
        yield supported_and_wrong(f"{condition}, no bootstrap", counts, False)
        counts = simulated(condition, seeds, fl.DirectLiNGAM)
        yield supported_and_wrong(f"{condition}, DirectLiNGAM", counts, False)


def real_sets() -> Iterator[Figure]:
    def over(tables: list[Any], truth: str, make: Any = fl.LiNGAM) -> Counter[str]:
        names = tables[0].columns
        pairs = {(names[cause], names[effect]) for cause, effect in data.edges(truth, names)}
        return sum((tally(make(random_state=0), X, pairs) for X in tables), Counter())

    if not data.find("sachs/all.csv"):
        return
    counts = over(data.groups("sachs/all.csv", "condition"), "sachs/truth.csv")
    links = counts["all"] - counts["doubtful"]
    yield supported_and_wrong("Sachs, nine conditions", counts)
    yield at_least("Sachs: not doubtful", 1 - share(counts, "doubtful"), 0.6)
    yield at_least("Sachs: true links among those", counts["true links"] / max(1, links), 0.8)
    fmri, truth = "netsim/sim2.csv", "netsim/sim2_truth.csv"
    yield supported_and_wrong("NetSim, pooled", over([data.pooled(fmri, "subject")], truth))
    yield supported_and_wrong("NetSim, each subject", over(data.groups(fmri, "subject"), truth))
    for name in (
        "graphs/assembly",
        "graphs/feedback_network1",
        "graphs/syntren_1",
        "highdim/dream4_1",
    ):
        yield supported_and_wrong(name, over([data.table(f"{name}.csv")], f"{name}_truth.csv"))
    series = partial(fl.VARLiNGAM, 2, lingam_model=fl.LiNGAM(), pruning="stepwise")
    for name in ("timeseries/rivers", "timeseries/it_storm", "timeseries/it_antivirus"):
        counts = over([data.table(f"{name}.csv")], f"{name}_truth.csv", series)
        yield supported_and_wrong(name, counts)


def coverage(seeds: range) -> Figure:
    covered, size = [], scale.variables(8)
    for seed in seeds:
        noise = FIVE_NOISES[seed % 5]
        sim = scale.make_lingam(size, 500, noise=noise, density=0.4, random_state=seed)
        truth = np.linalg.inv(np.eye(size) - sim.adjacency_matrix) - np.eye(size)
        model = fl.LiNGAM(random_state=seed).fit(sim.X)
        limits = np.zeros((2, size, size))
        for own in model.to_dict(bootstrap=model.bootstrap(sim.X, 200), effects=range(size))[
            "effects"
        ]:
            limits[:, int(own["effect"][1:]), int(own["cause"][1:])] = own["lower"], own["upper"]
        covered.extend(((limits[0] <= truth) & (truth <= limits[1]))[np.abs(truth) > 1e-9])
    rate, work = np.mean(covered), "95% intervals that cover a true total effect, 8 x 500"
    return Figure(work, f"{rate:.1%}", "92 to 98%", 0.92 <= rate <= 0.98, f"{len(covered)} effects")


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
    yield from simulations(range(FIRST_SEED, FIRST_SEED + scale.trials(30 if full else 10)))
    yield from real_sets()
    yield coverage(range(FIRST_SEED, FIRST_SEED + scale.trials(100 if full else 25)))
    sizes = [(5, 200), (20, 500), (10, 100_000), (200, 2000), (2000, 200)]
    yield from (cost(*size) for size in sizes + [(1000, 5000), (10_000, 200)] * full)

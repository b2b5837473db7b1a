"""Hidden common causes: simulated, and made by hiding columns of real tables."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import lingam
import numpy as np

import fastlingam as fl
from bench import data, scale
from bench.harness import Figure, at_most, speedup, timed, timed_in_turn, timed_peer
from fastlingam.metrics import structural_hamming_distance as wrong_pairs

#: The search was tuned on lower seeds.
FIRST_SEED = 1000
NOISES = ("power", "uniform", "laplace", "exponential", "student_t", "mixed")
ESTIMATORS = fl.ConfoundedLiNGAM, fl.LiNGAM, fl.RCD, fl.BottomUpParceLiNGAM


def simulated(size: int, rows: int, hidden: int, count: int, noise: str = "power") -> list[Any]:
    """With one and a half measured parents per variable."""
    options: dict[str, Any] = {"noise": noise, "density": 3 / (size - 1), "n_hidden": hidden}
    seeds = range(FIRST_SEED, FIRST_SEED + scale.trials(count))
    return [scale.make_lingam(size, rows, random_state=seed, **options) for seed in seeds]


def against_lingam(size: int, hidden: int, count: int, noise: str) -> Figure:
    sims = simulated(size, 2000, hidden, count, noise)
    ours, plain, *published = (
        np.mean([wrong_pairs(s.adjacency_matrix, kind().fit(s.X).adjacency_matrix_) for s in sims])
        for kind in ESTIMATORS
    )
    detail = f"{ours:.1f} against {plain:.1f}; RCD {published[0]:.0f}; Parce {published[1]:.0f}"
    work = f"{size} x 2000, {hidden} hidden causes, {noise}: share of LiNGAM's wrong pairs"
    return at_most(work, 100 * ours / plain, 33.3, detail, "%")


def false_pairs(count: int, noise: str) -> Figure:
    fits = (fl.ConfoundedLiNGAM().fit(sim.X) for sim in simulated(20, 2000, 0, count, noise))
    mean = np.mean([len(fit.confounded_pairs()) for fit in fits])
    return at_most(f"20 x 2000, no hidden cause, {noise}: confounded pairs", mean, 0.3, unit="")


def search_time(size: int, count: int) -> Figure:
    tables = [sim.X for sim in simulated(size, 2000, size // 5, count)]
    works = [lambda kind=kind: [kind().fit(X) for X in tables] for kind in ESTIMATORS[:2]]
    ours, plain = timed_in_turn(works, 3)
    detail = f"{ours.seconds / count:.2f} s against {plain.seconds / count:.2f} s"
    work = f"ConfoundedLiNGAM, {size} x 2000, time over LiNGAM's"
    return at_most(work, ours.seconds / plain.seconds, 10, detail)


def published_speed(name: str, count: int) -> Figure:
    tables = [sim.X for sim in simulated(10, 1000, 2, count)]

    def fit_all(library: Any, some: list[Any]) -> list[Any]:
        return [getattr(library, name)().fit(X).adjacency_matrix_ for X in some]

    ours = timed(lambda: fit_all(fl, tables))
    peer = timed_peer(lambda: fit_all(lingam, tables), lambda: fit_all(lingam, [tables[0][:, :3]]))
    same = np.allclose(ours.result, peer.result, equal_nan=True)
    work = f"{name}, {count} tables of 10 x 1000"
    return speedup(work, ours, peer, 200, "same graphs" if same else "OTHER graphs")


def without_column(truth: Any, hidden: int) -> Any:
    """Its causes become causes of its effects, and those effects are confounded."""
    graph = (truth | np.outer(truth[:, hidden], truth[hidden])).astype(float)
    for i, j in itertools.permutations(np.flatnonzero(truth[:, hidden]), 2):
        graph[i, j] = np.nan
    return np.delete(np.delete(graph, hidden, axis=0), hidden, axis=1)


def hiding_columns(name: str, table: Any, edges: str) -> Figure:
    """Each variable with several effects is hidden in turn."""
    truth = data.adjacency(edges, table.columns)
    hubs = np.flatnonzero(truth.sum(axis=0) > 1)
    cases = [(np.delete(table.to_numpy(), j, axis=1), without_column(truth, j)) for j in hubs]
    scores = []
    for kind in ESTIMATORS:
        pairs = [(graph, kind().fit(X).adjacency_matrix_) for X, graph in cases]
        right, claimed = (
            sum(np.sum(np.isnan(b) & (np.isnan(a) | every)) for a, b in pairs) // 2
            for every in (False, True)
        )
        wrong = np.mean([wrong_pairs(*pair) for pair in pairs])
        scores.append(f"{wrong:.1f} wrong ({right} of its {claimed} confounded pairs true)")
    true = sum(np.isnan(graph).sum() for _, graph in cases) // 2
    empty = np.mean([wrong_pairs(graph, np.zeros_like(graph)) for _, graph in cases])
    others = [
        f"{kind.__name__} {own}" for kind, own in zip(ESTIMATORS[1:], scores[1:], strict=True)
    ]
    work = f"{name}, {len(hubs)} variables hidden in turn, with {true} confounded pairs in all"
    return Figure(work, scores[0], detail="; ".join([*others, f"empty graph {empty:.1f}"]))


def run(full: bool) -> Iterator[Figure]:
    for noise in NOISES:
        yield against_lingam(20, 4, 20 if full else 5, noise)
    for noise in NOISES if full else NOISES[:1]:
        yield against_lingam(50, 10, 5 if full else 2, noise)
    for noise in NOISES:
        yield false_pairs(30 if full else 10, noise)
    yield search_time(50, 4)
    if full:
        yield search_time(500, 1)
    for name in ("RCD", "BottomUpParceLiNGAM"):
        yield published_speed(name, 3 if full else 1)
    for file in data.find("netsim/sim2.csv"):
        yield hiding_columns("NetSim", data.pooled(file, "subject"), "netsim/sim2_truth.csv")
    for file in data.find("sachs/all.csv"):
        first = data.groups(file, "condition")[0]
        yield hiding_columns("Sachs, first condition", first, "sachs/truth.csv")

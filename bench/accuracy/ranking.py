"""`rank_edges` beside CLR, a tree ensemble and LiNGAM, for accuracy and for time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri
from scipy.stats import rankdata, zscore
from threadpoolctl import threadpool_limits

import fastlingam as fl
from bench import data, scale
from bench.harness import Figure, duration, speedup, timed, timed_in_turn
from fastlingam.metrics import average_precision, early_precision

#: Each set's table, its list of regulators if it has one, and the target for the AUPR.
SETS = {
    "genes/subtilis": ("genes/subtilis.csv.gz", "genes/subtilis_regulators.txt", 0.16),
    "genes/sergio": ("genes/sergio.csv", None, 0.35),
    "highdim/dream4_1": ("highdim/dream4_1.csv", None, None),
    "graphs/syntren_1": ("graphs/syntren_1.csv", None, None),
}
_BLOCK = 1000


def ours(X: Any, causes: Any) -> Any:
    """As for the others, entry [i, j] is the score of j as a cause of i."""
    ranking = fl.rank_edges(X, regulators=causes, top=None)
    scores = np.zeros((X.shape[1],) * 2)
    scores[ranking.effect, ranking.cause] = ranking.score
    return scores


def clr(X: Any, causes: Any) -> Any:
    """Faith et al. (2007), with the mutual information of Gaussian variables."""
    information = -np.log1p(-(np.corrcoef(X, rowvar=False).clip(-0.9999, 0.9999) ** 2)) / 2
    np.fill_diagonal(information, 0)
    above = zscore(information, axis=1).clip(0)
    return np.hypot(above, above.T)


def trees(X: Any, causes: Any, effects: Any, count: int) -> Any:
    """GENIE3 (Huynh-Thu et al. 2010), on scikit-learn's extra trees, for only those effects."""
    from joblib import Parallel, delayed
    from sklearn.ensemble import ExtraTreesRegressor

    Z, scores = zscore(X), np.zeros((X.shape[1],) * 2)
    causes = np.arange(X.shape[1]) if causes is None else np.asarray(causes)

    def importances(effect: int) -> Any:
        forest = ExtraTreesRegressor(count, max_features="sqrt", random_state=0)
        return forest.fit(Z[:, causes[causes != effect]], Z[:, effect]).feature_importances_

    jobs = Parallel(1 if scale.is_tiny() else -1)(delayed(importances)(own) for own in effects)
    for effect, found in zip(effects, jobs, strict=True):
        scores[effect, causes[causes != effect]] = found
    return scores


def search(X: Any, causes: Any) -> Any:
    knowledge = None if causes is None else fl.PriorKnowledge(regulators=causes)
    weights = fl.LiNGAM(prior_knowledge=knowledge).fit(X).adjacency_matrix_
    return np.abs(weights) * X.std(axis=0) / X.std(axis=0)[:, None]


def accuracy(
    name: str, file: str, listed: str | None, target: float | None, full: bool
) -> Iterator[Figure]:
    frame = data.table(file)
    X, truth = frame.to_numpy(float), data.adjacency(f"{name}_truth.csv", frame.columns)
    # The few columns of a tiny run may have no edge.
    truth[1, 0] |= scale.is_tiny()
    causes, is_judged = None, ~np.eye(len(truth), dtype=bool)
    if listed and not scale.is_tiny():
        causes = np.flatnonzero(frame.columns.isin(data.lines(listed)))
        # As in DREAM5: the truth is partial, so only the genes that it speaks of are judged.
        is_judged &= np.outer(truth.any(axis=0) | truth.any(axis=1), truth.any(axis=0))
    count = scale.trials((50 if listed else 500) if full else 10)
    ensemble = partial(trees, effects=np.flatnonzero(is_judged.any(axis=1)), count=count)
    methods = {"rank_edges": ours, "CLR": clr, f"{count} trees a gene": ensemble, "LiNGAM": search}
    effects, judged_causes = np.nonzero(is_judged)
    for method, work in methods.items():
        done = timed(partial(work, X, causes), budget=0.3)
        pairs = pd.DataFrame(
            {"cause": judged_causes, "effect": effects, "score": done.result[is_judged]}
        )
        area, least = average_precision(truth, pairs), target if work is ours else None
        yield Figure(
            f"{name}{', with its regulators' * bool(listed)}: {method}",
            f"AUPR {area:.3f}",
            f"at least {least}" if least else "",
            area >= least if least else None,
            f"early precision {early_precision(truth, pairs):.2f}; {duration(done.seconds)}",
        )


def in_numpy(X: Any, count: int, top: int) -> set[tuple[int, int]]:
    """The same ranking on NumPy's BLAS, where the first `count` columns are the regulators."""
    rows, size = X.shape
    Z = zscore(zscore(X) + zscore(ndtri((rankdata(X, axis=0) - 0.5) / rows)))
    units = np.linalg.inv(np.linalg.cholesky(Z @ Z.T / rows + 5 * np.eye(rows))) @ Z
    units = np.ascontiguousarray((units / np.linalg.norm(units, axis=0)).T, dtype=np.float32)
    shares = (units @ units[:count].T) ** 2
    np.fill_diagonal(shares, 0)
    shares /= shares.mean(axis=1, keepdims=True)
    scores, near = np.empty_like(shares), min(20, size - 1)
    for first in range(0, size, _BLOCK):
        likeness = (units[first : first + _BLOCK] @ units.T) ** 2
        np.fill_diagonal(likeness[:, first:], 0)
        likest = np.argpartition(likeness, -near, axis=1)[:, -near:]
        weights = np.take_along_axis(likeness, likest, axis=1)
        sums = shares[first : first + _BLOCK] + (weights[:, None] @ shares[likest])[:, 0]
        scores[first : first + _BLOCK] = sums / (1 + weights.sum(axis=1, keepdims=True))
    np.fill_diagonal(scores, 0)
    effects, causes = np.divmod(np.argpartition(scores.ravel(), -top)[-top:], count)
    return set(zip(causes.tolist(), effects.tolist(), strict=True))


def time_on_one_thread(size: int, regulators: int) -> Figure:
    X = scale.make_lingam(size, 1000, n_factors=5, random_state=0).X
    count = min(regulators, X.shape[1] - 1)
    top = min(100_000, count * (X.shape[1] - 1))
    works = [
        lambda: fl.rank_edges(X, regulators=range(count), top=top, n_threads=1),
        lambda: in_numpy(X, count, top),
    ]
    with threadpool_limits(1):
        own, peer = timed_in_turn(works, 3)
    shared = peer.result.intersection(
        zip(own.result.cause.tolist(), own.result.effect.tolist(), strict=True)
    )
    work = f"{size} x 1000 with {regulators} regulators, one thread (NumPy)"
    return speedup(work, own, peer, 3, f"{len(shared)} of {top} pairs are the same")


def run(full: bool) -> Iterator[Figure]:
    for name, (file, listed, target) in SETS.items():
        if data.find(file):
            yield from accuracy(name, file, listed, target, full)
    yield time_on_one_thread(*((20000, 1600) if full else (5000, 400)))

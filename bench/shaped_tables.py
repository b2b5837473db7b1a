"""Simulated tables with discrete variables or curves, of 1.5 parents a variable."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from bench import scale

#: How a discrete variable comes about: by odds, by cutting a noisy score, or by odds beside
#: Gaussian noise whose size follows the categories.
MIXED = ("logit", "threshold", "groups")
#: Which edges bend, and how. In the last, the size of the noise follows the parents too.
CONTINUOUS = ("linear", "half", "curved", "saturating", "spread")
_KINDS = {"continuous": 0.4, "flag": 0.2, "nominal": 0.15, "ordered": 0.15, "count": 0.1}


def _standard(x: Any) -> Any:
    return (x - x.mean()) / (x.std() or 1)


def _bend(rng: np.random.Generator, name: str, x: Any) -> Any:
    pace, centre = rng.uniform(-1, 1, 2)
    if name == "saturating":
        return np.tanh((2 + pace) * (x - centre / 2))
    if name not in ("curved", "spread") and (name != "half" or rng.random() < 0.5):
        return x
    gap = x - centre
    wave = np.sin((1.5 + pace / 2) * x + 3 * centre)
    return (wave, np.hypot(0.5, gap), np.logaddexp(0, 3 * gap), np.exp(-(gap**2)))[rng.integers(4)]


def _discrete(
    rng: np.random.Generator, kind: str, by_odds: bool, signal: Callable[[], Any], noise: Any
) -> Any:
    rows = len(noise)
    if kind == "nominal":
        levels = rng.integers(3, 6)
        luck = rng.gumbel(size=(levels, rows)) if by_odds else rng.laplace(0, 0.6, (levels, rows))
        return np.argmax([signal() + rng.normal(0, 0.4) + own for own in luck], axis=0)
    if kind == "count":
        drive = signal() if by_odds else _standard(signal() + noise)
        mean = np.exp(rng.uniform(0, 1.5) + 0.6 * drive.clip(-4, 4))
        return rng.negative_binomial(3, 3 / (3 + mean)) if by_odds else np.floor(mean)
    score = 1.5 * signal() + rng.logistic(size=rows) if by_odds else signal() + noise
    shares = rng.dirichlet([4] * (2 if kind == "flag" else rng.integers(3, 8)))
    return np.digitize(score, np.quantile(score, shares.cumsum()[:-1]))


def simulate(name: str, size: int, rows: int, seed: int) -> tuple[Any, Any, dict[int, str]]:
    """The table, its edges and its kinds."""
    (size, rows), rng = scale.shape(size, rows), np.random.default_rng([31, seed])
    order = rng.permutation(size)
    truth = np.tril(rng.random((size, size)) < 3 / (size - 1), -1)[np.ix_(order, order)]
    kinds = rng.choice(
        list(_KINDS), size, p=list(_KINDS.values()) if name in MIXED else [1, 0, 0, 0, 0]
    )
    X, by_odds = np.zeros((rows, size)), name != "threshold"

    def push(j: int) -> Any:
        x = np.log1p(X[:, j]) if kinds[j] == "count" and by_odds else X[:, j]
        x = (
            rng.normal(size=5)[x.astype(int)]
            if kinds[j] == "nominal"
            else _bend(rng, name, _standard(x))
        )
        return _standard(x) * rng.uniform(0.4, 1) * rng.choice([-1, 1])

    for v in np.argsort(order):
        causes = np.flatnonzero(truth[v])
        laws = (
            rng.random(rows),
            rng.laplace(size=rows),
            rng.exponential(size=rows),
            rng.standard_t(4, rows),
        )
        noise = _standard(rng.normal(size=rows) if name == "groups" else laws[rng.integers(4)])
        noise *= rng.uniform(0.5, 1.2)
        for j in causes:
            if name == "spread" or (name == "groups" and kinds[j] in ("flag", "nominal")):
                noise *= np.exp(np.tanh(2 * push(j)) / 2)

        def signal(causes: Any = causes) -> Any:
            return sum(map(push, causes), np.zeros(rows))

        is_plain = kinds[v] == "continuous"
        X[:, v] = signal() + noise if is_plain else _discrete(rng, kinds[v], by_odds, signal, noise)
    return X, truth, {v: str(kind).replace("flag", "nominal") for v, kind in enumerate(kinds)}

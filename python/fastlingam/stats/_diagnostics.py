"""Checks of LiNGAM's assumptions. Each holds its false alarms near 1% of clean tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._graph.fitted import Fitted
from .._input.naming import column_label, listing
from .._support.public import public
from .._support.types import FloatArray, Variable

_LEVEL = 0.01
_MOST_VALUES = 10
_OUTLIER_DEVIATIONS = 15
_RANK_TERMS = 4
_AUTOCORRELATION_LAGS = 5
_LEAST_ROWS = 30


@public
@dataclass(frozen=True)
class Finding:
    """An assumption that the data seem to break."""

    #: "gaussian_noise", "dependent_noise", "few_values", "outliers", "autocorrelation" or
    #: "few_rows".
    kind: str
    variables: tuple[Variable, ...]
    message: str
    advice: str
    group: Variable | None = None

    def __str__(self) -> str:
        where = "" if self.group is None else f"In group {self.group!r}: "
        return f"{where}{self.message} {self.advice}"


# Each kind's message, with a slot for the culprits, and its advice.
_TEXTS = {
    "few_rows": (
        "There are too few rows to check the noise of {}.",
        "Treat the graph as a guess, and get more rows.",
    ),
    "gaussian_noise": (
        "The noise is too close to Gaussian to fix the direction between {}.",
        "Read these edges as undirected, add rows, or give their direction as prior knowledge.",
    ),
    "dependent_noise": (
        "The disturbances are dependent between {}.",
        "Look for a hidden common cause or a curved relation; taking logarithms often helps.",
    ),
    "few_values": (
        "Few distinct values, or one that fills most rows, occur in {}.",
        "Such columns look like causes whatever the truth: give their place as prior knowledge, "
        "fit them as groups, or leave them out.",
    ),
    "outliers": (
        "A few outliers make up most of the variance of {}.",
        "Check those rows for errors, and drop them or transform the column.",
    ),
    "autocorrelation": (
        "Neighbouring rows are correlated in {}.",
        "For a time series, fit lags (or more of them); if the table is only sorted or stacked "
        "from groups, shuffle it or fit the groups.",
    ),
}


def _is_few_valued(column: FloatArray) -> bool:
    counts = np.unique(column, return_counts=True)[1]
    return len(counts) <= min(_MOST_VALUES, len(column) / 3) or counts.max() > len(column) / 2


def _has_dominant_outliers(column: FloatArray) -> bool:
    distance = np.abs(column - np.median(column))
    deviation = 1.4826 * np.median(distance)
    squares = distance**2
    far = distance > _OUTLIER_DEVIATIONS * deviation
    return bool(deviation > 0 and squares[far].sum() > squares.sum() / 2)


def _looks_gaussian(noise: FloatArray) -> bool:
    """Whether the Gaussian law explains unit-variance noise as well as the mixture of all laws."""
    return _core.negative_log_likelihood(noise, 0) > len(noise) * np.log(2 * np.pi * np.e) / 2


def _orthonormal(columns: FloatArray) -> FloatArray:
    """A basis of the centred columns, with a zero column for each dimension that they lack."""
    centred = columns - columns.mean(axis=0)
    sizes, axes = np.linalg.eigh(centred.T @ centred)
    return centred @ (axes * (sizes > 1e-6) / np.sqrt(np.maximum(sizes, 1e-6)))


def _dependent_pairs(noise: FloatArray, order: list[int]) -> list[tuple[int, int]]:
    """A smooth test on low powers of the ranks, which are bounded, so it holds in the far tail.

    The earlier noise's terms are made uncorrelated with that noise itself. An error in a fitted
    weight, or a dropped weak edge, then has no first-order effect on the statistic.
    """
    rows, size = len(noise), len(order)
    later, earlier = np.empty((size, _RANK_TERMS, rows)), np.empty((size, _RANK_TERMS - 1, rows))
    for place, column in enumerate(noise.T[order]):
        _, codes, counts = np.unique(column, return_inverse=True, return_counts=True)
        ranks = (2 * np.cumsum(counts) - counts)[codes] / rows - 1
        terms = np.polynomial.legendre.legvander(ranks, _RANK_TERMS)[:, 1:]
        later[place] = _orthonormal(terms).T
        earlier[place] = _orthonormal(
            terms[:, 1:] - np.outer(column, column @ terms[:, 1:]) / rows
        ).T
    products = earlier.reshape(-1, rows) @ later.reshape(-1, rows).T
    statistic = rows * (products**2).reshape(size, -1, size, _RANK_TERMS).sum(axis=(1, 3))
    df = np.outer(earlier.any(axis=2).sum(axis=1), later.any(axis=2).sum(axis=1))
    p_values = _core.chi_square_tail(statistic, df)
    # The factor of 2 over Bonferroni's allows for the chi-square law's error with few rows.
    found = np.argwhere(np.triu(p_values * size * (size - 1) < _LEVEL, 1))
    return [
        (order[i], order[j]) for i, j in sorted(found, key=lambda pair: -statistic[tuple(pair)])
    ]


def _culprits(
    fitted: Fitted, group: int, values: FloatArray, resources: _core.Resources
) -> Iterator[tuple[str, Sequence[tuple[int, ...]]]]:
    """For each kind, the variables or pairs at fault."""
    equations = fitted.groups[group]
    columns = list(enumerate(values.T[: fitted.n_variables]))
    yield "few_values", [(j,) for j, column in columns if _is_few_valued(column)]
    yield "outliers", [(j,) for j, column in columns if _has_dominant_outliers(column)]
    if len(values) < _LEAST_ROWS:
        yield "few_rows", [(j,) for j in fitted.order]
        return

    noise = equations.residuals(values, resources)
    p_values = _core.autocorrelation_p_values(noise, _AUTOCORRELATION_LAGS, resources)
    yield "autocorrelation", [(int(j),) for j in np.flatnonzero(p_values * len(p_values) < _LEVEL)]
    noise = (noise - noise.mean(axis=0)) / noise.std(axis=0)
    gaussian = np.array([_looks_gaussian(column) for column in noise.T])
    graph = equations.graph
    ends = np.column_stack([graph.causes, graph.effects])[graph.causes < len(gaussian)]
    yield "gaussian_noise", list(map(tuple, ends[gaussian[ends].all(axis=1)].tolist()))
    yield "dependent_noise", _dependent_pairs(noise, fitted.order)


def diagnose_group(
    fitted: Fitted, group: int, values: FloatArray, resources: _core.Resources
) -> Iterator[Finding]:
    for kind, culprits in _culprits(fitted, group, values, resources):
        if not culprits:
            continue
        shown = [" and ".join(column_label(fitted.names, j) for j in some) for some in culprits]
        noun = "columns" if len(culprits) > 1 or len(culprits[0]) > 1 else "column"
        involved: dict[Any, None] = dict.fromkeys(
            fitted.label(j) for some in culprits for j in some
        )
        message, advice = _TEXTS[kind]
        message = message.format(f"{noun} {listing(shown)}")
        yield Finding(kind, tuple(involved), message, advice, fitted.group_label(group))

"""The tiny scale, at which every suite takes its full path on next to no work.

Suites get their tables, trials and time through here, which caps them at that scale and otherwise
changes nothing. The figures of a tiny run mean nothing, and keep the labels of the full sizes.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, TypeVar

import fastlingam as fl

T = TypeVar("T")
#: An environment variable, so that child processes share the scale.
TINY = "FASTLINGAM_BENCH_TINY"
MOST_VARIABLES, MOST_ROWS, MOST_TRIALS = 6, 200, 2


def is_tiny() -> bool:
    return bool(os.environ.get(TINY))


def _capped(amount: Any, most: int) -> Any:
    return min(amount, most) if is_tiny() else amount


def shape(size: int, rows: int) -> tuple[int, int]:
    return variables(size), _capped(rows, MOST_ROWS)


def variables(size: int) -> int:
    return _capped(size, MOST_VARIABLES)


def trials(count: int) -> int:
    return _capped(count, MOST_TRIALS)


def few(cases: Sequence[T]) -> Sequence[T]:
    return cases[: trials(len(cases))]


def seconds(budget: float) -> float:
    return _capped(budget, 0)


def make_lingam(size: int, rows: int, **options: Any) -> fl.datasets.Simulation:
    return fl.datasets.make_lingam(*shape(size, rows), **options)


def make_var_lingam(size: int, rows: int, **options: Any) -> fl.datasets.TimeSeriesSimulation:
    return fl.datasets.make_var_lingam(*shape(size, rows), **options)

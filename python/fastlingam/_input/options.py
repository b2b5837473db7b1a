"""Checks of the options that several functions share."""

from __future__ import annotations

import numbers
import os
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np

from .._support.types import Progress, RandomState

T = TypeVar("T")

PRUNINGS = ("adaptive_lasso", "stepwise", "wald", "model_fit", "resampling", None)
CORRECTIONS = ("bonferroni", "holm", "hochberg", "benjamini_hochberg", None)
CRITERIA = ("aic", "bic", "hqic", "fpe", None)
EXPORT_FORMATS = ("json", "csv", "dot", "graphml")
_MAX_THREADS = 1024


def check_choice(name: str, value: T, choices: Collection[Any]) -> T:
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")
    return value


def check_count(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}; got {value!r}")
    if int(value) >= 2**62:
        raise ValueError(f"{name} is too large: {value!r}")
    return int(value)


def check_number(name: str, value: Any, low: float, high: float = np.inf) -> float:
    if not isinstance(value, numbers.Real) or not low <= float(value) <= high:
        limits = f"of at least {low}" if high == np.inf else f"from {low} to {high}"
        raise ValueError(f"{name} must be a number {limits}; got {value!r}")
    return float(value)


def check_alpha(alpha: Any) -> float:
    if not isinstance(alpha, numbers.Real) or not 0 < float(alpha) < 1:
        raise ValueError(f"alpha must be a number between 0 and 1; got {alpha!r}")
    return float(alpha)


def check_flag(name: str, value: Any) -> bool:
    if not isinstance(value, numbers.Integral | np.bool_) or value not in (0, 1):
        raise ValueError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def check_progress(progress: Progress) -> Progress:
    is_plain = progress is None or progress is False or callable(progress)
    return progress if is_plain else check_flag("progress", progress)


def thread_count(n_threads: int | None) -> int:
    """The count as the core takes it, with 0 for the default."""
    if n_threads is None or (isinstance(n_threads, numbers.Integral) and n_threads == -1):
        return 0
    return min(check_count("n_threads", n_threads), _MAX_THREADS)


def seed_from(random_state: RandomState) -> int:
    """A 64-bit seed. NumPy's global generator is neither read nor advanced."""
    if random_state is None:
        return int.from_bytes(os.urandom(8), "little")
    if hasattr(random_state, "bytes"):
        return int.from_bytes(random_state.bytes(8), "little")
    if not isinstance(random_state, numbers.Integral) or int(random_state) < 0:
        raise ValueError(
            "random_state must be None, a non-negative whole number or a NumPy generator; "
            f"got {random_state!r}"
        )
    return int(random_state) % 2**64

"""A check of options that fails as the lingam package's do."""

from __future__ import annotations

import numbers
from typing import Any, TypeVar, cast

import numpy as np

from .._input.options import check_number

T = TypeVar("T")


def check_typed(name: str, value: T, kind: type, low: float = -np.inf, high: float = np.inf) -> T:
    """For the arguments whose wrong type is a TypeError in the lingam package."""
    abstract: Any = {int: numbers.Integral, float: numbers.Real, bool: bool | np.bool_}[kind]
    if not isinstance(value, abstract):
        raise TypeError(f"{name} must be of type {kind.__name__}; got {value!r}")
    check_number(name, float(cast(Any, value)), low, high)
    return value

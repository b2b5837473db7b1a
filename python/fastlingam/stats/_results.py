"""The small results that tests return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from .._types import FloatArray

T = TypeVar("T")


@dataclass(frozen=True)
class TestResult(Generic[T]):
    """A chi-square test. Each member is a number, or a matrix with one test per entry."""

    __test__ = False  # pytest would otherwise collect it in users' test files

    statistic: T
    df: T
    p_value: T


def chi_square_tail(statistic: Any, df: Any) -> Any:
    """The p-value, which is 1 where there are no degrees of freedom."""
    from scipy.special import chdtrc

    return np.where(np.equal(df, 0), 1.0, chdtrc(np.maximum(df, 1), np.maximum(statistic, 0)))


@dataclass(frozen=True)
class GrangerResult:
    """Tests that variable ``j`` has no effect on variable ``i``, at ``[i, j]``."""

    #: No effect at any lag from 0 on, with instantaneous effects accounted for.
    generalized: TestResult[FloatArray]
    #: No lagged effect in the plain autoregression.
    classic: TestResult[FloatArray]

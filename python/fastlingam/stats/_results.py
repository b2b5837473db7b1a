"""The small results that tests return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from .. import _core
from .._support.types import FloatArray

T = TypeVar("T")


@dataclass(frozen=True)
class TestResult(Generic[T]):
    """A chi-square test. Each member is a number, or a matrix with one test per entry."""

    __test__ = False  # pytest would otherwise collect it in users' test files

    statistic: T
    df: T
    p_value: T


def chi_square_test(statistic: Any, df: Any) -> TestResult[Any]:
    return TestResult(statistic, df, _core.chi_square_tail(statistic, df))


@dataclass(frozen=True)
class WaldResult:
    """Tests of each possible edge, shaped as the model's weights are. They take the order as given.

    The estimates are from before pruning, since pruning keeps just the edges that look good. A pair
    that is not tested, such as one against the order, is NaN throughout.
    """

    estimate: FloatArray
    standard_error: FloatArray
    statistic: FloatArray
    df: int
    #: Adjusted, if the estimator has a `correction`.
    p_value: FloatArray
    lower: FloatArray
    upper: FloatArray


@dataclass(frozen=True)
class DirectionResult:
    """The moment tests of both directions between two variables."""

    x_causes_y: TestResult[float]
    y_causes_x: TestResult[float]
    #: "x->y" or "y->x" if just the other is rejected, "undecided" if neither is, and "neither" if
    #: both are, which suggests a hidden cause or a curved relation.
    verdict: str


@dataclass(frozen=True)
class GrangerResult:
    """Tests that variable ``j`` has no effect on variable ``i``, at ``[i, j]``."""

    #: No effect at any lag from 0 on, with instantaneous effects accounted for.
    generalized: TestResult[FloatArray]
    #: No lagged effect in the plain autoregression. It is the textbook test, which takes the size
    #: of the noise to be constant.
    classic: TestResult[FloatArray]

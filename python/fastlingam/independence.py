"""Measures of dependence, for one pair of variables or for all pairs of a table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from . import _core
from ._input.memory import check_memory
from ._input.naming import naming_columns
from ._input.options import check_choice, thread_count
from ._input.tables import Dataset, as_dataset, as_pair, column_labels
from ._support.types import FloatArray

__all__ = [
    "HSICResult",
    "hsic",
    "kgv",
    "likelihood_ratio",
    "pairwise_hsic",
    "pairwise_kgv",
    "pairwise_likelihood_ratio",
]

T = TypeVar("T")

_MAX_ROWS_FOR_AUTOMATIC_EXACT = 500
_MAX_ROWS_FOR_EXACT = 20000


@dataclass(frozen=True)
class HSICResult(Generic[T]):
    """Numbers for one pair, or symmetric matrices with a zero diagonal for all pairs."""

    statistic: T
    p_value: T


def _checked(X: Any) -> Dataset:
    data = as_dataset(X)
    check_memory(f"comparing {data.n_columns} columns", 48 * data.n_columns**2, "use fewer columns")
    return data


def pairwise_likelihood_ratio(X: Any, *, n_threads: int | None = None) -> FloatArray:
    """Entry ``[i, j]`` is positive if column ``j`` looks more like the cause of ``i`` than its
    effect. It is the log-likelihood ratio per row of Hyvärinen and Smith (2013)."""
    data = _checked(X)
    with naming_columns(column_labels(data)):
        return _core.likelihood_ratios(data.values, (thread_count(n_threads), None))


def likelihood_ratio(x: Any, y: Any) -> float:
    """Positive if `x` looks like the cause of `y`, and negative if like its effect."""
    return float(pairwise_likelihood_ratio(as_pair(x, y))[1, 0])


def pairwise_kgv(X: Any, *, n_threads: int | None = None) -> FloatArray:
    """The kernel generalised variance (Bach and Jordan 2002) of each pair of columns.

    It is near zero for independent columns and grows with dependence of any kind. The diagonal is
    set to zero.
    """
    data = _checked(X)
    check_memory("the kernel factors", 800 * data.n_rows, "use a sample of the rows")
    with naming_columns(column_labels(data)):
        return _core.pairwise_kgv(data.values, (thread_count(n_threads), None))


def kgv(x: Any, y: Any) -> float:
    """The kernel generalised variance of two variables."""
    return float(pairwise_kgv(as_pair(x, y))[1, 0])


def pairwise_hsic(
    X: Any, *, method: str = "auto", n_threads: int | None = None
) -> HSICResult[FloatArray]:
    """The HSIC test of independence (Gretton et al. 2008) for each pair of columns.

    Two columns that are each mostly one value, such as rare flags, are tested by shuffling.

    Args:
        X: The table. It needs at least 6 rows.
        method: ``"exact"`` takes time quadratic in the rows and ``"low_rank"`` linear. ``"auto"``
            is exact up to 500 rows.
        n_threads: None uses every core that the process may use.
    """
    data = _checked(X)
    exact = check_choice("method", method, ("auto", "exact", "low_rank")) == "exact"
    if exact and data.n_rows > _MAX_ROWS_FOR_EXACT:
        raise ValueError(
            f"method='exact' is limited to {_MAX_ROWS_FOR_EXACT} rows; use method='low_rank'"
        )
    check_memory("the kernel factors", 1600 * data.n_rows, "use a sample of the rows")
    exact = exact or (method == "auto" and data.n_rows <= _MAX_ROWS_FOR_AUTOMATIC_EXACT)
    with naming_columns(column_labels(data)):
        return HSICResult(*_core.pairwise_hsic(data.values, exact, (thread_count(n_threads), None)))


def hsic(x: Any, y: Any, *, method: str = "auto") -> HSICResult[float]:
    """The HSIC test for two variables. A small p-value says that they are dependent."""
    result = pairwise_hsic(as_pair(x, y), method=method)
    return HSICResult(float(result.statistic[1, 0]), float(result.p_value[1, 0]))

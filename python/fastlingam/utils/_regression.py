"""Regressions among the columns of a table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, overload

from .. import _core
from .._input.model import PruneOptions
from .._input.naming import column_label, naming_columns, variable_index
from .._input.options import check_number
from .._input.tables import Dataset, as_dataset, require_more_rows
from .._support.types import FloatArray, Variable


def _positions(data: Dataset, variables: Iterable[Variable]) -> list[int]:
    return [variable_index(variable, data.names, data.n_columns) for variable in variables]


def predict_adaptive_lasso(
    X: Any, predictors: Iterable[Variable], target: Variable, gamma: float = 1.0
) -> FloatArray:
    """The target's weight on each predictor: zero if the adaptive lasso drops it, and otherwise by
    least squares on those it keeps. `gamma` is the power of the lasso's weights."""
    data = as_dataset(X)
    columns = _positions(data, [target, *predictors])
    table = data.values[:, columns]
    require_more_rows(Dataset(table))
    options = PruneOptions("adaptive_lasso", lasso_power=check_number("gamma", gamma, 0, 10))
    with naming_columns([column_label(data.names, j) for j in columns]):
        return _core.regress_first(table, options, (0, None))


@overload
def remove_effect(
    X: Any, remove_features: Iterable[Variable], return_coefs: Literal[False] = False
) -> FloatArray: ...
@overload
def remove_effect(
    X: Any, remove_features: Iterable[Variable], return_coefs: Literal[True]
) -> tuple[FloatArray, dict[int, FloatArray]]: ...
@overload
def remove_effect(
    X: Any, remove_features: Iterable[Variable], return_coefs: bool
) -> FloatArray | tuple[FloatArray, dict[int, FloatArray]]: ...
def remove_effect(
    X: Any, remove_features: Iterable[Variable], return_coefs: bool = False
) -> FloatArray | tuple[FloatArray, dict[int, FloatArray]]:
    """A copy of `X` with each other column replaced by its residual on `remove_features`.

    With `return_coefs`, also a dictionary of each such column's slopes.
    """
    data = as_dataset(X)
    removed = _positions(data, remove_features)
    others = [j for j in range(data.n_columns) if j not in removed]
    result = data.values.copy()
    slopes, result[:, others] = _core.partial_out(result[:, removed], result[:, others], (0, None))
    return (result, dict(zip(others, slopes.T, strict=True))) if return_coefs else result

"""Parts of RCD, on their own."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._compat.estimators.rcd import RCD
from .._input.naming import naming_columns
from .._input.tables import as_pair, column_labels


def f_correlation(x: Any, y: Any) -> float:
    """The largest kernel canonical correlation of two variables (Bach and Jordan 2002).

    It is near 0 if they are independent, and near 1 if one is a function of the other.
    """
    data = as_pair(x, y)
    with naming_columns(column_labels(data)):
        return _core.f_correlation(data.values, (0, None))


def extract_ancestors(
    X: Any,
    max_explanatory_num: int = 2,
    cor_alpha: float = 0.01,
    ind_alpha: float = 0.01,
    shapiro_alpha: float = 0.01,
    MLHSICR: bool = True,
    bw_method: str = "mdbs",
) -> list[set[int]]:
    """Each variable's ancestors, as `RCD` finds them with these arguments."""
    model = RCD(max_explanatory_num, cor_alpha, ind_alpha, shapiro_alpha, MLHSICR, bw_method)
    return model.fit(X).ancestors_list_

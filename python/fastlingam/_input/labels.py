"""Gives an answer the labels of the table that it is about."""

from __future__ import annotations

import importlib.util
from typing import Any

from .._support.types import FloatArray, IntArray, Names
from .naming import VariableFinder
from .tables import is_annotated


def like_table(table: Any, values: FloatArray, names: Names, rows: IntArray | None) -> Any:
    """`values` has the fit's columns, or one number for each row. For a frame, the result is a
    frame of that kind, with its columns in its order, and its index. AnnData gets one of
    pandas."""
    if is_annotated(table):
        import pandas as pd

        index, columns = table.obs_names if rows is None else table.obs_names[rows], names
        return (
            pd.Series(values, index)
            if values.ndim == 1
            else pd.DataFrame(values, index, columns or table.var_names)
        )
    if not hasattr(table, "columns"):
        return values
    labels = list(getattr(table, "column_names", table.columns))
    if values.ndim == 2 and len(labels) > values.shape[1]:
        # The others are covariates.
        known = set(names or ())
        labels = [own for own in labels if str(own) in known] or list(range(values.shape[1]))
    if values.ndim == 2 and names and set(map(str, labels)) == set(names):
        values = values[:, list(map(VariableFinder(names, len(names)), map(str, labels)))]
    if hasattr(table, "iloc"):
        import pandas as pd

        index = table.index if rows is None else table.index[rows]
        if values.ndim == 1:
            return pd.Series(values, index)
        return pd.DataFrame(
            values, index, table.columns if len(labels) == table.shape[1] else labels
        )
    if values.ndim == 1:
        return values
    build = getattr(type(table), "from_pydict", type(table))
    return build(dict(zip(labels, values.T, strict=True)))


def with_names(values: FloatArray, names: Names) -> Any:
    """A pandas series or frame, if there are names and pandas is installed."""
    if names is None or not importlib.util.find_spec("pandas"):
        return values
    import pandas as pd

    labels = list(names)
    return pd.Series(values, labels) if values.ndim == 1 else pd.DataFrame(values, columns=labels)

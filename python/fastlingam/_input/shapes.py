"""What the shape of its tables means for a model: how it is fitted, and in how much memory."""

from __future__ import annotations

from .. import _core
from .._support.types import FloatArray
from .memory import check_memory
from .model import KnownOptions, Model, SearchOptions
from .tables import shape_in_words


def lagged_shape(tables: list[FloatArray], model: Model) -> tuple[int, int]:
    """The rows and columns of all the tables together, with their past values beside them."""
    lags = model.var.lags if model.var else 0
    return sum(len(table) - lags for table in tables), tables[0].shape[1] * (lags + 1)


def is_wide(tables: list[FloatArray], model: Model) -> bool:
    """Whether it is fitted without the matrix of all correlations."""
    if not isinstance(model.method, SearchOptions | KnownOptions):
        return False
    rows, columns = lagged_shape(tables, model)
    if model.var:
        return rows <= columns
    return getattr(model.method, "given", 0) > 0 or _core.is_wide(
        min(map(len, tables)), columns, model.settings.pruning
    )


def require_searchable(rows: int, columns: int, pruning: str | None) -> None:
    """With no more rows than columns, the search needs a few rows, and must choose the edges."""
    if rows > columns:
        return
    shape = f"the table has {shape_in_words(rows, columns)}"
    if rows < _core.LEAST_ROWS_WHEN_WIDE:
        needed = min(_core.LEAST_ROWS_WHEN_WIDE, columns + 1)
        raise ValueError(f"{shape}, but needs at least {needed} rows")
    if pruning != "stepwise":
        raise ValueError(
            f"{shape}, but pruning={pruning!r} needs more rows than columns; use pruning='stepwise'"
        )


def check_fit_memory(tables: list[FloatArray], model: Model) -> None:
    rows, columns = lagged_shape(tables, model)
    if is_wide(tables, model):
        need, alternative = columns * (24 * rows + 8000), "use fewer"
    else:
        need = columns * (48 * columns + 8 * rows)
        alternative = "use fewer" + ", or LiNGAM, whose memory follows the edges" * (
            rows <= columns
        )
    check_memory(f"a fit of {columns} columns", need, alternative)

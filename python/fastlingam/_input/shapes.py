"""What the shape of its tables means for a model: how it is fitted, and in how much memory."""

from __future__ import annotations

from typing import NamedTuple

from .. import _core
from .._support.types import FloatArray
from .memory import check_memory
from .model import Model
from .tables import shape_in_words


class Requirements(NamedTuple):
    """As in the core."""

    rows: int
    columns: int
    is_wide: bool
    distinct_rows: int
    takes_redundant_columns: bool


def requirements(tables: list[FloatArray], model: Model) -> Requirements:
    return Requirements._make(_core.requirements(model, list(map(len, tables)), tables[0].shape[1]))


def require_searchable(rows: int, columns: int, pruning: str | None) -> None:
    """With no more rows than columns, the search needs a few rows, and must choose the edges."""
    if rows > columns:
        return
    shape = f"the table has {shape_in_words(rows, columns)}"
    if rows < _core.MIN_ROWS_WHEN_WIDE:
        needed = min(_core.MIN_ROWS_WHEN_WIDE, columns + 1)
        raise ValueError(f"{shape}, but needs at least {needed} rows")
    if pruning != "stepwise":
        raise ValueError(
            f"{shape}, but pruning={pruning!r} needs more rows than columns; use pruning='stepwise'"
        )


def check_fit_memory(needs: Requirements) -> None:
    rows, columns = needs.rows, needs.columns
    if needs.is_wide:
        need, alternative = columns * (40 * rows + 8000), "use fewer"
    else:
        need = columns * (48 * columns + 8 * rows)
        alternative = "use fewer" + ", or LiNGAM, whose memory follows the edges" * (
            rows <= columns
        )
    check_memory(f"a fit of {columns} columns", need, alternative)

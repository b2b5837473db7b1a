"""One file's cells, before any choice of columns."""

from __future__ import annotations

import functools
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..._input.naming import listing
from ..._support.types import FloatArray
from .notices import note
from .spelling import is_date, is_word, quoted

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average):?", re.IGNORECASE)
_MAX_FOOTER_ROWS = 20


def as_mask(flags: pa.ChunkedArray) -> Mask:
    return np.asarray(pc.fill_null(flags, False), dtype=bool)


@dataclass(frozen=True)
class Column:
    """A cell has text, a number that the file stores as one, or neither."""

    written: pa.ChunkedArray | None = None
    #: NaN where there is none.
    stored: FloatArray | None = None

    @functools.cached_property
    def text(self) -> pa.ChunkedArray | None:
        """The written cells, trimmed, and null where nothing is left."""
        if self.written is None:
            return None
        cells = pc.utf8_trim_whitespace(self.written)
        if pc.min(pc.binary_length(cells)).as_py() == 0:
            cells = pc.if_else(pc.equal(cells, ""), None, cells)
        return cells

    def filled(self) -> Mask:
        masks = [] if self.text is None else [as_mask(pc.is_valid(self.text))]
        if self.stored is not None:
            masks.append(~np.isnan(self.stored))
        return functools.reduce(np.logical_or, masks)

    def cell(self, row: int) -> str:
        if self.stored is not None and not np.isnan(self.stored[row]):
            return spelled(self.stored[row])
        return "" if self.written is None else (self.written[int(row)].as_py() or "").strip()

    def take(self, rows: Indices) -> Column:
        text = None if self.written is None else self.written.take(rows)
        return Column(text, None if self.stored is None else self.stored[rows])


def spelled(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


@dataclass(frozen=True)
class Table:
    source: str
    columns: dict[str, Column]
    #: Each row's position in the file. A step of more than 1 passes over empty rows.
    positions: Indices
    #: A position in words, such as "line 12".
    locate: Callable[[int], str]
    #: The separator, for a text file.
    separator: str | None = None
    #: The columns that the file itself says are labels.
    labels: tuple[str, ...] = ()
    #: Columns of text that were not worth decoding, each with its first cell.
    unread: Mapping[str, str] = field(default_factory=dict)
    #: Whether the file says which columns are variables: all but its labels.
    is_matrix: bool = False

    def place(self, row: int) -> str:
        return self.locate(int(self.positions[row]))

    def take(self, rows: Indices) -> Table:
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        return replace(self, columns=columns, positions=self.positions[rows])


def named(names: list[str] | None, columns: list[Column]) -> dict[str, Column]:
    """Columns with neither a name nor a cell are only a margin, and are left out."""
    if names is None:
        kept = [column for column in columns if column.filled().any()]
        return {f"x{index}": column for index, column in enumerate(kept)}
    pairs = [
        (name or f"unnamed {index + 1}", column)
        for index, (name, column) in enumerate(zip(names, columns, strict=True))
        if name or column.filled().any()
    ]
    return dict(zip(made_unique([name for name, _ in pairs]), (c for _, c in pairs), strict=True))


def made_unique(names: list[str]) -> list[str]:
    """A name that comes again gets a suffix."""
    taken, counts = set(names), Counter[str]()
    unique, renamed = [], []
    for name in names:
        counts[name] += 1
        if counts[name] > 1:
            while f"{name}_{counts[name]}" in taken:
                counts[name] += 1
            name = f"{name}_{counts[name]}"
            taken.add(name)
            renamed.append(repr(name))
        unique.append(name)
    if renamed:
        note(f"some names repeat, so the later columns are called {listing(renamed)}")
    return unique


def without_empty_rows_and_footer(table: Table) -> Table:
    filled = np.zeros(len(table.positions), dtype=bool)
    # One column of stored numbers mostly settles it, and no text has to be trimmed.
    for column in sorted(table.columns.values(), key=lambda column: column.written is not None):
        filled |= column.filled()
        if filled.all():
            break
    rows = np.flatnonzero(filled)
    for row in rows[(end := _footer_start(table, rows)) :]:
        label = next(cell for column in table.columns.values() if (cell := column.cell(row)))
        note_footer(table.source, table.place(row), label)
    if not end:
        raise ValueError("found no rows of numbers")
    return table if end == len(filled) else table.take(rows[:end])


def note_footer(source: str, place: str, text: str) -> None:
    note(f"{source}: skipped {place} ({quoted(text)}), taking it for a footer")


def _footer_start(table: Table, rows: Indices) -> int:
    """Where the totals begin, or the remarks that stand apart below the table."""
    start = len(rows)
    for index in range(len(rows) - 1, max(len(rows) - _MAX_FOOTER_ROWS, 0), -1):
        row = rows[index]
        cells = [(column, cell) for column in table.columns.values() if (cell := column.cell(row))]
        _, label = cells[0]
        if any(_is_summary(column, cell) for column, cell in cells[:3]):
            start = index
        elif len(cells) == 1 < len(table.columns) and is_word(label) and not is_date(label):
            if table.positions[row] - table.positions[rows[index - 1]] > 1:
                start = index
        else:
            break
    return start


def _is_summary(column: Column, cell: str) -> bool:
    # A word that recurs, such as the grade "average", is a value.
    return bool(_SUMMARY.fullmatch(cell)) and pc.sum(pc.equal(column.text, cell)).as_py() == 1

"""Which group each row of a file belongs to."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .numbers import without_words
from .spelling import MISSING_LABELS, clean_name
from .table import Indices, Table


def group_rows(table: Table, group: str | None) -> dict[str, Indices]:
    """Each label's rows, in the order of the file. A row without a label is in no group."""
    n_rows = len(table.positions)
    if group is None:
        return {table.source: np.arange(n_rows)}
    if group not in table.columns:
        raise ValueError(f"{table.source}: there is no column {group!r}, which --group names")
    column = table.columns[group]
    cells = column.text
    if column.stored is not None:
        cells = pa.chunked_array([[column.cell(row) for row in range(n_rows)]])
    cells = without_words(cells, MISSING_LABELS)
    spellings = pc.unique(cells).drop_null()
    labels: dict[str, int] = {}
    # One program writes the label 1 as 1, and another as 1.0.
    codes = [labels.setdefault(_label(text), len(labels)) for text in spellings.to_pylist()]
    row_codes = np.array([*codes, -1])[np.asarray(pc.fill_null(pc.index_in(cells, spellings), -1))]
    order = np.argsort(row_codes, kind="stable")
    _, *rows = np.split(order, np.searchsorted(row_codes[order], np.arange(len(labels))))
    return dict(zip(labels, rows, strict=True))


def _label(text: str) -> str:
    whole = text.removesuffix(".0")
    return whole if whole.lstrip("-").isdecimal() else clean_name(text)

"""Stata and SPSS files."""

from __future__ import annotations

import io
import math
from typing import Any

import numpy as np
import pyarrow as pa
import pyreadstat

from ..._input.naming import listing
from .arrays import typed_table
from .notices import note
from .options import Options
from .source import require_size
from .table import Column, Table


def _column(cells: Any) -> Column:
    if all(cell is None or isinstance(cell, int | float | np.number) for cell in cells):
        return Column(stored=np.array(cells, dtype=float))
    absent = [cell is None or (isinstance(cell, float) and math.isnan(cell)) for cell in cells]
    return Column(
        pa.chunked_array(
            [["" if gone else str(cell) for cell, gone in zip(cells, absent, strict=True)]],
            pa.string(),
        )
    )


def read_statistical(data: bytes, program: str, options: Options, source: str) -> Table:
    """Values that the file declares to be missing are missing."""
    read: Any = pyreadstat.read_dta if program == "Stata" else pyreadstat.read_sav
    settings = {"output_format": "dict", "encoding": options.encoding}
    try:
        about = read(io.BytesIO(data), metadataonly=True, **settings)[1]
        cells = (about.number_rows or 0) * about.number_columns
        require_size(8 * cells, options.max_size, "it expands to")
        columns, about = read(io.BytesIO(data), **settings)
    except (
        pyreadstat.ReadstatError,
        pyreadstat.PyreadstatError,
        UnicodeError,
        OverflowError,
    ) as error:
        raise ValueError(f"the {program} file is damaged or cut short ({error})") from None
    if coded := [
        repr(name) for name, labels in about.variable_value_labels.items() if len(labels) > 2
    ]:
        note(
            f"{source}: the values of {listing(coded)} have labels, and are read as their codes; "
            "--exclude leaves out any that are mere categories"
        )
    n_rows = len(next(iter(columns.values()), ()))
    return typed_table(source, list(columns), list(map(_column, columns.values())), n_rows)

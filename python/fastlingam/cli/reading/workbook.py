"""Excel workbooks."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..._input.naming import listing
from .far_cells import without_far_cells
from .layout import SAMPLE_ROWS, Row, find_layout
from .notices import note
from .options import Options
from .second_table import JUDGED_ROWS, note_second_table, starts_second_table
from .spelling import clean_name, is_number
from .table import Column, Table, named, spelled, without_empty_rows_and_footer

Cells = list[list[Any]]


def read_workbook(data: bytes, options: Options, source: str) -> Table:
    try:
        if data.startswith(b"PK"):
            data = without_far_cells(data, options.max_size, source)
        cells = _chosen_sheet(CalamineWorkbook.from_filelike(io.BytesIO(data)), options, source)
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise ValueError(
            f"it is not an Excel workbook, or is damaged or has a password ({error})"
        ) from None

    cells = _first_table(cells, options.skip_rows or 0, source)
    layout = find_layout(_sample(cells, options.skip_rows or 0), options, source, "row")
    body = cells[layout.start - 1 :]
    columns = named(layout.names, [_column(column) for column in zip(*body, strict=True)])
    table = Table(source, columns, np.arange(len(body)), lambda row: f"row {layout.start + row}")
    return without_empty_rows_and_footer(table)


def _sheet(book: Any, name: str) -> Any:
    # Newer releases warn unless they are told, and older ones lack the argument.
    try:
        return book.get_sheet_by_name(name, load_merged_cells=False)
    except TypeError:
        return book.get_sheet_by_name(name)


def _chosen_sheet(book: CalamineWorkbook, options: Options, source: str) -> Cells:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]

    def cells_of(name: str) -> Cells:
        return _sheet(book, name).to_python(skip_empty_area=False)

    if options.sheet is not None:
        choices = {str(number): name for number, name in enumerate(names, 1)}
        choices |= {clean_name(name): name for name in names}
        if clean_name(options.sheet) not in choices:
            known = listing([repr(name) for name in names])
            raise ValueError(f"there is no sheet {options.sheet!r}; the sheets are {known}")
        return cells_of(choices[clean_name(options.sheet)])

    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    filled = [name for name in visible if _sheet(book, name).height]
    for name in filled:
        cells = cells_of(name)
        if len(filled) == 1:
            return cells
        if sum(any(map(is_number, row.cells)) for row in _sample(cells, 0)) > 3:
            others = listing([repr(other) for other in filled if other != name])
            note(f"{source}: read the sheet {name!r}, not {others}; --sheet chooses")
            return cells
    raise ValueError(
        "no sheet has a table of numbers; --sheet chooses" if filled else "it is empty"
    )


def _first_table(cells: Cells, skipped: int, source: str) -> Cells:
    def filled(begin: int, end: int) -> list[list[str]]:
        return [row.cells for row in _sample(cells[begin:end], 0) if any(row.cells)]

    blanks = [k for k in range(skipped, len(cells)) if cells[k].count("") == len(cells[k])]
    for k in [k for k in blanks if k + 1 < len(cells) and any(cells[k + 1])][:200]:
        above = filled(max(skipped, k - 2 * JUDGED_ROWS), k)
        if starts_second_table(above, filled(k + 1, k + 1 + 2 * JUDGED_ROWS)):
            note_second_table(source, "row", k + 1)
            return cells[:k]
    return cells


def _is_stored_number(cell: Any) -> bool:
    return type(cell) in (float, int)


def _sample(cells: Cells, skipped: int) -> list[Row]:
    return [
        Row(number, [spelled(c) if _is_stored_number(c) else str(c).strip() for c in row])
        for number, row in enumerate(cells[skipped : skipped + SAMPLE_ROWS], skipped + 1)
    ]


def _column(cells: Sequence[Any]) -> Column:
    stored = np.array([cell if _is_stored_number(cell) else np.nan for cell in cells], dtype=float)
    text = ["" if _is_stored_number(cell) else str(cell) for cell in cells]
    return Column(pa.chunked_array([text]) if any(text) else None, stored)

"""Text files. The form is detected on the first lines, and Arrow parses the rest."""

from __future__ import annotations

import functools
import io
import itertools
from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ..messages import tell
from .encoding import to_utf8
from .layout import SAMPLE_ROWS, Layout, Row, find_layout
from .options import Options
from .records import declared_separator, detect_separator, lines_of, split_lines
from .spelling import counted, is_number
from .table import Table, named, tell_footer, text_column, without_empty_rows_and_footer

_SAMPLE_CHARACTERS = 100_000
_FEWEST_SAMPLE_LINES = 12
_BLOCK_BYTES = 16 << 20
_MOST_ODD_ROWS = 50


def read_delimited(data: bytes, options: Options, source: str) -> Table:
    data = to_utf8(data, options.encoding, source)
    declared = declared_separator(data)
    skipped = max(options.skip_rows or 0, 1 if declared else 0)
    lines = _sample(itertools.islice(lines_of(data), skipped, None))
    separator = options.separator or declared or detect_separator(lines)
    rows = [Row(skipped + above + 1, cells) for above, cells in split_lines(lines, separator)]
    layout = find_layout(rows, options, source, "line")
    if layout.width == 1 and not (options.separator or options.decimal) and "," in lines[-1]:
        tell("note", f"{source}: read as one column; if commas split it, use --separator comma")

    if separator == " ":
        data = b"\n".join(b" ".join(line.split()) for line in data.splitlines())
    elif any(f'{separator} "' in line for line in lines):
        # Arrow sees a quote only at the very start of a cell.
        data = data.replace(f'{separator} "'.encode(), f'{separator}"'.encode())
    offset = sum(len(line.encode()) for line in itertools.islice(lines_of(data), layout.start - 1))
    return _parse(data, offset, separator, layout, source)


def _sample(lines: Iterator[str]) -> list[str]:
    sample: list[str] = []
    size = filled = 0
    for line in lines:
        sample.append(line)
        size += len(line)
        filled += not line.isspace()
        if filled >= (_FEWEST_SAMPLE_LINES if size > _SAMPLE_CHARACTERS else SAMPLE_ROWS):
            break
    return sample


def _locate(data: bytes, separator: str, start: int, position: int) -> str:
    """A quoted cell may span lines, so with quotes the rows above have to be counted."""
    if position and b'"' in data:
        rows = split_lines(itertools.islice(lines_of(data), start - 1, None), separator)
        position, _ = next(itertools.islice(rows, position, None), (position, []))
    return f"line {start + position}"


def _parse(data: bytes, offset: int, separator: str, layout: Layout, source: str) -> Table:
    locate = functools.partial(_locate, data, separator, layout.start)
    blank: list[int] = []
    odd: dict[int, str] = {}

    def on_other_width(row: pyarrow.csv.InvalidRow) -> str:
        if row.text.replace(separator, "").strip():
            odd[row.number - 1] = row.text
        else:
            blank.append(row.number - 1)
        return "skip" if len(odd) < _MOST_ODD_ROWS else "error"

    keys = [str(index) for index in range(layout.width)]
    try:
        cells = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data).slice(offset)),
            # Only on one thread does Arrow know the number of an invalid row.
            pyarrow.csv.ReadOptions(column_names=keys, use_threads=False, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=data.find(b'"', offset) >= 0,
                ignore_empty_lines=False,
                invalid_row_handler=on_other_width,
            ),
            # Cells stay text, so that a message can show them as they were written.
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(keys, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        if odd:
            raise _ragged(min(odd), odd[min(odd)], separator, layout, locate) from None
        raise ValueError("a row is longer than 16 MB, or a quote is never closed") from None

    positions = np.delete(np.arange(len(cells) + len(blank) + len(odd)), [*blank, *odd])
    if len(cells) and _is_unclosed(cells[-1][-1].as_py(), data):
        raise ValueError(f"{locate(int(positions[-1]))} has a quote that is never closed")
    columns = named(layout.names, [text_column(column) for column in cells.columns])
    table = Table(source, columns, positions, locate, separator)
    table = without_empty_rows_and_footer(table) if len(cells) else table
    for position, text in odd.items():
        is_below = len(cells) and position > table.positions[-1]
        if not is_below or not _is_remark(text, separator):
            raise _ragged(position, text, separator, layout, locate)
        tell_footer(source, locate(position), text)
    return table


def _is_unclosed(last_cell: str, data: bytes) -> bool:
    return ("\n" in last_cell or "\r" in last_cell) and b'"' not in data[-len(last_cell) :]


def _is_remark(text: str, separator: str) -> bool:
    """Whether a line below the table is prose, and not a row that was cut short."""
    if "\n" in text or "\r" in text:
        return False
    first, *others = (cell.strip() for cell in text.split(separator))
    is_marked = first.startswith(("#", "%")) or first.endswith(":")
    return is_marked or not (first[:1].isdigit() or any(map(is_number, [first, *others])))


def _ragged(
    position: int, text: str, separator: str, layout: Layout, locate: Callable[[int], str]
) -> ValueError:
    if text.count('"') % 2:
        return ValueError(f"{locate(position)} has a quote that is never closed")
    _, cells = next(split_lines(io.StringIO(text, newline=""), separator))
    advice = "; quote cells that hold the separator" if len(cells) > layout.width else ""
    return ValueError(
        f"{locate(position)} has {counted(len(cells), 'cell')}, "
        f"but the other rows have {layout.width}{advice}"
    )

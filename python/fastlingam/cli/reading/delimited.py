"""Text files. The form is detected on the first lines, and Arrow parses the rest."""

from __future__ import annotations

import functools
import io
import itertools
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..._input.delimited import rows_under, split_lines
from ..._support.text import counted
from ..._support.types import FloatArray
from .encoding import to_utf8
from .layout import SAMPLE_ROWS, Layout, Row, find_layout
from .notices import note
from .options import Options
from .records import declared_separator, detect_separator, lines_of
from .second_table import JUDGED_ROWS, note_second_table, starts_second_table
from .source import Content
from .spelling import NUMBER, clean_name, is_number
from .table import Column, Table, as_mask, named, note_footer, without_empty_rows_and_footer

_SAMPLE_CHARACTERS = 100_000
_FEWEST_SAMPLE_LINES = 12
_MAX_ODD_ROWS = 50
_MAX_ALWAYS_SEARCHED = 5_000_000
_MAX_BLANKS_TRIED = 200
_PLAIN = re.compile(r"-?[0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?")
_COMMA = re.compile(NUMBER["comma"])


def read_delimited(data: Content, options: Options, source: str) -> Table:
    data = to_utf8(data, options.encoding, source)
    declared = declared_separator(data)
    skipped = max(options.skip_rows or 0, 1 if declared else 0)
    lines = _sample(itertools.islice(lines_of(data), skipped, None))
    separator = options.separator or declared or detect_separator(lines)
    # A search of a large file would take long, and a second table there makes the plain parse fail.
    is_searched = len(data) < _MAX_ALWAYS_SEARCHED or not all(
        line.strip(f"{separator} \r\n") for line in lines
    )
    if is_searched and (end := _end_of_first_table(data, separator, skipped, source)):
        return _read_table(data[:end], options, source, skipped, separator)
    return _read_table(data, options, source, skipped, separator, may_have_second=not is_searched)


def _end_of_first_table(data: Content, separator: str, skipped: int, source: str) -> int | None:
    begin = sum(len(line.encode()) for line in itertools.islice(lines_of(data), skipped))
    filler = f"[ \\t{re.escape(separator)}]*"
    blank = re.compile(
        f"\\n({filler}\\r?\\n)+(?={filler}[^\\s0-9+.{re.escape(separator)}-])".encode()
    )

    for match in itertools.islice(blank.finditer(data, begin), _MAX_BLANKS_TRIED):
        start = match.start()
        for _ in range(JUDGED_ROWS):
            start = max(data.rfind(b"\n", begin, start), begin)
        above = rows_under(list(lines_of(data[start : match.start()])), separator)
        below = rows_under(
            list(itertools.islice(lines_of(data, match.end()), 2 * JUDGED_ROWS)), separator
        )
        if starts_second_table(above, below):
            note_second_table(source, "line", data[: match.end()].count(b"\n"))
            return match.start() + 1
    return None


def _read_table(
    data: Content,
    options: Options,
    source: str,
    skipped: int,
    separator: str,
    may_have_second: bool = False,
) -> Table:
    whole, lines = data, _sample(itertools.islice(lines_of(data), skipped, None))
    rows = [Row(skipped + above + 1, cells) for above, cells in split_lines(lines, separator)]
    layout = find_layout(rows, options, source, "line")
    if layout.width == 1 and not (options.separator or options.decimal) and "," in lines[-1]:
        note(f"{source}: read as one column; if commas split it, use --separator comma")

    if separator == " ":
        data = b"\n".join(b" ".join(line.split()) for line in bytes(data).splitlines())
    elif any(f'{separator} "' in line for line in lines):
        # Arrow sees a quote only at the very start of a cell.
        data = bytes(data).replace(f'{separator} "'.encode(), f'{separator}"'.encode())
    if options.threads:
        pa.set_cpu_count(min(options.threads, pa.cpu_count()))
    plain = _plain_columns(rows, layout, separator, options)
    parser = _Parser(data, separator, layout)
    cells = parser.parse(plain, is_regular=True)
    is_suspect = may_have_second and (cells is None or not plain)
    if is_suspect and (end := _end_of_first_table(whole, separator, skipped, source)):
        return _read_table(whole[:end], options, source, skipped, separator)
    return parser.table(cells, plain, source)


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


def _locate(data: Content, separator: str, start: int, position: int) -> str:
    """A quoted cell may span lines, so with quotes the rows above have to be counted."""
    if position and data.find(b'"', 0) >= 0:
        rows = split_lines(itertools.islice(lines_of(data), start - 1, None), separator)
        position, _ = next(itertools.islice(rows, position, None), (position, []))
    return f"line {start + position}"


def _plain_columns(rows: list[Row], layout: Layout, separator: str, options: Options) -> set[int]:
    """The columns whose sampled cells are numbers as programs write them, with a decimal point."""
    body = [row.cells for row in rows if row.number >= layout.start]
    body = [cells for cells in body if len(cells) == layout.width]
    is_settled = options.decimal == "point" or separator == ","
    names = layout.names or []
    if options.decimal == "comma" or (options.group is not None and not names):
        return set()
    return {
        index
        for index, cells in enumerate(zip(*body, strict=True))
        if all(_PLAIN.fullmatch(cell) for cell in cells if cell)
        and (is_settled or any("." in cell and not _COMMA.fullmatch(cell) for cell in cells))
        and not (options.group and names[index] == clean_name(options.group))
    }


@dataclass
class _Parser:
    data: Content
    separator: str
    layout: Layout
    #: The rows of another width than the table's, by position: blank ones, and the others' text.
    blank: list[int] = field(default_factory=list)
    odd: dict[int, str] = field(default_factory=dict)

    def table(self, cells: pa.Table | None, plain: set[int], source: str) -> Table:
        """`cells` is from the regular parse, if that worked."""
        locate = functools.partial(_locate, self.data, self.separator, self.layout.start)
        if cells is None:
            cells = self.parse(plain)
        if cells is None and plain:
            # As text, the cell that is no plain number can be read, or shown as it was written.
            cells = self.parse(set())
        if cells is None or not len(cells):
            for position, text in self.odd.items():
                raise _ragged(position, text, self.separator, self.layout, locate)
            raise ValueError("a row is far longer than the first ones, or a quote is never closed")

        others = [*self.blank, *self.odd]
        positions = np.delete(np.arange(len(cells) + len(others)), others)
        if _is_unclosed(str(cells.columns[-1][-1].as_py()), self.data):
            raise ValueError(f"{locate(int(positions[-1]))} has a quote that is never closed")
        columns = named(self.layout.names, _columns(cells))
        table = Table(source, columns, positions, locate, self.separator)
        table = without_empty_rows_and_footer(table)
        for position, text in self.odd.items():
            if position < table.positions[-1] or not _is_remark(text, self.separator):
                raise _ragged(position, text, self.separator, self.layout, locate)
            note_footer(source, locate(position), text)
        return table

    def parse(self, plain: set[int], is_regular: bool = False) -> pa.Table | None:
        """Only on one thread can Arrow number the rows of another width, so that comes second."""
        self.blank, self.odd = [], {}
        above = itertools.islice(lines_of(self.data), self.layout.start - 1)
        offset = sum(len(line.encode()) for line in above)
        width = self.layout.width
        types = {str(i): pa.float64() if i in plain else pa.string() for i in range(width)}
        block_size = min(max(2 << 20, width << 13), 1 << 28)
        has_quotes = self.data.find(b'"', offset) >= 0

        def piece(begin: int, end: int) -> pa.Table:
            return pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(self.data).slice(begin, end - begin)),
                pyarrow.csv.ReadOptions(
                    column_names=list(types),
                    block_size=block_size,
                    use_threads=is_regular and has_quotes,
                ),
                pyarrow.csv.ParseOptions(
                    delimiter=self.separator,
                    newlines_in_values=has_quotes,
                    ignore_empty_lines=False,
                    invalid_row_handler=None if is_regular else self._on_other_width,
                ),
                pyarrow.csv.ConvertOptions(column_types=types, null_values=[""], check_utf8=False),
            )

        try:
            if has_quotes or not is_regular:
                return piece(offset, len(self.data))
            # A thread that converts what it has just split finds it in its cache. Arrow's don't.
            cuts = _cuts_between_lines(self.data, offset, 2 * block_size)
            with ThreadPoolExecutor(pa.cpu_count()) as pool:
                return pa.concat_tables(pool.map(piece, cuts, cuts[1:]))
        except pa.ArrowInvalid:
            return None

    def _on_other_width(self, row: pyarrow.csv.InvalidRow) -> str:
        if row.text.replace(self.separator, "").strip():
            self.odd[row.number - 1] = row.text
        else:
            self.blank.append(row.number - 1)
        return "skip" if len(self.odd) < _MAX_ODD_ROWS else "error"


def _cuts_between_lines(data: Content, begin: int, least_size: int) -> list[int]:
    cuts = [begin]
    while 0 < (cut := data.find(b"\n", cuts[-1] + least_size) + 1) < len(data):
        cuts.append(cut)
    return [*cuts, len(data)]


def _columns(cells: pa.Table) -> list[Column]:
    """The numbers are copied once, on all threads, into one block that can serve as the table."""
    numeric = [column for column in cells.columns if column.type != pa.string()]
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        stored = pool.map(_copy_numbers, numeric, np.empty((len(numeric), len(cells))))
    return [
        Column(column) if column.type == pa.string() else Column(stored=next(stored))
        for column in cells.columns
    ]


def _copy_numbers(cells: pa.ChunkedArray, values: FloatArray) -> FloatArray:
    np.concatenate([chunk.to_numpy(zero_copy_only=False) for chunk in cells.chunks], out=values)
    if np.count_nonzero(np.isnan(values)) > cells.null_count:
        # A written NaN is missing, but unlike an empty cell it keeps its row from being empty.
        values[as_mask(pc.is_nan(cells))] = np.inf
    return values


def _is_unclosed(last_cell: str, data: Content) -> bool:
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

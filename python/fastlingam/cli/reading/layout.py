"""Where a table's header and first row lie among the first rows of a file or sheet."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from dataclasses import dataclass

from ..._support.text import counted
from .notices import note
from .options import Options
from .spelling import clean_name, is_comment, is_date, is_missing, is_number, is_word, quoted

SAMPLE_ROWS = 300
_JUDGED_ROWS = 30
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[%°$€£].*|[kcmµμn]?(?:[gmsl]|mol|pa|hz|w|v)[23²³]?(?:/\w+)?|min|h|days|units?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Row:
    #: Its line in the file, or its row in the sheet, from 1.
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Layout:
    width: int
    #: None if there is no header.
    names: list[str] | None
    #: The number of the first row of data.
    start: int


def _is_remark(cells: list[str]) -> bool:
    return is_comment(cells) or cells[0].endswith(":")


class _Body:
    """What the last sampled rows, which lie below any preamble, say about the table."""

    def __init__(self, rows: list[Row]) -> None:
        upwards = (row.cells for row in reversed(rows) if not is_comment(row.cells))
        numeric_rows = (cells for cells in upwards if any(map(is_number, cells)))
        last = list(itertools.islice(numeric_rows, _JUDGED_ROWS))
        if not last:
            raise ValueError(
                f"found no rows of numbers; the first row starts {quoted(rows[0].cells[0])}"
            )
        widths = Counter(map(len, last))
        overall = Counter(len(row.cells) for row in rows)
        self.width = max(widths, key=lambda width: (widths[width], overall[width]))
        self.columns = list(zip(*(row for row in last if len(row) == self.width), strict=True))
        self.used = [i for i, column in enumerate(self.columns) if any(column)]
        self.numeric = [
            i
            for i, column in enumerate(self.columns)
            if sum(map(is_number, column)) >= max(1, sum(map(is_word, column)))
        ]
        self.is_dated = 0 not in self.numeric and sum(map(is_date, self.columns[0])) > max(
            2, 0.8 * len(self.columns[0])
        )

    def is_undated(self, cells: list[str]) -> bool:
        """Whether it has a word where the table has dates."""
        return self.is_dated and is_word(cells[0]) and not re.search(r"\d", cells[0])

    def numbers(self, cells: list[str]) -> list[str]:
        return [cells[i] for i in self.numeric if is_number(cells[i])]

    def words(self, cells: list[str]) -> list[str]:
        """The cells that hold a word where the table has numbers."""
        judged = [cells[i] for i in self.numeric]
        return [cell for cell in judged if is_word(cell)]

    def is_data(self, cells: list[str]) -> bool:
        if len(cells) != self.width or _is_remark(cells) or self.words(cells):
            return False
        return bool(self.numbers(cells)) and self.is_filled(cells) and not self.is_undated(cells)

    def is_filled(self, cells: list[str]) -> bool:
        """False for a title, which has one cell. An index column may lack its name."""
        later = self.used[1:] or self.used
        return 2 * sum(bool(cells[i]) for i in later) >= len(later)

    def as_header(self, cells: list[str]) -> list[str] | None:
        """The row as one name per column, if it can be that."""
        if cells[0] == "#" and len(cells) == self.width + 1:  # numpy.savetxt
            cells = cells[1:]
        cells = [cells[0].removeprefix("# "), *cells[1:]]
        if len(cells) == self.width - 1 > 0 and len(cells) <= self.used[-1] and self._has_index():
            return ["", *cells]  # R writes no name above its row names
        if any(cells[self.width :]) or len(cells) <= self.used[-1]:
            return None
        return (cells + [""] * self.width)[: self.width]

    def _has_index(self) -> bool:
        first = self.columns[0]
        if len(set(first)) < len(first) or len(first) < 3:
            return False
        whole = [int(cell) for cell in first if cell.isdecimal()]
        return 0 not in self.numeric or (len(whole) == len(first) and whole == sorted(whole)[::-1])

    def may_be_numeric_names(self, cells: list[str]) -> bool:
        """True for a row such as 0, 1, 2 or 2019, 2020, which is unlike the rows below it."""
        numbers = self.numbers(cells)
        if len(numbers) < 2 or not all(cell.isdecimal() for cell in numbers):
            return False
        steps = {int(b) - int(a) for a, b in itertools.pairwise(numbers)}
        if steps == {1} and (len(numbers) > 2 or int(numbers[0]) > 1900):
            return True
        fractional = [
            2 * sum(bool(re.search("[.,]", cell)) for cell in self.columns[i])
            > len(self.columns[i])
            for i in self.numeric
            if cells[i]
        ]
        return min(steps) > 0 and all(fractional)


def find_layout(rows: list[Row], options: Options, source: str, unit: str) -> Layout:
    """``unit`` is the word for a row in messages."""
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise ValueError(
            "nothing is left after --skip-rows" if options.skip_rows else "it is empty"
        )
    body = _Body(rows)
    first = next((i for i, row in enumerate(rows) if body.is_data(row.cells)), len(rows) - 1)
    is_placed = options.skip_rows is not None
    above = rows[: min(first, 1) if is_placed else first]

    header = None if options.header == "no" else _best_header(above, body)
    if header is None:
        start = 0 if is_placed else _first_without_header(above, body)
        # The labels of the samples may well be numbers, as years are.
        if options.header == "yes" or (
            options.transpose
            and not options.header
            and 0 not in body.numeric
            and body.may_be_numeric_names(rows[start].cells)
        ):
            header = start
    if header is None:
        if options.header is None:
            _require_no_header(rows, start, body, unit)
            note(
                f"{source}: found no header, so the columns are x0, x1, ...; "
                f"if {unit} {rows[start].number} holds the names, use --header yes",
            )
        top, names = start, None
    else:
        top, start = header, header + 1
        names = _names(rows[header], body, options, unit)
        while start + 1 < len(rows) and (
            kind := _more_header(rows[start].cells, body, start < first)
        ):
            note(f"{source}: skipped {unit} {rows[start].number}, taking it for {kind}")
            names = _with_second_row(names, rows[start].cells, body)
            start += 1
        if top and len(rows[top - 1].cells) == body.width and _repeats(names):
            names = _joined(rows[top - 1].cells, names) or names
    if start == len(rows):
        raise ValueError("found no rows of numbers below the header")
    if top:
        note(
            f"{source}: the table starts at {unit} {rows[top].number}; "
            "if that is wrong, set --skip-rows",
        )
    return Layout(body.width, names, rows[start].number)


def _best_header(above: list[Row], body: _Body) -> int | None:
    """The row with the most distinct names; of equals, the lowest that is not a row of units."""
    ranks = {}
    for index, row in enumerate(above):
        cells = body.as_header(row.cells)
        if cells and body.is_filled(cells) and (body.words(cells) or body.is_undated(cells)):
            is_wordy = len(body.words(cells)) > len(body.numbers(cells))
            if not body.words(cells) and index - 1 in ranks:
                continue  # codes under a header
            is_units = index - 1 in ranks and _is_units(cells, body, is_below_header=False)
            names = {cells[i] for i in body.used[1:]} - {""}
            ranks[index] = (not is_units, is_wordy, len(names), index)
    return max(ranks, key=ranks.__getitem__, default=None)


def _more_header(cells: list[str], body: _Body, is_above_data: bool) -> str | None:
    """What a row below the header is, if it is no data."""
    if is_above_data and _is_units(cells, body, is_below_header=True):
        return "units"
    if len(cells) != body.width:
        return None
    if is_above_data and (cells[0].endswith(":") or body.is_undated(cells)):
        return "part of the header"
    # Statistical offices number their columns.
    counted_out = [cell.strip("()-") for cell in cells if cell not in ("", "A", "B")]
    is_numbered = len(counted_out) > 2 and counted_out == [
        str(k + 1) for k in range(len(counted_out))
    ]
    fractional = any(re.search("[.,]", "".join(body.columns[i])) for i in body.numeric)
    return "column numbers" if is_numbered and fractional else None


def _repeats(names: list[str]) -> bool:
    later = names[1:]
    return len(set(later)) < len(later)


def _joined(upper: list[str], lower: list[str]) -> list[str] | None:
    """Names of two levels, if that makes them unique. A blank continues the name to its left."""
    filled = upper[1:]
    for k in range(1, len(filled)):
        filled[k] = filled[k] or filled[k - 1]
    names = [clean_name(f"{a} {b}") for a, b in zip(filled, lower[1:], strict=True)]
    return None if _repeats(["", *names]) else [lower[0] or clean_name(upper[0]), *names]


def _with_second_row(names: list[str], cells: list[str], body: _Body) -> list[str]:
    if len(cells) != len(names):
        return names
    if not any(cells[1:]):  # pandas writes the name of its index on a row of its own
        return [clean_name(cells[0]), *names[1:]]
    return (_repeats(names) and not body.numbers(cells) and _joined(names, cells)) or names


def _is_units(cells: list[str], body: _Body, is_below_header: bool) -> bool:
    if re.fullmatch("-+", "".join(cells)):  # no units, or a rule under the names
        return True
    if len(cells) != body.width or body.numbers(cells) or not (words := body.words(cells)):
        return False
    known = sum(bool(_UNIT.fullmatch(word)) for word in words)
    return 2 * known > len(words) or (is_below_header and len(words) > 1)


def _first_without_header(above: list[Row], body: _Body) -> int:
    """Rows with gaps, stray words or too few cells are data too, so that their faults are told."""

    def is_faulty_data(cells: list[str]) -> bool:
        if len(cells) == body.width and body.is_filled(cells) and not _is_remark(cells):
            return True
        return all(is_missing(cell) or is_number(cell) for cell in cells)

    start = len(above)
    while start and is_faulty_data(above[start - 1].cells):
        start -= 1
    return start


def _require_no_header(rows: list[Row], start: int, body: _Body, unit: str) -> None:
    before = rows[max(start - 1, 0)]
    is_names = sum(map(is_word, before.cells)) > 1 and len(before.cells) != body.width
    if is_names and not _is_remark(before.cells):
        raise _mismatch(before, body, unit)
    if len(rows[start].cells) == body.width and body.may_be_numeric_names(rows[start].cells):
        raise _names_or_data(rows[start], unit)


def _names(row: Row, body: _Body, options: Options, unit: str) -> list[str]:
    cells = body.as_header(row.cells)
    if cells is None:
        raise _mismatch(row, body, unit)
    is_sure = options.header or options.transpose or body.is_undated(cells)
    if not is_sure and len(body.numbers(cells)) >= len(body.words(cells)):
        raise _names_or_data(row, unit)
    return [clean_name(cell) for cell in cells]


def _mismatch(row: Row, body: _Body, unit: str) -> ValueError:
    return ValueError(
        f"{unit} {row.number} has {counted(len(row.cells), 'name')}, but the rows below have "
        f"{counted(body.width, 'cell')}; quote cells that hold the separator, set --separator, "
        f"or use --skip-rows {row.number} if it is a title"
    )


def _names_or_data(row: Row, unit: str) -> ValueError:
    shown = ", ".join(quoted(cell) for cell in row.cells[:4])
    return ValueError(
        f"{unit} {row.number} ({shown}{', ...' if len(row.cells) > 4 else ''}) could be the "
        "header or data; use --header yes or --header no"
    )

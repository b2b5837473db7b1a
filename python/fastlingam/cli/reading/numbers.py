"""From a column's text to numbers."""

from __future__ import annotations

import functools
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._support.types import FloatArray
from .notices import note
from .options import Options
from .spelling import (
    ANY_NUMBER,
    FLAGS,
    MAGNITUDES,
    MISSING,
    NUMBER,
    RESPELLINGS,
    is_missing,
    is_word,
    quoted,
    unit_of,
)
from .table import Column, Table, as_mask

_SCALED_NUMBER = f"[+-]?[$€£¥]?{ANY_NUMBER} ?(?:{'|'.join(MAGNITUDES)})"
_PROBED_CELLS = 50
_SAMPLED_CELLS = 500


@dataclass(frozen=True)
class Text:
    """A column in which most cells are not numbers."""

    row: int
    example: str


@dataclass(frozen=True)
class _Marks:
    #: The decimal mark that the cells prove.
    proven: str | None = None
    #: Failing that, a cell such as 1,234 whose value depends on the mark.
    doubtful: str | None = None


class NumberReader:
    """Reads the columns of one table, which settle each other's decimal mark."""

    def __init__(self, table: Table, options: Options, missing: tuple[str, ...] = ()) -> None:
        self._table = table
        self._decimal = options.decimal
        self._missing = (*MISSING, *missing)
        self._has_told_mark = False
        self._known: dict[str, FloatArray | Text] = {}

    def read(self, name: str, flags: bool = False) -> FloatArray | Text:
        """The values, with NaN or an infinity where one is missing. With `flags`, true is 1."""
        if name not in self._known:
            self._known[name] = self._read(name)
        values = self._known[name]
        if flags and isinstance(values, Text) and values.example.lower() in FLAGS:
            return self._read_flags(name)
        return values

    def _read_flags(self, name: str) -> FloatArray:
        column = self._table.columns[name]
        cells = pc.utf8_lower(without_words(column.text, self._missing))
        places = pc.index_in(cells, pa.array([*FLAGS, "1", "0"]))
        if (
            strays := np.flatnonzero(as_mask(pc.and_(pc.is_null(places), pc.is_valid(cells))))
        ).size:
            raise ValueError(
                f"{self._table.place(strays[0])}: column {name!r} holds true and false, but has "
                f"{quoted(column.cell(strays[0]))} here; correct it, or write NA if it is missing"
            )
        values = np.array([*FLAGS.values(), 1, 0, np.nan])[np.asarray(pc.fill_null(places, -1))]
        return values if column.stored is None else np.fmin(column.stored, values)

    def _without_magnitudes(self, name: str, cells: pa.ChunkedArray) -> pa.ChunkedArray:
        """Turns 1.5K into 1.5e3, which is then rounded once."""
        scaled = cells.filter(as_mask(_matches(cells, _SCALED_NUMBER)))
        # Labels such as 2B have no K or M among them, and "300 K" throughout is a unit.
        is_sure = pc.any(pc.match_substring_regex(scaled, r"[.,]|[kKM]$")).as_py()
        endings = pc.unique(pc.replace_substring_regex(scaled, r"^.*[0-9]", "")).to_pylist()
        is_unit = len(scaled) == len(cells) - cells.null_count and endings in (
            [" K"],
            [" M"],
            [" T"],
            [" B"],
        )
        if not is_sure or is_unit:
            return cells
        for suffix, power in MAGNITUDES.items():
            cells = pc.replace_substring_regex(cells, f"([0-9]) ?(?:{suffix})$", rf"\1e{power}")
        note(
            f"{self._table.source}: read {scaled[0].as_py()!r} and the like in column {name!r} as "
            "thousands, millions and so on"
        )
        return cells

    def _read(self, name: str) -> FloatArray | Text:
        column = self._table.columns[name]
        if column.stored is None and _is_plainly_text(column, self._missing):
            return Text(0, column.cell(0))
        if column.text is None:
            assert column.stored is not None
            return column.stored
        values = self._read_plain(column.text)
        if values is None:
            cells = self._without_magnitudes(name, without_words(column.text, self._missing))
            units = _sampled_units(cells)
            n_stored = 0 if column.stored is None else np.count_nonzero(~np.isnan(column.stored))
            n_text = len(cells) - cells.null_count
            unit, count = max(
                ((unit, count) for unit, count in units.items() if unit is not None),
                key=lambda pair: pair[1],
                default=(("", ""), 0),
            )
            if 2 * (n_stored + n_text * count / max(units.total(), 1)) < n_stored + n_text:
                row = pc.index(pc.is_valid(cells), True).as_py()
                return Text(row, column.cell(row))
            values = self._read_spelled(name, cells, unit)
        if column.stored is None:
            return values
        return np.where(np.isnan(column.stored), values, column.stored)

    def _read_plain(self, cells: pa.ChunkedArray) -> FloatArray | None:
        """The fast path, for numbers as programs write them."""
        if self._decimal == "comma" or (values := _cast(cells)) is None:
            return None
        is_settled = self._decimal or self._table.separator == ","
        return values if is_settled or not _marks(cells).doubtful else None

    def _read_spelled(self, name: str, cells: pa.ChunkedArray, unit: tuple[str, str]) -> FloatArray:
        if (values := self._read_plain(cells)) is not None:
            return values
        if any(unit):
            before, after = (re.escape(part.strip()) for part in unit)
            cells = pc.replace_substring_regex(_respelled(cells), f"^{before} ?| ?{after}$", "")
            shown = "".join(unit).strip()
            note(f"{self._table.source}: read column {name!r} without its unit {shown!r}")
        elif self._decimal != "point" and not pc.any(pc.match_substring(cells, ".")).as_py():
            values = _cast(pc.replace_substring(cells, ",", "."))
            if values is not None and self._mark(name, cells) == "comma":
                return values
        cells = _respelled(cells)
        mark = self._mark(name, cells)
        self._require_numbers(name, cells, mark)
        cells = pc.replace_substring_regex(cells, "[, ']" if mark == "point" else "[. ']", "")
        cells = pc.replace_substring_regex(pc.replace_substring(cells, ",", "."), "[dD]", "e")
        return np.asarray(pc.cast(cells, pa.float64()))

    def _require_numbers(self, name: str, cells: pa.ChunkedArray, mark: str) -> None:
        strays = np.flatnonzero(as_mask(pc.invert(_matches(cells, NUMBER[mark]))))
        if not len(strays):
            return
        row = int(strays[0])
        is_other_mark = re.fullmatch(ANY_NUMBER, cells[row].as_py())
        raise ValueError(
            f"{self._table.place(row)}: column {name!r} holds numbers"
            f"{f' with a decimal {mark}' if is_other_mark else ''}, "
            f"but has {quoted(self._table.columns[name].cell(row))} here"
            f"{f', and {len(strays) - 1} more such below' if len(strays) > 1 else ''}; "
            f"correct it, {'set --decimal' if is_other_mark else 'write NA if it is missing'}, "
            "or use --exclude"
        )

    def _mark(self, name: str, cells: pa.ChunkedArray) -> str:
        if self._decimal:
            return self._decimal
        marks = _marks(cells)
        if marks.doubtful is None:
            return marks.proven or "point"
        cell, proven = marks.doubtful, self._proven_marks
        own = "point" if "." in cell else "comma"
        if proven == {own}:
            return own
        if len(proven) == 1:
            (mark,) = proven
        elif own == "point" and not proven and self._table.separator != ";":
            mark = own
        else:
            row = pc.index(cells, cell).as_py()
            raise ValueError(
                f"{self._table.place(row)}: in {cell!r} (column {name!r}), the {own} could mark "
                "decimals or thousands; use --decimal point or --decimal comma"
            )
        if not self._has_told_mark:
            self._has_told_mark = True
            note(
                f"{self._table.source}: took the {own} in {cell!r} (column {name!r}) to mark "
                f"{'decimals' if mark == own else 'thousands'}; if that is wrong, set --decimal",
            )
        return mark

    @functools.cached_property
    def _proven_marks(self) -> set[str]:
        marks: set[str | None] = set()
        for column in self._table.columns.values():
            if column.text is not None:
                units = _sampled_units(column.text)
                if 2 * units[None] <= units.total():
                    marks.add(_marks(column.text).proven)
            elif self._table.separator and column.stored is not None:
                # In a text file, only a column with decimal points is parsed straight away.
                finite = column.stored[np.isfinite(column.stored)]
                marks.add("point" if (finite % 1).any() else None)
        return {mark for mark in marks if mark}


def without_words(cells: pa.ChunkedArray, words: tuple[str, ...]) -> pa.ChunkedArray:
    return pc.if_else(pc.is_in(pc.ascii_lower(cells), pa.array(words)), None, cells)


def _is_plainly_text(column: Column, missing: tuple[str, ...]) -> bool:
    """Whether the first cell and many others at random are all words. It spares a full pass."""
    assert column.written is not None
    rows = np.random.default_rng(0).integers(len(column.written), size=_PROBED_CELLS)
    return all(
        is_word(cell) and cell.lower() not in missing and not re.fullmatch(_SCALED_NUMBER, cell)
        for cell in map(column.cell, (0, *rows))
    )


def _cast(cells: pa.ChunkedArray) -> FloatArray | None:
    try:
        pc.cast(cells[:_PROBED_CELLS], pa.float64())  # failing on a whole column of text is slow
        return np.asarray(pc.cast(cells, pa.float64()))
    except pa.ArrowInvalid:
        return None


def _matches(cells: pa.ChunkedArray, pattern: str) -> pa.ChunkedArray:
    return pc.match_substring_regex(cells, f"^{pattern}$")


def _respelled(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if not pc.any(pc.match_substring_regex(cells, "[^0-9.,eE+-]|-$")).as_py():
        return cells
    cells = pc.utf8_normalize(cells, "NFKC")
    for pattern, plain in RESPELLINGS:
        cells = pc.replace_substring_regex(cells, pattern, plain)
    return cells


def _sampled_units(cells: pa.ChunkedArray) -> Counter[tuple[str, str] | None]:
    """How many cells have each unit. None counts those that are not numbers."""
    cells = cells.drop_null()
    if len(cells) > _SAMPLED_CELLS:
        # At random, because even steps could fall in with a period of the rows.
        cells = cells.take(np.random.default_rng(0).integers(len(cells), size=_SAMPLED_CELLS))
    return Counter(unit_of(cell) for cell in cells.to_pylist() if not is_missing(cell))


def _marks(cells: pa.ChunkedArray) -> _Marks:
    # The first cells mostly agree on a mark, which spares a pass over the column.
    for part in cells[:_PROBED_CELLS], cells:
        marked = part.filter(pc.or_(pc.match_substring(part, "."), pc.match_substring(part, ",")))
        if not len(marked):
            doubtful = marked
            continue
        point, comma = (as_mask(_matches(marked, NUMBER[mark])) for mark in ("point", "comma"))
        n_point, n_comma = np.count_nonzero(point & ~comma), np.count_nonzero(comma & ~point)
        if n_point + n_comma > (2 if part is not cells else 0):
            return _Marks(proven="point" if n_point >= n_comma else "comma")
        doubtful = marked.filter(point & comma)
    return _Marks(doubtful=doubtful[0].as_py() if len(doubtful) else None)

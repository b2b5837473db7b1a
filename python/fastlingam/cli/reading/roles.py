"""Recognizes columns of numbers that are no variables: indexes, dates and constants."""

from __future__ import annotations

import re

import numpy as np

from ..._support.types import FloatArray

_INDEX_NAME = re.compile(r"unnamed:? [01]|__index_level_\d+__|index|idx|id|row|rownames|.*[_ ]id")
_DATE_NAME = re.compile(r"(.*[_ ])?(date|datum|datetime|timestamp)([_ ].*)?")
_CLOCK_NAME = re.compile(r"year|quarter|month|week|day|hour|minute|time|t|period")
_SPREADSHEET_DAYS = (18264, 73051)  # 1950 to 2100
_FEWEST_ROWS = 4  # for a pattern to mean anything
_PROBED_ROWS = 20


def is_constant(values: FloatArray) -> bool:
    probe = values[:_PROBED_ROWS]
    return bool((probe == values[0]).all() and (values == values[0]).all())


def reason_to_set_aside(name: str, pieces: list[FloatArray]) -> str | None:
    """``pieces`` has the column's values in each group."""
    name = name.lower()
    is_suspect = any(pattern.fullmatch(name) for pattern in (_INDEX_NAME, _DATE_NAME, _CLOCK_NAME))
    if not is_suspect and _is_irregular(pieces[0][:_PROBED_ROWS]):
        return None
    pieces = [finite for piece in pieces if len(finite := piece[np.isfinite(piece)])]
    if not pieces:
        return "has no values"
    values = np.concatenate(pieces)
    if len(values) > 1 and is_constant(values):
        return "is constant"
    if len(values) > len(pieces) and all(map(is_constant, pieces)):
        return "is constant within each group"
    steps = np.concatenate([np.diff(piece) for piece in pieces])
    if len(steps) < _FEWEST_ROWS - 1:
        return None
    is_whole = bool((values == np.round(values)).all())
    if is_whole and _are_yyyymmdd(values):
        return "holds dates"
    if _DATE_NAME.fullmatch(name):
        first, last = _SPREADSHEET_DAYS
        if (steps >= 0).all() or (steps <= 0).all() or first <= values.min() <= values.max() < last:
            return "holds dates"
    if is_whole and ((steps == 1).all() or (np.diff(values) == 1).all()):
        return "is a row index"
    if is_whole and _INDEX_NAME.fullmatch(name):
        is_unnamed = name.startswith(("unnamed", "__"))
        if is_unnamed or all(len(np.unique(piece)) == len(piece) for piece in pieces):
            return "is a row index"
    if _CLOCK_NAME.fullmatch(name) and all(map(_ticks, pieces)):
        return "is a time index"
    return None


def may_label_groups(values: FloatArray) -> bool:
    """True for long blocks of rows that are numbered 1, 2, 3, ..."""
    if values[0] not in (0, 1) or not 3 <= values[-1] <= len(values) / 10:
        return False
    return bool(np.isfinite(values).all() and np.isin(np.diff(values), (0, 1)).all())


def _is_irregular(first: FloatArray) -> bool:
    """Whether the first values already rule out a constant, a counter and a date."""
    if not np.isfinite(first).all() or is_constant(first):
        return False
    return not ((first[1:] == first[:-1] + 1).all() or _are_yyyymmdd(first))


def _are_yyyymmdd(values: FloatArray) -> bool:
    if values.min() < 1800_01_01 or values.max() > 2200_00_00:
        return False
    month, day = values // 100 % 100, values % 100
    return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())


def _ticks(values: FloatArray) -> bool:
    """Whether the values rise in even steps, and fall only to start again, as months do."""
    steps = np.diff(values)
    rises = steps[steps > 0]
    if len(rises) < 2 or not np.allclose(rises, rises[0], rtol=0.01, atol=0):
        return False
    falls = steps < 0
    return bool((values[1:][falls] == values.min()).all() and 2 * falls.sum() < len(rises))

"""Recognizes columns of numbers that are no variables: indexes, labels, dates and constants."""

from __future__ import annotations

import re
from enum import Enum

import numpy as np

from ..._support.types import FloatArray
from .dates import packed_dates

_INDEX_NAME = re.compile(r"unnamed:? [01]|__index_level_\d+__|index|idx|id|row|rownames|.*[_ ]id")
# Ordinary words end in "id" too, as acid, lipid, paid and valid do.
_WORD_ENDING = (
    r".*(ac|lip|hum|pa|val|liqu|sol|flu|cov|gr|\bb|pyram|rap|o|\bk|\ba|\bm|hybr|ch?lor|ar)id"
)
_LABEL_NAME = re.compile(
    rf"(?!{_WORD_ENDING}$)\w*id|.*[_ .](id|code|key)|id[_ .].*|code|(zip|post|postal).?(code)?|fips"
    r"|seqn|gvkey|permno|(patient|subject|case|record|serial).?(no|nr|num|number)"
)
DATE_NAME = re.compile(r"(.*[_ ])?(date|datum|datetime|timestamp|fecha|sasdate)([_ ].*)?")
_CLOCK_NAME = re.compile(r"year|quarter|month|week|day|hour|minute|time|t|period")
SPREADSHEET_DAYS = (18264, 73051)  # 1950 to 2100
_FEWEST_ROWS = 4  # for a pattern to mean anything
_PROBED_ROWS = 20


class Reason(Enum):
    """Why a column is no variable. The value is how a notice says so."""

    EMPTY = "has no values"
    CONSTANT = "is constant"
    CONSTANT_IN_GROUPS = "is constant within each group"
    DATES = "holds dates"
    TIME_INDEX = "is a time index"
    ROW_INDEX = "is a row index"
    IDENTIFIER = "is an identifier"

    @property
    def can_be_overruled(self) -> bool:
        return self not in (Reason.EMPTY, Reason.CONSTANT, Reason.CONSTANT_IN_GROUPS)


def is_constant(values: FloatArray) -> bool:
    probe = values[:_PROBED_ROWS]
    return bool((probe == values[0]).all() and (values == values[0]).all())


def reason_to_set_aside(name: str, pieces: list[FloatArray]) -> Reason | None:
    """``pieces`` has the column's values in each group."""
    name = re.sub(r"(?<=[a-z])I[dD]$", "_id", name).lower()
    patterns = _INDEX_NAME, _LABEL_NAME, DATE_NAME, _CLOCK_NAME
    is_suspect = any(pattern.fullmatch(name) for pattern in patterns)
    if not is_suspect and _is_irregular(pieces[0][:_PROBED_ROWS]):
        return None
    pieces = [finite for piece in pieces if len(finite := piece[np.isfinite(piece)])]
    if not pieces:
        return Reason.EMPTY
    values = np.concatenate(pieces)
    if len(values) > 1 and is_constant(values):
        return Reason.CONSTANT
    if len(values) > len(pieces) and all(map(is_constant, pieces)):
        return Reason.CONSTANT_IN_GROUPS
    steps = np.concatenate([np.diff(piece) for piece in pieces])
    if len(steps) < _FEWEST_ROWS - 1:
        return None
    is_whole = bool((values == np.round(values)).all())
    if packed_dates(values) is not None:
        return Reason.DATES
    if DATE_NAME.fullmatch(name):
        first, last = SPREADSHEET_DAYS
        if (steps >= 0).all() or (steps <= 0).all() or first <= values.min() <= values.max() < last:
            return Reason.DATES
    if is_whole and (steps == -1).all():
        return (
            Reason.TIME_INDEX if 1500 <= values.min() <= values.max() <= 2200 else Reason.ROW_INDEX
        )
    if is_whole and ((steps == 1).all() or (np.diff(values) == 1).all()):
        return Reason.ROW_INDEX
    if is_whole and _INDEX_NAME.fullmatch(name):
        is_unnamed = name.startswith(("unnamed", "__"))
        if is_unnamed or all(len(np.unique(piece)) == len(piece) for piece in pieces):
            return Reason.ROW_INDEX
    if is_whole and _LABEL_NAME.fullmatch(name) and len(np.unique(values)) > 2:
        return Reason.IDENTIFIER
    if _CLOCK_NAME.fullmatch(name) and any(
        all(_ticks(piece[::step]) for piece in pieces) for step in (1, -1)
    ):
        return Reason.TIME_INDEX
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
    if first[0] % 1:
        return True
    return not ((np.abs(np.diff(first)) == 1).all() or packed_dates(first) is not None)


def _ticks(values: FloatArray) -> bool:
    """Whether the values rise in even steps, and fall only to start again, as months do."""
    steps = np.diff(values)
    rises = steps[steps > 0]
    if len(rises) < 2 or not np.allclose(rises, rises[0], rtol=0.01, atol=0):
        return False
    falls = steps < 0
    return bool((values[1:][falls] == values.min()).all() and 2 * falls.sum() < len(rises))

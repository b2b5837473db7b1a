"""Where a second table begins, below the first and after a blank row."""

from __future__ import annotations

from .notices import note
from .spelling import is_comment, is_date, is_number, is_word

JUDGED_ROWS = 10
_FEWEST_ROWS = 5
_MAX_TITLES = 5


def _number_places(cells: list[str]) -> set[int]:
    return {place for place, cell in enumerate(cells[:50]) if is_number(cell)}


def starts_second_table(above: list[list[str]], below: list[list[str]]) -> bool:
    """Given the last rows above a blank one, and the first below it. Neither has blank rows."""
    last = above[-_FEWEST_ROWS:]
    if len(last) < _FEWEST_ROWS or any(is_comment(row) or row[0].endswith(":") for row in last):
        return False
    numeric = set.intersection(*map(_number_places, last))
    # A preamble of names and values is no table.
    if len({len(row) for row in last}) > 1 or len(numeric) + is_date(last[0][0]) < 2:
        return False
    if len(above) < JUDGED_ROWS < len(below):
        return False
    for header, first, second in zip(below[: _MAX_TITLES + 1], below[1:], below[2:], strict=False):
        if len(header) == len(last[0]) and numeric <= _number_places(header):
            return False
        places = _number_places(first) & _number_places(second)
        if len(header) == len(first) > 1 and any(is_word(header[place]) for place in places):
            return True
    return False


def note_second_table(source: str, unit: str, blank: int) -> None:
    note(
        f"{source}: read the first table only; to read the one below {unit} {blank}, "
        f"use --skip-rows {blank}"
    )

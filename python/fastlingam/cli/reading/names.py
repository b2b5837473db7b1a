"""Matches the names in a flag to the columns of a file."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Sequence

from ..._input.naming import listing
from .spelling import clean_name


def find_column(text: str, known: Collection[str], flag: str) -> str:
    name = clean_name(text)
    if name in known:
        return name
    lowered = {other.lower(): other for other in known}
    if close := difflib.get_close_matches(name.lower(), lowered, n=1):
        hint = f"did you mean {lowered[close[0]]!r}?"
    else:
        hint = f"the columns are {listing([repr(other) for other in known])}"
    raise ValueError(f"{flag}: there is no column {name!r}; {hint}")


def find_columns(values: Sequence[str], known: Collection[str], flag: str) -> list[str]:
    """Splits each value at its commas, except those inside a column's name."""
    names = []
    most = 1 + max((name.count(",") for name in known), default=0) if values else 0
    for value in values:
        pieces = value.split(",")
        while pieces:
            spans = range(min(len(pieces), most), 0, -1)
            span = next((n for n in spans if clean_name(",".join(pieces[:n])) in known), 1)
            names.append(find_column(",".join(pieces[:span]), known, flag))
            del pieces[:span]
    return list(dict.fromkeys(names))

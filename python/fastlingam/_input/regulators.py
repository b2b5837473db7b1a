"""The only variables that may be causes. Such a list is made for a species, not for a table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._support.types import Names
from .naming import VariableFinder, listing, prefixed


def _listed(regulators: Any) -> list[Any]:
    if isinstance(regulators, str | bytes) or not isinstance(regulators, Iterable):
        raise ValueError(f"regulators must be a list of variables, got {regulators!r}")
    return list(dict.fromkeys(str(own) if isinstance(own, str) else own for own in regulators))


def find_regulators(regulators: Any, names: Names, size: int) -> tuple[list[int], tuple[str, ...]]:
    """Their positions in increasing order, and a notice if the table lacks some of the names."""
    listed, known = _listed(regulators), set(names or ())
    if any(type(own).__name__.startswith("bool") for own in listed):
        raise ValueError("regulators must be names or positions; for a mask, pass its nonzero()[0]")
    absent = [own for own in listed if names and isinstance(own, str) and own not in known]
    shown = listing(list(map(repr, absent)))
    if len(absent) == len(listed):
        columns = listing([repr(name) for name in names or ()])
        raise ValueError(
            f"none of the regulators is a column: they are {shown}, and the columns {columns}"
            if listed
            else "the list of regulators is empty"
        )
    find, skipped = VariableFinder(names, size), set(absent)
    with prefixed("regulators"):
        positions = sorted({find(own) for own in listed if own not in skipped})
    notice = f"the table lacks {len(absent)} of the {len(listed)} regulators ({shown})"
    return positions, (notice,) * bool(absent)

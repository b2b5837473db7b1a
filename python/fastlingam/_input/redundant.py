"""The columns of a wide table that say nothing of their own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .._support.text import counted
from .._support.types import Names
from .naming import column_label, listing

_KINDS = {
    "constant": "constant",
    "repeated": "the same as one that stays",
    "coinciding": "an exact sum of others",
}


def all_redundant(by_kind: Mapping[str, Sequence[int]]) -> list[int]:
    return sorted(j for columns in by_kind.values() for j in columns)


def redundancy_notices(
    by_kind: Mapping[str, Sequence[int]], names: Names, has_covariates: bool, n_groups: int = 1
) -> tuple[str, ...]:
    """One notice for them all, or none. `by_kind` is the core's ``RedundantColumns``."""
    parts = [
        f"{len(columns)} {'is' if len(columns) == 1 else 'are'} {_KINDS[kind]} "
        f"({listing([column_label(names, j) for j in columns])})"
        for kind, columns in by_kind.items()
        if columns
    ]
    if not parts:
        return ()
    count = counted(len(all_redundant(by_kind)), "column")
    given = "in at least one group, " * (n_groups > 1) + "given the covariates, " * has_covariates
    return (f"left {count} without edges, since {given}{' and '.join(parts)}",)

"""Prior knowledge by name."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from .._support.public import public
from .._support.types import Variable
from .delimited import split_records
from .naming import prefixed

Pairs: TypeAlias = Sequence[tuple[Variable, Variable]]
Edges: TypeAlias = Sequence[tuple[Variable, Variable] | tuple[Variable, Variable, int]]
Path: TypeAlias = "str | os.PathLike[str]"
RecordReader: TypeAlias = Callable[[str], list[list[str]]]


@public
@dataclass(frozen=True, kw_only=True)
class PriorKnowledge:
    """What is known about the graph, for an estimator's `prior_knowledge`.

    Variables are column names or numbers, and each pair is ``(cause, effect)``. In a time series
    the claims are about instantaneous effects, but an edge may be ``(cause, effect, lag)``.
    """

    #: Groups of variables, earliest first. No tier affects an earlier one.
    tiers: Sequence[Sequence[Variable]] = ()
    #: The positions in `tiers`, from 0, of those with no edges inside.
    no_edges_within: Sequence[int] = ()
    #: Direct effects that are absent. The cause may still act through other variables.
    forbidden_edges: Edges = ()
    #: Direct effects that are present. They are never pruned.
    required_edges: Edges = ()
    #: Pairs with no effect at all, direct or not.
    forbidden_paths: Pairs = ()
    #: Pairs whose cause must come earlier in the order.
    required_paths: Pairs = ()
    #: If given, only these are causes. Names that the table lacks are counted in a notice.
    regulators: Sequence[Variable] | None = None
    #: These were set by chance, so they have no cause: none seen or hidden, and none in the past.
    randomized: Sequence[Variable] = ()

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, _plain(getattr(self, field.name)))

    @classmethod
    def from_files(
        cls,
        *,
        tiers: Path | None = None,
        forbidden: Path | None = None,
        required: Path | None = None,
    ) -> PriorKnowledge:
        """Reads UTF-8 files with commas, semicolons or tabs between the cells.

        Args:
            tiers: Has the columns ``variable``, ``tier`` (a number) and optionally
                ``no_edges_within_tier`` (0 or 1).
            forbidden: Edges, in the columns ``cause``, ``effect`` and optionally ``lag``.
            required: The same.
        """
        return read_knowledge(_read_csv, tiers, forbidden, required)


def _plain(value: Any) -> Any:
    """In lists and tuples, which can be saved, and unlike an iterator last for a second fit."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return value
    items = map(_plain, value)
    return tuple(items) if isinstance(value, tuple) else list(items)


def _read_csv(path: str) -> list[list[str]]:
    with open(path, newline="", encoding="utf-8-sig") as file, prefixed(path):
        return split_records(list(file))


def _read_columns(read: RecordReader, path: Path | None, *needed: str) -> list[dict[str, str]]:
    if path is None:
        return []
    header, *rows = read(os.fspath(path)) or [[]]
    header = [heading.lower() for heading in header]
    if not set(needed) <= set(header):
        raise ValueError(f"{path}: the first line must name the columns {' and '.join(needed)}")
    records = [dict(zip(header, row, strict=False)) for row in rows]
    for record, row in zip(records, rows, strict=True):
        if not all(record.get(key) for key in needed):
            raise ValueError(f"{path}: the row {','.join(row)!r} lacks its {' or '.join(needed)}")
    return records


def _edge_in(row: dict[str, str], path: Path | None) -> tuple[str, str] | tuple[str, str, int]:
    # An export guards such names against spreadsheets.
    cause, effect = (re.sub("^'(?=[-=+@])", "", row[end]) for end in ("cause", "effect"))
    lag = row.get("lag") or "0"
    if row.get("relation") == "confounded":
        raise ValueError(f"{path}: {cause!r} and {effect!r} are a confounded pair, and no edge")
    if not lag.isdecimal():
        raise ValueError(
            f"{path}: the lag of {cause!r} -> {effect!r} must be a whole number from 0"
        )
    return (cause, effect, int(lag)) if int(lag) else (cause, effect)


def read_edges(read: RecordReader, path: Path | None) -> Edges:
    return [_edge_in(row, path) for row in _read_columns(read, path, "cause", "effect")]


def read_knowledge(
    read: RecordReader, tiers: Path | None, forbidden: Path | None, required: Path | None
) -> PriorKnowledge:
    members: dict[int, list[str]] = {}
    closed = set()
    for record in _read_columns(read, tiers, "variable", "tier"):
        flag = record.get("no_edges_within_tier") or "0"
        if not record["tier"].removeprefix("-").isdecimal() or flag not in ("0", "1"):
            raise ValueError(
                f"{tiers}: the tier of {record['variable']!r} must be a whole number, "
                "and its flag 0 or 1"
            )
        members.setdefault(int(record["tier"]), []).append(record["variable"])
        if flag == "1":
            closed.add(int(record["tier"]))
    return PriorKnowledge(
        tiers=[members[tier] for tier in sorted(members)],
        no_edges_within=[place for place, tier in enumerate(sorted(members)) if tier in closed],
        forbidden_edges=read_edges(read, forbidden),
        required_edges=read_edges(read, required),
    )

"""Deals with missing cells and empty rows, and cuts each group into runs of consecutive rows."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..._input.naming import listing
from ..._support.text import counted
from ..._support.types import FloatArray
from .notices import note
from .options import Options
from .roles import is_constant
from .selection import Part, note_set_aside
from .table import Indices, Mask

Runs = dict[str, list[FloatArray]]


def split_into_runs(
    names: list[str], parts: list[Part], options: Options
) -> tuple[tuple[str, ...], Runs]:
    runs: Runs = {}
    has_dropped = False
    for part in parts:
        _note_unlabelled_totals(part)
        if _is_one_run(part, options):
            runs[part.table.source] = [part.values]
            continue
        labelled = np.zeros(len(part.values), dtype=bool)
        for rows in part.groups.values():
            labelled[rows] = True
        complete = _complete_rows(names, part, labelled, options)
        has_dropped |= not complete.all()
        # A row without a label could be any group's, so it interrupts them all.
        unlabelled_above = np.cumsum(~labelled)
        gaps_above = _gaps_above(part, options)
        split_at: list[int] = []
        for label, rows in part.groups.items():
            kept = np.flatnonzero(complete[rows])
            rows = rows[kept]
            is_broken = (np.diff(kept) > 1) | (np.diff(unlabelled_above[rows]) > 0)
            is_split = np.diff(gaps_above[rows]) > 0
            split_at += rows[1:][is_split].tolist()
            pieces = np.split(rows, np.flatnonzero(is_broken | is_split) + 1) if len(rows) else []
            runs.setdefault(label, []).extend(_take(part.values, piece) for piece in pieces)
        if split_at:
            note(
                f"{part.table.source}: empty rows split the series in "
                f"{counted(len(split_at), 'place')}, first above {part.table.place(min(split_at))}"
                "; no lag spans them, unless you use --empty-rows skip",
            )
    if emptied := [repr(label) for label, pieces in runs.items() if not pieces]:
        raise ValueError(f"every row of the group {listing(emptied)} has a missing cell")
    if has_dropped and not options.columns:
        return _without_constants(names, runs)
    return tuple(names), runs


def _is_one_run(part: Part, options: Options) -> bool:
    positions = part.table.positions
    has_gaps = options.empty_rows == "split" and positions[-1] - positions[0] >= len(positions)
    return options.group is None and not has_gaps and bool(np.isfinite(part.values).all())


def _note_unlabelled_totals(part: Part) -> None:
    above, last = part.values[:-1], part.values[-1]
    with np.errstate(all="ignore"):
        columns = zip(above.T, last, strict=True)
        is_sum = all(
            total and np.isclose(x.sum(), total, rtol=1e-4, atol=0) for x, total in columns
        )
    if is_sum and len(above) > 3:
        place = f"{part.table.source}: {part.table.place(len(above))}"
        note(f"{place} is the sum of the rows above; unless it is data, delete it")


def _take(values: FloatArray, rows: Indices) -> FloatArray:
    first, last = rows[0], rows[-1]
    return values[first : last + 1] if last - first + 1 == len(rows) else values[rows]


def _gaps_above(part: Part, options: Options) -> Indices:
    """For each row, how many stretches of empty rows interrupt the series above it."""
    steps = np.diff(part.table.positions, prepend=part.table.positions[0])
    if options.empty_rows == "skip" or len(steps) < 2:
        return np.zeros_like(steps)
    # An empty line after every row is double spacing, not a gap.
    return np.cumsum(steps > steps[1:].min())


def _complete_rows(names: list[str], part: Part, labelled: Mask, options: Options) -> Mask:
    finite = np.isfinite(part.values)
    complete = finite.all(axis=1) & labelled
    if complete.all():
        return complete
    counts = Counter(dict(zip(names, (~finite).sum(axis=0).tolist(), strict=True)))
    counts[str(options.group)] += int((~labelled).sum())
    by_column = listing([f"{count} in {name!r}" for name, count in counts.most_common() if count])
    source, n_dropped = part.table.source, int((~complete).sum())
    share = f"{n_dropped} of {counted(len(complete), 'row')}"
    if not complete.any():
        raise ValueError(
            f"{source}: every row has a missing cell ({by_column}); --exclude leaves columns out"
        )
    if options.missing == "error":
        raise ValueError(
            f"{source}: missing or infinite cells: {by_column}; the first is in "
            f"{part.table.place(int(complete.argmin()))}; --missing drop drops {share}"
        )
    note(f"{source}: dropped {share} for missing cells ({by_column})")
    return complete


def _without_constants(names: list[str], runs: Runs) -> tuple[tuple[str, ...], Runs]:
    """A column may have varied only in the dropped rows."""
    values = np.vstack([run for pieces in runs.values() for run in pieces])
    kept = [not is_constant(column) for column in values.T]
    if all(kept) or not any(kept):
        return tuple(names), runs
    for name, is_kept in zip(names, kept, strict=True):
        if not is_kept:
            note_set_aside(name, "is constant in the rows that are left")
    return (
        tuple(name for name, is_kept in zip(names, kept, strict=True) if is_kept),
        {label: [run[:, kept] for run in pieces] for label, pieces in runs.items()},
    )

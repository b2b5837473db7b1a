"""Deals with missing cells and empty rows, and cuts each group into runs of consecutive rows."""

from __future__ import annotations

import itertools
from collections import Counter

import numpy as np
import pyarrow.compute as pc

from ..._input.caveats import Caveat
from ..._input.naming import listing
from ..._input.time_order import Arrangement, RepeatedTimesError, Times, arrange, describe
from ..._support.text import counted
from ..._support.types import FloatArray
from .clock import is_part_of_time
from .notices import note
from .options import Options
from .roles import is_constant
from .selection import Part, note_constants
from .table import Indices, Mask, Table

Runs = dict[str, list[FloatArray]]
#: Each group's rows in order, and for each but the first, whether the series breaks before it.
_Sequences = dict[str, tuple[Indices, Mask]]

_MAX_TRIED_AS_UNITS = 50


def split_into_runs(
    variables: list[str], covariates: list[str], parts: list[Part], options: Options
) -> tuple[tuple[str, ...], Runs, list[Caveat]]:
    """The names that it returns are those of the variables that are left."""
    runs: Runs = {}
    arranged: list[tuple[Times, Arrangement]] = []
    has_dropped = False
    for part in parts:
        _note_unlabelled_totals(part)
        if _is_one_run(part, options):
            runs[part.table.source] = [part.values]
            continue
        placed = np.zeros(len(part.values), dtype=bool)
        for rows in part.groups.values():
            placed[rows] = True
        timed = np.ones_like(placed) if part.times is None else np.isfinite(part.times.values)
        complete = _complete_rows(variables, covariates, part, placed, timed, options)
        has_dropped |= not complete.all()
        if part.times is None:
            sequences = _in_file_order(part, placed, options)
        else:
            sequences = _in_time_order(part, part.times, timed, arranged)
        for label, (rows, breaks) in sequences.items():
            kept = np.flatnonzero(complete[rows])
            run_of = np.cumsum(np.append(0, breaks))[kept]
            cuts = np.flatnonzero((np.diff(kept) > 1) | (np.diff(run_of) > 0)) + 1
            pieces = np.split(rows[kept], cuts) if len(kept) else []
            runs.setdefault(label, []).extend(_take(part.values, piece) for piece in pieces)
    caveats = describe(arranged, note, "use --time none") if arranged else []
    if emptied := [repr(label) for label, pieces in runs.items() if not pieces]:
        raise ValueError(f"every row of the group {listing(emptied)} has a missing cell")
    if has_dropped and not options.columns:
        variables, runs = _without_constants(variables, runs)
    return tuple(variables), runs, caveats if options.is_series else []


def _in_file_order(part: Part, placed: Mask, options: Options) -> _Sequences:
    # A row without a label could be any group's, so it interrupts them all.
    unlabelled_above = np.cumsum(~placed)
    gaps_above = _gaps_above(part, options)
    sequences, split_at = {}, []
    for label, rows in part.groups.items():
        is_split = np.diff(gaps_above[rows]) > 0
        split_at += rows[1:][is_split].tolist()
        sequences[label] = rows, is_split | (np.diff(unlabelled_above[rows]) > 0)
    if split_at:
        note(
            f"{part.table.source}: empty rows split the series in "
            f"{counted(len(split_at), 'place')}, first above {part.table.place(min(split_at))}"
            "; no lag spans them, unless you use --empty-rows skip",
        )
    return sequences


def _in_time_order(
    part: Part, times: Times, timed: Mask, arranged: list[tuple[Times, Arrangement]]
) -> _Sequences:
    sequences = {}
    for label, rows in part.groups.items():
        rows = rows[timed[rows]]
        own = times.take(rows)
        try:
            arrangement = arrange(own)
            if arrangement.is_coarse and _unit_column(part.table, rows, own):
                raise RepeatedTimesError(int(np.argmax(np.diff(own.values) == 0)) + 1)
        except RepeatedTimesError as error:
            unit = _unit_column(part.table, rows, own)
            raise ValueError(
                f"{part.table.source}: time starts again: {own.label} has "
                f"{own.shown(own.values[error.row])} once more in "
                f"{part.table.place(int(rows[error.row]))}; "
                f"if the rows are several series, use --group {unit or 'COLUMN'}, and if they are "
                "one, name its time with --time, or use --time none"
            ) from None
        arranged.append((own, arrangement))
        sequences[label] = rows[arrangement.rows], arrangement.breaks
    return sequences


def _unit_column(table: Table, rows: Indices, times: Times) -> str | None:
    """A column of labels, each of which has no time twice."""
    moments = np.unique(times.values, return_inverse=True)[1]
    most = np.bincount(moments).max()
    for name, column in itertools.islice(table.columns.items(), _MAX_TRIED_AS_UNITS):
        if column.stored is None:
            cells = np.asarray(pc.rank(column.text, tiebreaker="dense"))[rows]
        else:
            cells = column.stored[rows]
        labels, units = np.unique(cells, return_inverse=True)
        is_label = column.stored is None or not (labels % 1).any()
        if (
            is_label
            and len(labels) <= 2 * most
            and not is_part_of_time(name)
            and len(np.unique(units * len(rows) + moments)) == len(rows)
        ):
            return name
    return None


def _is_one_run(part: Part, options: Options) -> bool:
    positions = part.table.positions
    has_gaps = options.empty_rows == "split" and positions[-1] - positions[0] >= len(positions)
    is_plain = options.group is None and part.times is None and not has_gaps
    return is_plain and bool(np.isfinite(part.values).all())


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
    return (
        values[first : last + 1]
        if last - first + 1 == len(rows) and (np.diff(rows) == 1).all()
        else values[rows]
    )


def _gaps_above(part: Part, options: Options) -> Indices:
    """For each row, how many stretches of empty rows interrupt the series above it."""
    steps = np.diff(part.table.positions, prepend=part.table.positions[0])
    if options.empty_rows == "skip" or len(steps) < 2:
        return np.zeros_like(steps)
    # An empty line after every row is double spacing, not a gap.
    return np.cumsum(steps > steps[1:].min())


def _complete_rows(
    variables: list[str],
    covariates: list[str],
    part: Part,
    labelled: Mask,
    timed: Mask,
    options: Options,
) -> Mask:
    names, size = variables + covariates, len(variables)
    finite = np.isfinite(part.values)
    if options.missing == "impute":
        finite[:, :size] |= np.isnan(part.values[:, :size])
    complete = finite.all(axis=1) & labelled & timed
    if complete.all():
        return complete
    counts = Counter(dict(zip(names, (~finite).sum(axis=0).tolist(), strict=True)))
    counts[str(options.group)] += int((~labelled).sum())
    places = [f"{count} in {name!r}" for name, count in counts.most_common() if count]
    if part.times is not None and not timed.all():
        places.append(f"{(~timed).sum()} in {part.times.label}")
    by_column = listing(places)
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
            + ", and --missing impute fills the cells in"
            * bool(np.isnan(part.values[:, :size]).any())
        )
    note(f"{source}: dropped {share} for missing cells ({by_column})")
    return complete


def _without_constants(names: list[str], runs: Runs) -> tuple[list[str], Runs]:
    """A column may have varied only in the dropped rows."""
    values = np.vstack([run for pieces in runs.values() for run in pieces])
    kept = [j >= len(names) or not is_constant(column) for j, column in enumerate(values.T)]
    if all(kept) or not any(kept[: len(names)]):
        return names, runs
    lost = [name for name, is_kept in zip(names, kept, strict=False) if not is_kept]
    note_constants(lost, " in the rows that are left")
    return (
        [name for name, is_kept in zip(names, kept, strict=False) if is_kept],
        {label: [run[:, kept] for run in pieces] for label, pieces in runs.items()},
    )

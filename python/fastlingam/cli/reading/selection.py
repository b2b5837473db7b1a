"""Chooses the columns that are variables, and tells why the others are not."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from ..._input.covariates import TOTAL_COUNTS
from ..._input.kinds import MAX_LEVELS, MIN_ROWS_PER_LEVEL
from ..._input.naming import listing, prefixed
from ..._input.time_order import Times
from ..._support.types import FloatArray
from .clock import find_clock
from .codes import Codes, without_codes
from .covariates import Covariates, named_covariates, read_covariates
from .groups import group_rows
from .names import find_column, find_columns
from .notices import note
from .numbers import NumberReader, Text
from .options import PLACE, Options
from .roles import Reason, is_constant, may_label_groups, reason_to_set_aside
from .spelling import FLAGS, is_date, quoted
from .table import Indices, Table

_MAX_TOLD_SINGLY = 5
_MAX_LABELS = 20


@dataclass(frozen=True)
class Part:
    """One file's share of the data."""

    table: Table
    groups: dict[str, Indices]
    #: One column per variable, and then per covariate; a missing value is not finite.
    values: FloatArray
    times: Times | None = None


def note_set_aside(name: str, reason: str, can_be_used: bool = False) -> None:
    advice = "; to use it, name it in --columns" if can_be_used else ""
    note(f"set aside column {name!r}, which {reason}{advice}")


def note_constants(names: list[str], where: str = "") -> None:
    """A table of genes may have thousands."""
    if len(names) > _MAX_TOLD_SINGLY:
        shown = listing(list(map(repr, names)))
        note(f"set aside {len(names)} columns that are constant{where} ({shown})")
    else:
        for name in names:
            note_set_aside(name, f"is constant{where}")


def _reason(name: str, pieces: list[FloatArray], is_matrix: bool) -> Reason | None:
    """A gene may be called T or BID, and is no clock or identifier for that."""
    if not is_matrix:
        return reason_to_set_aside(name, pieces)
    return Reason.CONSTANT if is_constant(np.concatenate(pieces)) else None


def select_variables(
    tables: list[Table], options: Options
) -> tuple[list[str], Covariates, list[Part], list[str], Covariates]:
    """The variables, the columns beside them, the data, the columns of labels that were set aside,
    and the labels of those that were kept."""
    known = dict.fromkeys(name for table in tables for name in [*table.columns, *table.unread])
    group = None if options.group is None else find_column(options.group, known, "--group")
    asked = find_columns(options.columns, known, "--columns")
    excluded = {*find_columns(options.exclude, known, "--exclude")}
    if both := [name for name in asked if name in excluded]:
        raise ValueError(f"column {both[0]!r} is in both --columns and --exclude")
    covariates = named_covariates(options.covariates, known)
    if both := [name for name in covariates if name == group or name in asked]:
        other = "--group" if both[0] == group else "--columns"
        raise ValueError(f"column {both[0]!r} is in both --covariates and {other}")
    if asked and not set(covariates) <= set(known):
        raise ValueError(
            f"{TOTAL_COUNTS} would be the sum of only the columns in --columns; add the sum of all "
            "genes to the file, and name that"
        )
    carried = [name for name in covariates if name in known]
    for flag, text in ("--cluster", options.cluster), ("--weights", options.weights):
        if text is not None:
            carried.append(find_column(text, known, flag))
            if carried[-1] == group or carried[-1] in asked:
                other = "--group" if carried[-1] == group else "--columns"
                raise ValueError(f"column {carried[-1]!r} is in both {flag} and {other}")
    if group in asked:
        note_set_aside(str(group), "names the groups")

    groups = [group_rows(table, group) for table in tables]
    codes = Codes.declared(options.missing_values)
    readers = [NumberReader(table, options, codes.words) for table in tables]
    clocks = []
    for table, reader in zip(tables, readers, strict=True):
        with prefixed(table.source):
            clocks.append(find_clock(table, reader, options, group))
    of_time = {name for clock in clocks if clock for name in clock.columns}
    variables: dict[str, list[FloatArray]] = {}
    is_matrix, constants = all(table.is_matrix for table in tables), []
    unused = {group, *excluded, *carried}
    labels = []
    kept_labels: Covariates = {}
    named = find_columns(list(filter(None, options.labelled)), known, "--kinds")
    if is_matrix:
        unused.update(name for table in tables for name in table.labels if name not in asked)
    for name in asked or known:
        if name in unused:
            continue
        if not asked and (role := _stated_role(name, tables, of_time)):
            note_set_aside(name, role)
            continue
        having = [index for index, table in enumerate(tables) if name in table.columns]
        is_wanted = name in named or (
            "" in options.labelled and having and _has_few_labels(tables[0], name, MAX_LEVELS)
        )
        if is_wanted and isinstance(readers[0].read(name), Text):
            by_label = dict(sorted(group_rows(tables[0], name).items()))
            variables[name], kept_labels[name] = (
                [np.full(len(tables[0].positions), np.nan)],
                list(by_label),
            )
            for code, rows in enumerate(by_label.values()):
                variables[name][0][rows] = code
            continue
        columns = _read_numbers(name, [(tables[i], readers[i]) for i in having], bool(asked))
        if columns is None:
            labels += [name] * (len(having) == len(tables) and _has_few_labels(tables[0], name))
            continue
        pieces = [
            column if len(rows) == len(column) else column[rows]
            for index, column in zip(having, columns, strict=True)
            for rows in groups[index].values()
        ]
        reason = _reason(name, pieces, is_matrix) if pieces and not asked else None
        if group is not None and not asked and not reason:
            # An index may count through the rows of interleaved groups.
            reason = _reason(name, [np.concatenate(columns)], is_matrix)
        if reason is Reason.CONSTANT:
            constants.append(name)
            continue
        if reason:
            note_set_aside(name, reason.value, can_be_used=reason.can_be_overruled)
            continue
        if lacking := [table.source for table in tables if name not in table.columns]:
            raise ValueError(
                f"{lacking[0]} has no column {name!r}, which {tables[having[0]].source} has; "
                "choose the shared columns with --columns or --exclude"
            )
        if not asked and group is None and not is_matrix and may_label_groups(columns[0]):
            note(f"column {name!r} is used as a variable; if it labels groups, use --group")
        variables[name] = columns
    note_constants(constants)
    if not variables:
        raise ValueError("no column of numbers is left to fit")
    names, parts = list(variables), []
    levels, beside = read_covariates(list(dict.fromkeys(carried)), tables, readers)
    for index, (table, clock) in enumerate(zip(tables, clocks, strict=True)):
        values = _side_by_side([columns[index] for columns in variables.values()])
        values = without_codes(
            names, values, table, replace(codes, are_all=True) if is_matrix else codes
        )
        if levels:
            values = np.hstack([values, without_codes(list(levels), beside[index], table, codes)])
        if options.with_places:
            values = np.column_stack([values, table.positions])
        parts.append(Part(table, groups[index], values, clock.times if clock else None))
    return names, levels | ({PLACE: []} if options.with_places else {}), parts, labels, kept_labels


def _has_few_labels(table: Table, name: str, most: int = _MAX_LABELS) -> bool:
    """As a region or a batch has, and a name or a date has not."""
    cells = table.columns[name].text
    count = (
        0
        if cells is None or is_date(table.columns[name].cell(0))
        else pc.count_distinct(cells).as_py()
    )
    return 2 <= count <= min(most, len(table.positions) // MIN_ROWS_PER_LEVEL)


def _stated_role(name: str, tables: list[Table], of_time: set[str]) -> str | None:
    if name in of_time:
        return "gives the time"
    for table in tables:
        if name in table.unread:
            return f"holds text, such as {quoted(table.unread[name])}"
        if name in table.labels:
            return "labels the rows"
    return None


def _side_by_side(columns: list[FloatArray]) -> FloatArray:
    """Without a copy, if the columns already make up one block."""
    block = columns[0].base
    if isinstance(block, np.ndarray) and block.shape == (len(columns), len(columns[0])):
        pairs = zip(block, columns, strict=True)
        if all(row.__array_interface__ == column.__array_interface__ for row, column in pairs):
            return block.T
    return np.stack(columns).T


def _read_numbers(
    name: str, files: list[tuple[Table, NumberReader]], is_asked: bool
) -> list[FloatArray] | None:
    """The column in each file, or None if it is text and set aside."""
    numbers: list[FloatArray] = []
    texts: list[tuple[Table, Text]] = []
    for table, reader in files:
        with prefixed(table.source):
            column = reader.read(name, flags=is_asked)
        if isinstance(column, Text):
            texts.append((table, column))
        else:
            numbers.append(column)
    if not texts:
        return numbers
    table, text = texts[0]
    kind = "dates" if is_date(text.example) else "text"
    if is_asked or any(np.isfinite(column).any() for column in numbers):
        expectation = "--columns needs numbers" if is_asked else "another file has numbers in it"
        raise ValueError(
            f"{table.source}: {table.place(text.row)}: column {name!r} holds {kind}, "
            f"such as {quoted(text.example)}, but {expectation}"
        )
    advice = "; to use it as 0 and 1, name it in --columns" * (text.example.lower() in FLAGS)
    note_set_aside(name, f"holds {kind}, such as {quoted(text.example)}{advice}")
    return None

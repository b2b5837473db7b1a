"""``fastlingam explain``."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._estimators.parts.query_data import QueryData
from .._graph.paths import reach
from .._graph.shaped import Shaped
from .._input.covariates import TOTAL_COUNTS, Covariate, read_with
from .._input.kinds import with_labels
from .._input.tables import matching
from .._saving.storable import load
from .._support.files import write_atomically
from .._support.text import counted, display_name, text_table
from .._support.types import FloatArray
from ..report._export import csv_cell
from .destinations import check_outputs, print_result, suffix_of
from .file_flags import tables_from
from .models import datasets, series
from .reading import Tables
from .reading.options import PLACE

#: The chance that a row like the fitted ones is called odd.
_LEVEL = 0.001
_MAX_SHOWN = 30
_COLUMNS = ("row", "score", "p_value", "root_cause", "value", "expected")


@dataclass(frozen=True)
class _Row:
    position: int
    #: Minus the logarithm to base 10 of `p_value`, before that is capped at 1.
    score: float
    #: The variable, its value, and what its causes predict. None unless the row is odd.
    root: tuple[int, str, str] | None


def _log_tails(model: Any, data: QueryData, noises: FloatArray) -> FloatArray:
    equations = data.equations
    if equations.densities is not None or (data.fitted.var and hasattr(model, "_densities")):
        own = model._densities(equations)
        return _core.log_tails(own.levels, own.knots, noises, model._resources())
    # With no shape stored, Laplace's law is a cautious one.
    return np.asarray(-np.abs(noises) * np.sqrt(2 / np.maximum(equations.noise_variance, 1e-300)))


def _rows(model: Any, data: QueryData, places: list[FloatArray]) -> Iterator[_Row]:
    fitted, now = data.fitted, data.equations.graph.instantaneous()
    rank = np.argsort([*fitted.order, *np.setdiff1d(range(fitted.n_variables), fitted.order)])
    for run, noises, own in zip(data.runs, data.noises(model._resources()), places, strict=True):
        if data.equations.shapes:
            tails = Shaped(data.equations, model._resources()).log_tails(run.values)
        else:
            tails = _log_tails(model, data, noises)
        tails += np.log(fitted.n_variables)
        tails[:, list(fitted.redundant)] = np.inf
        skipped = run.n_rows - len(noises)
        for r, chances in enumerate(tails):
            root = None
            if (is_odd := chances < np.log(_LEVEL)).any():
                # A wrong entry makes its effects look odd too, so the earliest is to blame.
                above = reach(fitted.n_variables, chances.argmin(), now.effects, now.causes)
                v = int(min(np.flatnonzero(is_odd & above), key=rank.__getitem__))
                value = float(run.values[skipped + r, v])
                shown = with_labels(fitted.categories, v, np.array([value]))[0]
                expected = value - float(noises[r, v])
                root = (
                    v,
                    shown if isinstance(shown, str) else f"{value:.6g}",
                    "" if np.isnan(expected) else f"{expected:.6g}",
                )
            yield _Row(int(own[skipped + r]), -float(chances.min()) / np.log(10), root)


def _scored(model: Any, tables: Tables) -> list[_Row]:
    fitted = model._fitted
    if fitted.var:
        runs = [run for run in series(tables, fitted.lags, []) if run.n_rows > fitted.lags]
        pairs = [(run, model._layout(run).query_data(fitted)[0]) for run in runs]
    else:
        groups, labels = datasets(tables, []), list(map(str, fitted.group_labels or ()))
        if labels and not set(groups) <= set(labels):
            raise ValueError(
                f"the model is of the groups {', '.join(labels)}; name their column with --group"
            )
        pairs = []
        for label, rows in groups.items():
            equations = fitted.groups[labels.index(label) if labels else 0]
            table = read_with(fitted.covariates, rows)
            if fitted.categories:
                (table,) = model._layout(table).matching(fitted)
            table = matching(table, fitted.names, fitted.n_variables)
            pairs.append(
                (rows, QueryData(table, fitted, equations, [table]).imputed(model._resources()))
            )
    found = (row for rows, data in pairs for row in _rows(model, data, [rows.annotations[PLACE]]))
    return sorted(found, key=lambda row: row.position)


def _cells(row: _Row, tables: Tables) -> list[str]:
    root = [tables.names[row.root[0]], *row.root[1:]] if row.root else [""] * 3
    score = max(row.score, 0.0)
    return [tables.locate(row.position), f"{score:.1f}", f"{10**-score:.2g}", *root]


def _as_cell(text: str) -> str:
    """A number keeps its sign."""
    return text if re.fullmatch(r"-[\d.e+-]+", text) else csv_cell(text)


def _as_table(rows: list[_Row], tables: Tables) -> str:
    odd = sorted((row for row in rows if row.root), key=lambda row: -row.score)
    verb = "is" if len(odd) == 1 else "are"
    lead = (
        f"{len(odd)} of {counted(len(rows), 'row')} {verb} odd; chance would give about "
        f"{_LEVEL * len(rows):.2g}.\n"
    )
    if not odd:
        return lead
    place, score, _, root, value, expected = map(
        list, zip(*(_cells(row, tables) for row in odd[:_MAX_SHOWN]), strict=True)
    )
    table = text_table(
        {"row": place, "root cause": list(map(display_name, root))},
        {"value": value, "expected": expected, "score": score},
    )
    more = " These are the oddest; --output FILE.csv writes every row." * (len(odd) > _MAX_SHOWN)
    return (
        f"{lead}\n{table}\n\nThe root cause is the earliest variable that its own causes do not "
        "explain, if the graph is right.\nA score of 3 is a chance of 1 in 1000, and 6 of 1 in a "
        f"million.{more}\n"
    )


def _read_as_fitted(args: Namespace, fitted: Any) -> Tables:
    args.columns, args.exclude = list(fitted.names or ()), []
    args.covariates = [
        str(own.label) for own in fitted.covariates if own != Covariate(TOTAL_COUNTS)
    ]
    args.labelled = [str(fitted.label(own.position)) for own in fitted.categories if own.labels]
    args.log, args.difference = list(fitted.logarithms), list(fitted.differences)
    args.lags, args.with_places = fitted.lags if fitted.var else None, True
    return tables_from(args)


def run_explain(args: Namespace) -> None:
    suffix = suffix_of(args.output or "")
    if args.output and not args.format and suffix not in ("csv", "txt"):
        raise ValueError(f"--output {args.output} must end in .csv or .txt, or have a --format")
    check_outputs([args.output], [args.model, *args.files])
    model: Any = load(args.model)
    if not hasattr(model, "contributions") or not hasattr(model, "_state") or model._state.panel:
        raise ValueError(f"{args.model} must hold a fitted linear model of a table or a series")
    model.n_threads = args.threads
    tables = _read_as_fitted(args, model._fitted)
    rows = _scored(model, tables)
    format = args.format or ("csv" if suffix == "csv" else "table")
    lines = (
        _COLUMNS,
        *([*own[:3], *map(_as_cell, own[3:])] for own in (_cells(row, tables) for row in rows)),
    )
    text = (
        _as_table(rows, tables)
        if format == "table"
        else "".join(",".join(own) + "\n" for own in lines)
    )
    if args.output:
        write_atomically(args.output, text)
    else:
        print_result(text, format)

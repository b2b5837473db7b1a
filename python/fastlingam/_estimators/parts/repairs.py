"""What a fit says of the repairs that it made, and how to make them again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import _core
from ..._graph.fitted import Equations, Fitted, Repair
from ..._input.caveats import Caveat
from ..._input.naming import column_label, listing, naming_columns
from ..._support.advice import IN_THE_REPAIRS, NO_MIN_SHARE, NO_REPAIRS
from ..._support.text import counted
from ..._support.types import FloatArray

_TO_SWITCH_OFF = f"use {NO_REPAIRS} to fit the table as it is"
_NO_REPAIR = Repair(np.empty((0, 2), dtype=np.int64), np.empty(0, dtype=np.int64), 0.0, 0)


def repair_of(equations: Equations) -> Repair:
    return equations.repair or _NO_REPAIR


def _with_errors_missing(runs: list[FloatArray], repair: Repair) -> list[FloatArray]:
    stacked = np.vstack(runs)
    stacked[tuple(np.transpose(repair.cells))] = stacked[repair.rows] = np.nan
    return _split_like(runs, stacked)


def _split_like(runs: list[FloatArray], stacked: FloatArray) -> list[FloatArray]:
    return np.split(stacked, np.cumsum([len(run) for run in runs[:-1]], dtype=int))


def _with_factor_scores(
    table: FloatArray, equations: Equations, resources: _core.Resources
) -> FloatArray:
    """They are draws, as in the fit, so that they leave the residuals independent."""
    background, size = equations.background, len(equations.intercept)
    assert background is not None
    residuals = equations.residuals(table[:, :size], resources)
    residuals -= background.of_covariates(table[:, size:])
    scores = background.factor_scores(residuals, equations.noise_variance, resources, drawn=True)
    return np.hstack([table, scores])


def repaired(
    runs: list[FloatArray],
    fitted: Fitted,
    equations: Equations,
    resources: _core.Resources,
    is_own: bool | None,
    *,
    only_filled: bool = False,
    reweighted: bool = True,
) -> tuple[list[FloatArray], FloatArray]:
    """The tables as the fit's model sees them, and for a series its rows' scales.

    Any covariates are the last columns, and the scores of any factors are added after them.
    Only the fit's own table has its errors set aside. `is_own` is from `Layout.is_repaired`, and if
    that cannot tell, they are looked for again.
    """
    repair = _NO_REPAIR if only_filled else repair_of(equations)
    is_series = fitted.var is not None
    if repair.found_errors and is_own:
        runs = _with_errors_missing(runs, repair)
    is_whole = all(_core.is_finite(run, resources) for run in runs)
    if not is_whole and not is_series:
        runs = [run[~np.isnan(run[:, : fitted.n_variables]).all(axis=1)] for run in runs]
    if equations.n_factors:
        runs = [_with_factor_scores(run, equations, resources) for run in runs]
    remedies = repair.found_errors and is_own is None, reweighted and repair.shared_scale > 0
    if is_whole and not any(remedies):
        return runs, np.empty(0)
    values, scales = _core.imputed(runs, is_series, equations.graph, *remedies, resources)
    return _split_like(runs, values), scales


def holed_and_filled(
    runs: list[FloatArray],
    fitted: Fitted,
    equations: Equations,
    resources: _core.Resources,
    is_own: bool,
) -> tuple[list[FloatArray], list[FloatArray]]:
    """The tables with NaN for the fit's errors too, and the same rows as `repaired` fills them."""
    holed = _with_errors_missing(runs, repair_of(equations)) if is_own else runs
    with naming_columns(fitted.column_labels()):
        filled, _ = repaired(runs, fitted, equations, resources, is_own, reweighted=False)
    if len(filled[0]) < len(holed[0]):
        whole = np.full((len(holed[0]), filled[0].shape[1]), np.nan)
        whole[~np.isnan(holed[0][:, : fitted.n_variables]).all(axis=1)] = filled[0]
        filled = [whole]
    return holed, filled


def _errors_in_words(fitted: Fitted, repair: Repair) -> str:
    parts = []
    if count := len(repair.cells):
        columns, counts = np.unique(repair.cells[:, 1], return_counts=True)
        worst = np.argsort(-counts, kind="stable")
        places = listing(
            [f"{counts[k]} in {column_label(fitted.names, columns[k])}" for k in worst]
        )
        parts.append(f"{counted(count, 'cell')} ({places})")
    if count := len(repair.rows):
        parts.append(f"{counted(count, 'whole row')} ({listing(list(map(str, repair.rows)))})")
    return " and ".join(parts)


def _missing_cell_caveats(fitted: Fitted, repair: Repair) -> Iterator[Caveat]:
    if repair.empty_rows:
        yield Caveat(
            "empty_rows",
            f"the fit left out {counted(repair.empty_rows, 'row')} with no value at all",
            "check that the table was read as you meant",
        )
    if repair.filled:
        yield Caveat(
            "missing_cells",
            f"{counted(repair.filled, 'missing cell')} had to be filled in from the other columns",
            "that is sound only if they are missing at random; the tests allow for them, and "
            "a bootstrap fills them anew",
        )
    if pairs := repair.unseen_pairs:
        shown = [" and ".join(column_label(fitted.names, j) for j in pair) for pair in pairs]
        yield Caveat(
            "unseen_pairs",
            f"no row has a value in both of columns {listing(shown)}",
            "an edge between the two cannot be found, though there may be one",
            tuple(np.unique(pairs).tolist()),
        )


def repair_caveats(fitted: Fitted) -> Iterator[Caveat]:
    search = fitted.search
    if search and search.uses_copula:
        yield Caveat(
            "model_fails",
            "the linear model does not hold, so the graph was found from ranks, with only strong "
            "edges and little trust in the shape of the noise",
            f"the weights are in the data's own units all the same; {_TO_SWITCH_OFF}",
        )
    for group, equations in enumerate(fitted.groups):
        repair, label = repair_of(equations), fitted.group_label(group)
        yield from (replace(own, group=label) for own in _missing_cell_caveats(fitted, repair))
        if repair.found_errors:
            yield Caveat(
                "bad_cells",
                f"the fit set aside {_errors_in_words(fitted, repair)}, as too far from what the "
                "rest of the data imply",
                f"look them up {IN_THE_REPAIRS}, or {_TO_SWITCH_OFF}",
                tuple(np.unique(repair.cells[:, 1]).tolist()),
                label,
            )
        if repair.shared_scale:
            yield Caveat(
                "shared_scale",
                f"the noises are large and small together (their sizes correlate at "
                f"{repair.shared_scale:.2f}), so the fit gave wild rows less weight",
                _TO_SWITCH_OFF,
                group=label,
            )
        if search and (dropped := search.edges_dropped[group]):
            yield Caveat(
                "fragile_edges",
                f"the fit left out {counted(dropped, 'minor edge')}, each explaining under "
                f"{100 * search.min_share:g}% of its effect's variance",
                f"use {NO_MIN_SHARE} to keep them",
                group=label,
            )

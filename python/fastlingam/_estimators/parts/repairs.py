"""What a fit says of the repairs that it made, and how to make them again."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ... import _core
from ..._graph.fitted import Equations, Fitted, Repair
from ..._input.caveats import Caveat
from ..._input.naming import column_label, listing
from ..._support.advice import IN_THE_REPAIRS, NO_REPAIRS
from ..._support.text import counted
from ..._support.types import FloatArray

_TO_SWITCH_OFF = f"use {NO_REPAIRS} to fit the table as it is"
_NO_REPAIR = Repair(np.empty((0, 2), dtype=np.int64), np.empty(0, dtype=np.int64), 0.0, 0)


def repair_of(equations: Equations) -> Repair:
    return equations.repair or _NO_REPAIR


def repaired(
    runs: list[FloatArray],
    fitted: Fitted,
    equations: Equations,
    resources: _core.Resources,
    *,
    only_filled: bool = False,
    reweighted: bool = True,
) -> tuple[list[FloatArray], FloatArray]:
    """The tables with the kinds of repair that the fit made, and for a series its rows' scales."""
    repair = _NO_REPAIR if only_filled else repair_of(equations)
    remedies = repair.found_errors, reweighted and repair.shared_scale > 0
    if not any(remedies) and all(_core.is_finite(run, resources) for run in runs):
        return runs, np.empty(0)
    is_series = fitted.var is not None
    values, scales = _core.imputed(runs, is_series, equations.graph, *remedies, resources)
    return np.split(values, np.cumsum([len(run) for run in runs[:-1]], dtype=int)), scales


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


def repair_caveats(fitted: Fitted) -> Iterator[Caveat]:
    dropped = fitted.search.edges_dropped if fitted.search else ()
    if fitted.search and fitted.search.uses_copula:
        dropped = ()
        yield Caveat(
            "model_fails",
            "the model fails in many equations, so the graph was found from ranks, with only "
            "strong edges and little trust in the shape of the noise",
            f"the weights are in the data's own units all the same; {_TO_SWITCH_OFF}",
        )
    for group, equations in enumerate(fitted.groups):
        repair, label = repair_of(equations), fitted.group_label(group)
        if repair.filled:
            yield Caveat(
                "missing_cells",
                f"{counted(repair.filled, 'missing cell')} had to be filled in from the graph",
                "that is sound only if they are missing at random; the tests allow for them, and "
                "a bootstrap fills them anew",
                group=label,
            )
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
        if dropped and dropped[group]:
            yield Caveat(
                "fragile_edges",
                f"the fit left out {counted(dropped[group], 'edge')} that failed a second test, on "
                "ranks, in equations where the model does not hold",
                f"use {NO_REPAIRS} to keep all edges",
                group=label,
            )

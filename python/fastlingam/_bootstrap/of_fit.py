"""Checks that a bootstrap is of the table that was fitted."""

from __future__ import annotations

from typing import Any

from .._graph.fitted import Equations, Fitted
from .._support.warn import warn
from .result import _Summaries

_OTHER_TABLE = (
    "the bootstrap resampled another table than the one that was fitted, so its shares, its "
    "intervals and the verdicts may not hold for this fit; run bootstrap() on the fitted table"
)


def _rows_passed(fitted: Fitted, group: Equations) -> int:
    repair = None if fitted.var else group.repair
    return group.n_rows + (len(repair.rows) + repair.empty_rows if repair else 0)


def results_by_group(fitted: Fitted, bootstrap: Any) -> list[Any]:
    results = list(bootstrap) if isinstance(bootstrap, list | tuple) else [bootstrap]
    results = [getattr(result, "_between_variables", result) for result in results]
    by_label = {getattr(result, "_group", None): result for result in results}
    labels = fitted.group_labels or []
    if len(results) == len(labels) and set(by_label) == set(labels):
        results = [by_label[label] for label in labels]
    if len(results) != len(fitted.groups) or not all(
        isinstance(result, _Summaries)
        and result._draws.shape == fitted.groups[0].weights.shape
        and result._names in (None, fitted.names)
        and (not result._origin or result._origin.n_rows == _rows_passed(fitted, group))
        for result, group in zip(results, fitted.groups, strict=True)
    ):
        raise ValueError("bootstrap must be the result of bootstrap() on the data of this fit")
    return results


def warn_of_other_tables(fitted: Fitted, results: list[Any]) -> list[str]:
    """Returns the warning, if any. Older files, and draws built from matrices, cannot tell."""
    each = [fitted.digests] if len(results) == 1 else [(own,) for own in fitted.digests]
    drawn = (result._origin.digests if result._origin else () for result in results)
    if not any(own and other and own != other for own, other in zip(each, drawn, strict=False)):
        return []
    warn(_OTHER_TABLE)
    return [_OTHER_TABLE]

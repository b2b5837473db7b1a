"""The effect of one variable on another, by a regression that no pruning has touched."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from ..._input.knowledge import checked_knowledge
from ..._input.model import NO_KNOWLEDGE, Knowledge
from ..._input.naming import prefixed
from ..._input.options import check_count
from ..._input.row_values import cluster_codes, row_weights
from ..._support.types import Variable, Variables
from ...stats._verdicts import ASSUMED, BY_TIME, LEAST_DRAWS, judge
from .state import FitState

if TYPE_CHECKING:
    from ..._effects.inquiry import Inquiry, Rows


#: One result, or a list with one for each group.
Estimates = TypeVar("Estimates")


class Effects(FitState, Generic[Estimates]):
    """It imports the inquiry on first use, since a fit needs none of it."""

    def estimate_effect(
        self,
        X: Any,
        cause: Variable,
        effect: Variable,
        *,
        adjust: Variables | None = None,
        clusters: Any = None,
        weights: Any = None,
        bootstrap: Any = None,
        lag: int = 0,
    ) -> Estimates:
        """An `EffectEstimate`, with its 95% interval (a list of them for groups).

        It is the slope of a regression that holds fixed what may confound the two, and nothing that
        the cause may affect. So an effect that is too weak to be an edge still gets its figure.
        Read its `reason`, which says what was assumed, or why the numbers are NaN.

        Args:
            X: The data. With None, the fit's stored correlations stand in, or else its weights.
            cause: A name or a position.
            effect: The same.
            adjust: The variables to hold fixed. None chooses them from the graph and the knowledge.
                Any covariates, factors and past values are held fixed in any case.
            clusters: A label for each row, if rows of one label are alike. None takes the
                bootstrap's. For groups it is a list or dictionary, as the tables are.
            weights: How much each row counts, as in a survey.
            bootstrap: What `bootstrap` returned. Each draw's graph then chooses its own variables
                to hold fixed, and the interval covers their disagreement.
            lag: In a time series, how many steps the cause comes before the effect.
        """
        fitted = self._fitted
        ends = fitted.ordered_index(cause), fitted.index(effect)
        if check_count("lag", lag, 0) and fitted.var is None:
            raise ValueError("lag needs a time series")
        if ends[0] == ends[1] and not lag:
            raise ValueError("cause and effect must be different variables")
        held = None if adjust is None else self._held(adjust, ends[: 1 if lag else 2])
        if X is not None and any(group.current_checks is None for group in fitted.groups):
            tables, is_own = self._tables_to_examine(X)
            if is_own and self._is_linear:
                self._check_edges(tables)
        inquiries = self._inquiries(X, bootstrap, clusters, weights)
        if bootstrap is not None:
            from ..._bootstrap.of_fit import results_by_group, warn_of_other_tables

            warn_of_other_tables(fitted, results_by_group(fitted, bootstrap))
        return self._per_group([own.answer(*ends, lag, held) for own in inquiries])

    def _held(self, adjust: Any, ends: tuple[int, ...]) -> tuple[int, ...]:
        fitted = self._fitted
        if isinstance(adjust, bool):
            raise ValueError(
                "adjust must list variables; [] holds none fixed, and None chooses them"
            )
        is_one = isinstance(adjust, str | numbers.Integral) or not isinstance(adjust, Iterable)
        covariates = {own.label for own in fitted.covariates if isinstance(own.label, str)}
        with prefixed("adjust"):
            listed = [adjust] if is_one else adjust
            held = {fitted.index(v) for v in listed if not (isinstance(v, str) and v in covariates)}
        if held.intersection(ends):
            raise ValueError("adjust must not have the cause or the effect")
        return tuple(sorted(held))

    def _knowledge_of_paths(self) -> Knowledge:
        fitted, inner = self._fitted, getattr(self, "lingam_model", self)
        if fitted.panel:
            times = np.arange(fitted.n_variables) * fitted.panel.times // fitted.n_variables
            return Knowledge(None, False, tuple(times.tolist()))
        if fitted.knowledge or not isinstance(inner, FitState):
            return fitted.knowledge or NO_KNOWLEDGE
        # An older file has only the arguments, and those may have changed since the fit.
        with suppress(ValueError):
            given = getattr(inner, "prior_knowledge", None)
            return checked_knowledge(given, True, fitted.names, fitted.n_variables) or NO_KNOWLEDGE
        return NO_KNOWLEDGE

    def _rows(self, X: Any, results: list[Any], clusters: Any, weights: Any) -> list[Rows | None]:
        from ..._effects.inquiry import Rows

        fitted = self._fitted
        if X is None:
            if clusters is not None or weights is not None:
                raise ValueError("clusters and weights need the data, so pass X")
            return [None] * len(fitted.groups)
        layout = self._layout(X)
        tables = layout.matching(fitted)

        def checked(name: str, values: Any, check: Callable[[Any, Any, int], Any]) -> list[Any]:
            if values is None:
                return [None] * len(fitted.groups)
            given = layout.beside_tables(name, values, fitted.group_labels or [])
            return [check(*own, data.n_rows) for own, data in zip(given, tables, strict=True)]

        codes = checked("clusters", clusters, cluster_codes)
        drawn = [own._origin and own._origin.clusters for own in results]
        if clusters is None and drawn and drawn[0] is not None:
            if not layout.is_the_fitted(tables, fitted):
                raise ValueError("the bootstrap's clusters are of other rows, so pass clusters")
            codes = drawn
        of_all = cache(lambda lag, repairs: layout.effect_tables(fitted, lag, repairs=repairs))
        return [
            Rows(partial(lambda group, *how: of_all(*how)[group], group), *own)
            for group, own in enumerate(
                zip(codes, checked("weights", weights, row_weights), strict=True)
            )
        ]

    def _inquiries(self, X: Any, bootstrap: Any, clusters: Any, weights: Any) -> list[Inquiry]:
        from ..._bootstrap.of_fit import results_by_group
        from ..._effects.inquiry import Inquiry
        from ..._effects.known import KnownPaths

        fitted, inquiries = self._fitted, []
        if not self._is_linear:
            raise ValueError("a curved effect depends on the data; use estimate_total_effect")
        results = [] if bootstrap is None else results_by_group(fitted, bootstrap)
        known = KnownPaths(self._knowledge_of_paths(), fitted.n_variables)
        for group, rows in enumerate(self._rows(X, results, clusters, weights)):
            equations, draws = (
                fitted.groups[group],
                list(results[group]._graphs()) if results else [],
            )
            shares = results[group]._draws.shares() if len(draws) >= LEAST_DRAWS else None
            errors = self._current_evidence()[group].weight_errors
            verdicts, reasons = judge(fitted, equations, errors, shares)
            grades = np.array(verdicts, dtype=str)
            is_known = np.array([ASSUMED in own or BY_TIME in own for own in reasons], dtype=bool)
            is_doubtful = (grades == "doubtful") & (not fitted.is_given)
            inquiries.append(
                Inquiry(
                    fitted,
                    group,
                    known,
                    (grades == "supported") | (is_known & ~is_doubtful),
                    is_doubtful,
                    cache(self._undetermined),
                    self._why_undetermined(),
                    draws,
                    rows,
                    self._resources(),
                )
            )
        return inquiries

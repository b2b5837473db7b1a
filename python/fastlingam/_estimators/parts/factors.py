"""What a fit says of dependence that runs through the whole table."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import _core
from ..._graph.fitted import Fitted
from ..._input.caveats import Caveat
from ..._input.covariates import beside_covariates, design_width
from ..._support.advice import ANY_FACTORS, AS_COVARIATES, RANK_EDGES
from ..._support.text import counted
from ..._support.types import FloatArray
from ...stats._diagnostics import DEPTH_TEXTS, Finding
from .state import FitState


class Factors(FitState):
    """For the estimators that take covariates and hidden factors."""

    def _table_findings(self, X: Any) -> list[Any]:
        fitted, width = self._fitted, design_width(self._fitted.covariates)
        return [
            Finding("sequencing_depth", (), *DEPTH_TEXTS, fitted.group_label(group))
            for group, data in enumerate(self._layout(X).matching(fitted))
            if _core.has_uneven_depth(
                beside_covariates(fitted.covariates, data), width, self._resources()
            )
        ]

    @property
    def factor_loadings_(self) -> FloatArray | list[FloatArray]:
        """Entry ``[i, k]`` is the direct effect of hidden factor ``k`` on variable ``i`` (a list of
        such matrices for groups). With no factors it has no column.

        The factors have variance 1 and are uncorrelated, with the strongest first. Any rotation of
        them would fit as well.
        """
        none = np.empty((self._fitted.n_variables, 0))
        groups = (group.background for group in self._fitted.groups)
        return self._per_group([own.loadings if own else none for own in groups])


def correlation_caveats(fitted: Fitted) -> Iterator[Caveat]:
    if fitted.search and fitted.search.ignores_factors:
        yield Caveat(
            "ignored_factors",
            "hidden factors drive most columns but were not fitted, so many edges only stand in "
            "for them",
            f"use {ANY_FACTORS}, or if they are known, such as batches, give them {AS_COVARIATES}",
        )
    if fitted.search and (inflation := fitted.search.inflation) > 1:
        yield Caveat(
            "correlated_residuals",
            f"the residuals of all pairs stay correlated, at {inflation:.1f} times what chance "
            "gives, so an edge needed that much more evidence, and no direction can be trusted",
            f"this is usual for measured genes, whose regulators {RANK_EDGES} finds better",
        )


def factor_caveats(fitted: Fitted) -> Iterator[Caveat]:
    """For factors that the user did not ask for."""
    for group, equations in enumerate(fitted.groups):
        if equations.n_factors:
            yield Caveat(
                "hidden_factors",
                f"the fit found {counted(equations.n_factors, 'hidden factor')} that most columns "
                "share, and every equation allows for what it found",
                f"give any that are known, such as batches, {AS_COVARIATES}",
                group=fitted.group_label(group),
            )

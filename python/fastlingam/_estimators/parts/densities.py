"""A fitted model as a distribution: the likelihood of rows, and new rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ... import _core
from ..._graph.fitted import Equations, Fitted, NoiseDensities
from ..._graph.graph import Graph
from ..._graph.shaped import Shaped
from ..._input.kinds import with_labels
from ..._input.labels import with_names
from ..._input.memory import check_memory
from ..._input.options import check_count, seed_from
from ..._input.tables import Dataset, wrong_width
from ..._support.types import FloatArray, FloatTable, RandomState
from .layout import Layout
from .queries import expected_values, held_values, warn_of_flags
from .query_data import QueryData
from .state import FitState


def _labelled(values: FloatArray, fitted: Fitted) -> Any:
    texts = {
        c.position: with_labels([c], c.position, values[:, c.position])
        for c in fitted.categories
        if c.labels
    }
    table = with_names(values, fitted.names)
    if texts and isinstance(table, np.ndarray):
        table = table.astype(object)
    for j, labels in texts.items():
        table[(slice(None), j) if isinstance(table, np.ndarray) else fitted.label(j)] = labels
    return table


class Densities(FitState):
    def _study_noises(self, layout: Layout, terms: list[Dataset]) -> None:
        fitted = self._fitted
        if any(group.repair and group.repair.shared_scale for group in fitted.groups):
            # New rows come with their shared scale, so the densities must keep it.
            terms = layout.terms(list(layout.tables.values()), fitted, reweighted=False)
        groups = []
        for data, group in zip(terms, fitted.groups, strict=True):
            values, graph = data.values, group.graph
            if group.shapes:
                values = self._even_noises(group, values)
                graph = graph.without_causes_of(range(fitted.n_variables))
            groups.append(replace(group, densities=self._fit_densities(values, graph)))
        self._state = replace(fitted, groups=groups)

    def _fit_densities(self, values: FloatArray, graph: Graph) -> NoiseDensities:
        return NoiseDensities(*_core.noise_densities(values, graph, self._resources()))

    def _densities(self, equations: Equations) -> NoiseDensities:
        if equations.densities is None:
            raise ValueError("this model was saved without its noise densities; fit it again")
        return equations.densities

    def _log_densities(self, layout: Layout) -> list[tuple[QueryData, list[FloatArray]]]:
        return [(data, self._of_each_run(data)) for data in layout.query_data(self._fitted)]

    def _of_each_run(self, data: QueryData) -> list[FloatArray]:
        equations, resources = data.equations, self._resources()
        if equations.shapes:
            return [
                Shaped(equations, resources).log_densities(
                    data.runs[0].values, self._fitted.redundant
                )
            ]
        return [
            self._log_density(own, equations) for own in data.noises(resources, keep_factors=True)
        ]

    def _log_density(self, residuals: FloatArray, equations: Equations) -> FloatArray:
        """A column that took no part has none."""
        fitted, own = self._fitted, self._densities(equations)
        kept: Any = (
            np.delete(range(fitted.n_variables), fitted.redundant)
            if fitted.redundant
            else slice(None)
        )
        given = own.levels, own.knots[:, kept], residuals[:, kept]
        if equations.background is None or not equations.n_factors:
            return _core.log_densities(*given, self._resources())
        factors = equations.background.loadings[kept], equations.noise_variance[kept]
        return _core.marginal_log_densities(*given, *factors, self._resources())

    def score_samples(self, X: Any) -> FloatTable:
        """The log-density of each row, in a series given its past. A low one marks an odd row.

        Missing cells are filled in first, if the estimator takes them. It is given any covariates,
        and any hidden factors are integrated out.
        """
        layout = self._layout(X)
        return layout.per_table([data.labelled(own) for data, own in self._log_densities(layout)])

    def score(self, X: Any, y: None = None) -> float:
        """The mean of `score_samples`. On held-out rows, higher is better. `y` is ignored."""
        width = self.n_features_in_ + sum(c.position is not None for c in self._fitted.covariates)
        if isinstance(X, np.ndarray) and X.ndim == 2 and X.shape[1] != width:
            raise wrong_width(self, X.shape[1], width)
        runs = [run for _, own in self._log_densities(self._layout(X)) for run in own]
        return float(np.concatenate(runs).mean())

    def sample(
        self,
        n_samples: int,
        *,
        do: Mapping[Any, Any] | None = None,
        random_state: RandomState = None,
    ) -> FloatTable:
        """New rows from the model, with independent noises (a list of tables for groups).

        Each has new hidden factors, if the model has any. Covariates are at their means.

        Args:
            n_samples: How many. For a time series they are consecutive steps, after it has settled.
            do: As in `intervene`.
            random_state: The seed. None gives other rows each time.
        """
        fitted, resources = self._fitted, self._resources()
        count, seed = check_count("n_samples", n_samples), seed_from(random_state)
        held = held_values({} if do is None else do, fitted)
        warn_of_flags(fitted, held)
        if fitted.has_shapes:
            check_memory(f"{count} rows", 32 * count * fitted.n_variables, "draw fewer at a time")
            return _labelled(Shaped(fitted.groups[0], resources).sample(count, seed, held), fitted)
        tables = []
        for k, equations in enumerate(fitted.groups):
            own, graph = self._densities(equations), equations.graph.without_causes_of(list(held))
            rows = count + _core.steps_to_forget(graph, 1e-3, resources)
            check_memory(f"{count} rows", 24 * rows * fitted.n_variables, "draw fewer at a time")
            noises = _core.draw_noises(own.levels, own.knots, rows, (seed + k) % 2**64, resources)
            if equations.background and equations.n_factors:
                factors = np.random.default_rng([seed, k]).standard_normal(
                    (rows, equations.n_factors)
                )
                noises += factors @ equations.background.loadings.T
            noises[:, list(held)] = 0
            values = _core.propagate(graph, noises, resources)[-count:]
            values += expected_values(equations, held, resources)
            tables.append(with_names(values, fitted.names))
        return self._per_group(tables)

"""A model with curves or categories as a distribution: from rows to noises, and back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._input.naming import column_label
from .._support.types import FloatArray
from .curves import Shapes
from .fitted import Equations, Fitted, NoiseDensities
from .paths import reach

_CELLS_SIMULATED = 10_000_000
#: How many of the noises that a discrete value allows a row's what-if is averaged over.
_TURNS = 64


def require_known_levels(fitted: Fitted, variable: int, values: Any) -> None:
    """A count may be any; the others must have been seen."""
    shapes, kinds = fitted.groups[0].shapes, {own.position: own.kind for own in fitted.categories}
    for own in shapes.levels if shapes else ():
        if own.variable == variable:
            is_known = (
                np.asarray(values) >= 0
                if kinds[variable] == "count"
                else np.isin(values, own.values)
            )
            if not is_known.all():
                odd = np.extract(~is_known, values)[0]
                column = column_label(fitted.names, variable)
                raise ValueError(f"column {column} is {kinds[variable]}, and has no level {odd:g}")


@dataclass(frozen=True, eq=False)
class Shaped:
    equations: Equations
    resources: _core.Resources

    @property
    def shapes(self) -> Shapes:
        shapes = self.equations.current_shapes
        assert shapes is not None
        return shapes

    @property
    def _densities(self) -> NoiseDensities:
        assert self.equations.densities is not None
        return self.equations.densities

    def _parts(self, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The noises, of even size, and those sizes. For a discrete variable, the least noise that
        gives its value, and that value's chance."""
        own, shapes = self.equations, self.shapes
        shifts, sizes = _core.shifts_and_sizes(shapes, values, self.resources)
        noises = (
            own.graph.residuals(values, self.resources, own.current_intercept) - shifts
        ) / sizes
        noises[:, shapes.discrete] = shifts[:, shapes.discrete]
        return noises, sizes

    def noises(self, values: FloatArray) -> FloatArray:
        """A discrete variable's is drawn from those that give its value, and so is uniform if the
        model holds (Dunn and Smyth 1996)."""
        (noises, sizes), discrete = self._parts(values), self.shapes.discrete
        turns = np.random.default_rng(0).random((len(values), len(discrete)))
        noises[:, discrete] += sizes[:, discrete] * turns
        return noises

    def chances(self, values: FloatArray) -> FloatArray:
        """A column for each discrete variable: the chance of each row's own value."""
        return self._parts(values)[1][:, self.shapes.discrete]

    def log_densities(self, values: FloatArray, skipped: Any) -> FloatArray:
        (noises, sizes), discrete = self._parts(values), self.shapes.discrete
        kept, own = np.delete(range(values.shape[1]), [*discrete, *skipped]), self._densities
        even = _core.log_densities(own.levels, own.knots[:, kept], noises[:, kept], self.resources)
        return even - np.log(sizes[:, kept]).sum(axis=1) + np.log(sizes[:, discrete]).sum(axis=1)

    def log_tails(self, values: FloatArray) -> FloatArray:
        """By cell: the chance of a noise as far out, or of that very value."""
        (noises, sizes), discrete, own = self._parts(values), self.shapes.discrete, self._densities
        tails = _core.log_tails(own.levels, own.knots, noises, self.resources)
        tails[:, discrete] = np.log(sizes[:, discrete])
        return tails

    def _run(self, noises: FloatArray, held: Mapping[int, Any]) -> FloatArray:
        noises = noises.copy()
        for variable, value in held.items():
            noises[:, variable] = value
        model = self.equations.graph, self.equations.current_intercept, self.shapes
        return _core.run_equations(*model, noises, list(held), self.resources)

    def sample(self, rows: int, seed: int, held: Mapping[int, Any]) -> FloatArray:
        own, discrete = self._densities, self.shapes.discrete
        noises = _core.draw_noises(own.levels, own.knots, rows, seed, self.resources)
        noises[:, discrete] = np.random.default_rng(seed).random((rows, len(discrete)))
        return self._run(noises, held)

    def moved_by(self, held: Mapping[int, Any]) -> Any:
        """By variable: whether it is downstream of those, and not among them."""
        graph = self.equations.graph
        is_moved = reach(graph.shape[0], list(held), graph.causes, graph.effects)
        is_moved[list(held)] = False
        return is_moved

    def expected_values(self, held: Mapping[int, Any]) -> FloatArray:
        """By simulation, since a curve's mean depends on its cause's whole law. What the setting
        does not reach keeps its fitted mean."""
        means = self.equations.means()
        assert means is not None
        rows = int(np.clip(_CELLS_SIMULATED // len(means), 1000, 20_000))
        means = np.where(self.moved_by(held), self.sample(rows, 0, held).mean(axis=0), means)
        means[list(held)] = list(held.values())
        return means

    def counterfactual(self, values: FloatArray, held: Mapping[int, Any]) -> FloatArray:
        is_moved, (least, sizes) = self.moved_by(held), self._parts(values)
        fixed = {v: values[:, v] for v in np.flatnonzero(~is_moved).tolist()} | dict(held)
        discrete = [v for v in self.shapes.discrete if is_moved[v]]
        if not discrete:
            return self._run(least, fixed)
        steps = np.tile((np.arange(_TURNS) + 0.5) / _TURNS, (len(discrete), 1))
        total, noises = np.zeros(values.shape), least.copy()
        for turns in np.random.default_rng(0).permuted(steps, axis=1).T:
            noises[:, discrete] = least[:, discrete] + sizes[:, discrete] * turns
            total += (found := self._run(noises, fixed))
        return np.where(is_moved, total / _TURNS, found)

"""What a fitted model says would happen."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ... import _core
from ..._graph.fitted import Equations, Fitted
from ..._graph.paths import reach, responses
from ..._graph.shaped import Shaped, require_known_levels
from ..._input.labels import with_names
from ..._input.naming import VariableFinder, column_label, listing
from ..._input.row_values import by_row
from ..._support.types import FloatArray, FloatTable, Variable
from ..._support.warn import warn
from .query_data import QueryData
from .state import FitState

_ROWS_TO_SHOW_A_FLAG = 20


def held_values(do: Any, fitted: Fitted, table: Any = None) -> dict[int, FloatArray]:
    """By variable: one value or, if there is a table, perhaps one for each row."""
    n_rows = None if table is None else table.shape[0] if hasattr(table, "shape") else len(table)
    if not hasattr(do, "items"):
        raise ValueError(f"do must map variables to values, as {{'rain': 3.0}} does; got {do!r}")
    find = VariableFinder(fitted.names, fitted.n_variables)
    held = {}
    for variable, value in do.items():
        position = find(variable)
        label = column_label(fitted.names, position)
        values = by_row(value, table, f"the values for column {label}")
        if position in held:
            raise ValueError(f"do sets column {label} twice")
        for own in fitted.categories:
            if own.position == position and own.labels:
                if unknown := set(map(str, values.ravel())).difference(own.labels):
                    raise ValueError(
                        f"column {label} has no level {min(unknown)!r}; it has "
                        + listing(list(map(repr, own.labels)))
                    )
                values = np.vectorize(lambda cell, own=own: list(own.labels).index(str(cell)))(
                    values
                )
        if values.dtype.kind not in "biuf" or not np.isfinite(values).all():
            raise ValueError(f"do must set column {label} to a finite number; got {value!r}")
        if values.shape not in ((), (n_rows,)):
            wanted = "one number" + f", or one for each of the {n_rows} rows" * bool(n_rows)
            raise ValueError(f"do must set column {label} to {wanted}; got shape {values.shape}")
        held[position] = values.astype(np.float64)
        require_known_levels(fitted, position, held[position])
    return held


def warn_of_flags(fitted: Fitted, held: Iterable[int], also: Any = False) -> None:
    """If setting those variables moves one that holds only 0 and 1."""
    causes, size, moved = list(held), fitted.n_variables, []
    for group in fitted.groups if causes else ():
        is_flag = group.flags() | also
        is_flag[causes + [own.position for own in fitted.categories]] = False
        if is_flag.any():
            is_moved = reach(size, causes, group.graph.causes % size, group.graph.effects)
            moved += np.flatnonzero(is_moved & is_flag).tolist()
    if moved:
        shown = listing([column_label(fitted.names, v) for v in sorted(set(moved))])
        warn(
            f"the model takes {shown} for a number, though it holds only 0 and 1; read its mean as "
            "a rough risk, and expect values outside that range"
        )


def expected_values(
    equations: Equations, held: Mapping[int, FloatArray], resources: _core.Resources
) -> FloatArray:
    if equations.shapes:
        return Shaped(equations, resources).expected_values(held)
    inputs = equations.current_intercept.copy()
    inputs[list(held)] = list(held.values())
    return _core.steady_state(equations.graph.without_causes_of(list(held)), inputs, resources)


class CausalQueries(FitState):
    """A query about groups gets a list of answers, as does one about several series. If it
    has tables, the answers are in their order."""

    def total_effects(self, cause: Variable) -> FloatArray:
        """The change in each variable per unit of `cause`, along all paths. Its own is 1.

        With groups there is a row for each. For a time series, row ``h`` is the change ``h`` steps
        after a single push, up to the model's lags. An effect that the graph does not determine is
        NaN, and a warning says so.
        """
        self._require_lines("total_effects")
        fitted = self._fitted
        position = fitted.index(cause)
        unknown = self._warn_of_undetermined([position])
        effects = np.array(
            [responses(g.graph, position, fitted.lags, self._resources()) for g in fitted.groups]
        )
        effects[..., unknown] = np.nan
        return np.asarray(self._per_group(list(effects if fitted.var else effects[:, 0])))

    def intervene(self, do: Mapping[Any, Any], X: Any = None) -> FloatTable:
        """The expected value of each variable when some are set from outside.

        With `X`, it is what each row would have been instead, with the same noises. In a time
        series the variables are held from the first row on, and the expected values are those at
        which it settles. A yes/no variable gets its risk: for labels, that of the later one. Any
        other label stands as its position among them, from 0.

        Args:
            do: Maps each variable to its value, or with `X` perhaps to one for each row.
            X: A table with the fit's columns. A frame keeps its labels.
        """
        fitted = self._fitted
        if X is not None:
            layout = self._layout(X)
            tables = layout.query_data(fitted, needs_past=False)
            held = [held_values(do, fitted, own.table) for own in tables]
            unknown = self._warn_of_undetermined(held[0]) + self._warn_of_unordered(held[0])
            runs = (run.values for data in tables for run in data.runs)
            flags = np.all([((own == 0) | (own == 1)).all(axis=0) for own in runs], axis=0)
            # A few rows may hold only 0 and 1 by chance.
            is_long = (
                sum(run.n_rows for data in tables for run in data.runs) >= _ROWS_TO_SHOW_A_FLAG
            )
            warn_of_flags(fitted, held[0], flags & is_long)
            answers = [
                self._counterfactual(*own, unknown) for own in zip(tables, held, strict=True)
            ]
            return layout.per_table(answers)
        values = held_values(do, fitted)
        warn_of_flags(fitted, values)
        means = np.array([expected_values(g, values, self._resources()) for g in fitted.groups])
        means[:, self._warn_of_undetermined(values) + self._warn_of_unordered(values)] = np.nan
        means[:, [v for v in fitted.unordered if v not in values]] = np.nan
        return self._per_group([with_names(own, fitted.names) for own in means])

    def _counterfactual(
        self, data: QueryData, held: dict[int, FloatArray], unknown: list[int]
    ) -> Any:
        if data.equations.shapes:
            moved = Shaped(data.equations, self._resources()).counterfactual(
                data.runs[0].values, held
            )
            moved[:, unknown] = np.nan
            return data.labelled([moved])
        graph, answers = data.equations.graph.without_causes_of(list(held)), []
        for run in data.runs:
            own = {v: x if run.rows is None or not x.ndim else x[run.rows] for v, x in held.items()}
            # Only the changes are passed on, so whatever lies upstream keeps every bit.
            changes = np.zeros(run.values.shape, order="F")
            for variable, value in own.items():
                changes[:, variable] = value - run.values[:, variable]
            values = run.values + _core.propagate(graph, changes, self._resources())
            for variable, value in own.items():
                values[:, variable] = value
            values[:, unknown] = np.nan
            answers.append(values)
        return data.labelled(answers)

    def residuals(self, X: Any) -> FloatTable:
        """Each row's noises: each variable, less what its equation predicts from its causes.

        No cell is repaired, so an error shows, but a missing one is taken to be as the model
        expects. What covariates and hidden factors add is taken out too. The first rows of a
        series have no past, and are left out.
        """
        layout = self._layout(X)
        tables = layout.query_data(self._fitted)
        return layout.per_table([data.labelled(data.noises(layout.resources)) for data in tables])

    def contributions(self, X: Any, variable: Variable) -> FloatTable:
        """Splits each row's deviation in `variable` among the noises of all the variables.

        A row of the result adds up to the distance of `variable` from its expected value; in a time
        series, from what the past predicts. The largest entry shows where an odd value began.
        The share of a variable whose effect is not determined is NaN, and a warning says so.
        """
        self._require_lines("contributions")
        position, layout, answers = self._fitted.ordered_index(variable), self._layout(X), []
        confounded = {v for pair in self._fitted.groups[0].graph.confounded for v in pair}
        unknown = sorted(v for v in confounded if position in self._undetermined(v))
        # What is left of the other of such a pair holds the edge that may be hidden.
        pairs = (pair for pair in self._fitted.groups[0].graph.confounded if {*pair} & {*unknown})
        if unknown := sorted({v for pair in pairs for v in pair}):
            shown = listing([column_label(self._fitted.names, v) for v in unknown])
            warn(
                f"the shares of {shown} are not determined, and are NaN: {self._why_undetermined()}"
            )
        for data in layout.query_data(self._fitted):
            effects = _core.effects_on(data.equations.graph, position)
            effects[unknown] = np.nan
            shares = [noise * effects + 0.0 for noise in data.noises(self._resources())]
            answers.append(data.labelled(shares))
        return layout.per_table(answers)

    def _warn_of_unordered(self, held: Mapping[int, Any]) -> list[int]:
        fitted = self._fitted
        if not fitted.unordered:
            return []
        is_moved = Shaped(fitted.groups[0], self._resources()).moved_by(held)
        if moved := [v for v in fitted.unordered if is_moved[v]]:
            shown = listing([column_label(fitted.names, v) for v in moved])
            warn(f"a nominal variable has no mean, so {shown} is NaN; sample gives its levels")
        return moved

    def _warn_of_undetermined(self, causes: Iterable[int]) -> list[int]:
        fitted, held = self._fitted, [self._fitted.ordered_index(cause) for cause in causes]
        unknown = sorted({v for cause in held for v in self._undetermined(cause)} - set(held))
        if unknown:
            shown = listing([column_label(fitted.names, v) for v in unknown])
            warn(
                f"the effects on {shown} are not determined, and are NaN: "
                + self._why_undetermined()
            )
        return unknown

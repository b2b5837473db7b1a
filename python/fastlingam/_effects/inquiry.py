"""Answers questions about effects in one group, from the best source at hand."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import isnan, nan
from typing import Any

import numpy as np

from .. import _core
from .._graph.curves import Curve
from .._graph.fitted import Equations, Fitted
from .._graph.graph import Graph
from .._graph.paths import reach, responses
from .._input.naming import column_label, listing
from .._support.text import counted
from .._support.types import BoolArray, FloatArray, IntArray
from .adjustment import Choice, Surroundings
from .known import KnownPaths
from .result import EffectEstimate

_NO_SLOPE: _core.Slope = (nan, nan, nan)
_NO_COLUMNS = np.empty(0, dtype=np.intp)
_ROWS_PER_ADJUSTER = 10
_FEW_CLUSTERS = 10
#: By the core's ``SlopeFault``.
_FAULTS = (
    "",
    "Too few rows have both variables.",
    "The rows that have both variables are all in one cluster.",
    "The cause does not vary once the other variables are held fixed.",
    "The effect does not vary in these rows.",
)
_LEVEL_OF_IMBALANCE = 0.001
_EARLY_COVARIATES = "It assumes that the cause does not affect the covariates."
_MIN_DRAWS = 20
_EVEN_NOISE = "Without the data, its error takes the rows to be independent and the noise even."
_PRUNED = "It is the product of the pruned graph's weights, where a weak effect counts as none, "


@dataclass(frozen=True, eq=False)
class Rows:
    """One group's data."""

    #: From the cause's lag, and whether to repair: as `Layout.effect_tables`.
    tables: Callable[[int, bool], tuple[FloatArray, FloatArray]]
    clusters: IntArray | None = None
    weights: FloatArray | None = None

    @property
    def n_clusters(self) -> int | None:
        """Those with any weight."""
        if self.clusters is None:
            return None
        return int(np.count_nonzero(np.bincount(self.clusters, self.weights)))


@dataclass(frozen=True)
class _Question:
    cause: int
    effect: int
    lag: int
    #: The user's own set.
    adjust: tuple[int, ...] | None


@dataclass(frozen=True)
class _Found:
    slope: _core.Slope = _NO_SLOPE
    basis: str | None = None
    held: Sequence[int] = ()
    notes: tuple[str, ...] = ()


@dataclass(eq=False)
class Inquiry:
    fitted: Fitted
    group: int
    known: KnownPaths
    #: By edge: whether its direction is settled, and whether its link is in doubt.
    is_settled: BoolArray
    is_doubtful: BoolArray
    #: By cause: the effects that the model leaves open. And why it does.
    undetermined: Callable[[int], Sequence[int]]
    why_undetermined: str
    draws: Sequence[Graph]
    rows: Rows | None
    resources: _core.Resources
    _places: dict[int, list[Surroundings]] = field(default_factory=dict)

    @property
    def equations(self) -> Equations:
        return self.fitted.groups[self.group]

    def surroundings(self, cause: int) -> list[Surroundings]:
        """In the fit's graph, and then in each draw's."""
        if cause not in self._places:
            graphs = [self.equations.graph, *self.draws]
            if not graphs[0].confounded:
                # It refuses a cycle that an edit has made.
                _core.topological_order(graphs[0])
            self._places = {cause: [Surroundings(graph, cause) for graph in graphs]}
        return self._places[cause]

    def answer(
        self, cause: int, effect: int, lag: int = 0, adjust: tuple[int, ...] | None = None
    ) -> EffectEstimate:
        fitted, question = self.fitted, _Question(cause, effect, lag, adjust)
        labels = fitted.label(cause), fitted.label(effect)
        blank = EffectEstimate(*labels, lag=lag, group=fitted.group_label(self.group))
        if refusal := self._refusal(question):
            return replace(blank, reason=refusal)
        own, *drawn = self._in_each_graph(question)
        estimate = own.slope[0]
        if isnan(estimate):
            return replace(blank, reason=" ".join(own.notes))
        notes = [*self._assumptions(question), *own.notes]
        if (shifts := self._shifts_of_draws(question, own)) is not None:
            error, notes = float(shifts.std(ddof=1)), [n for n in notes if n != _EVEN_NOISE]
            keys = np.zeros(len(shifts), dtype=np.intp)
            ends = _core.keyed_quantiles(keys, shifts, keys[:1], [0.025, 0.975], 0, self.resources)
            lower, upper = estimate + min(ends[0, 0], 0), estimate + max(ends[1, 0], 0)
        else:
            error, lower, upper = _with_doubt(own.slope, [found.slope for found in drawn])
        if drawn and isnan(lower + upper):
            notes.append("Too many resamples leave it undetermined for it to have an interval.")
        if not lower < upper:
            lower = upper = nan
        return replace(
            blank,
            estimate=estimate,
            standard_error=error,
            lower=float(lower),
            upper=float(upper),
            adjusted_for=self._labels(own, lag),
            reason=" ".join(notes),
            basis=own.basis,
        )

    def _total(self, graph: Graph, question: _Question) -> float:
        totals = responses(graph, question.cause, question.lag, self.resources)
        return float(totals[question.lag, question.effect])

    def _shifts_of_draws(self, question: _Question, own: _Found) -> FloatArray | None:
        """Each draw's figure less the fit's. Without the data, only these know of uneven noise and
        of clusters; but they serve only if no draw has pruned the effect away."""
        places = self.surroundings(question.cause)
        if own.basis != "moments" or question.adjust is not None or len(places) <= _MIN_DRAWS:
            return None
        if any(
            not place.descendants[question.effect] or place.graph.confounded for place in places
        ):
            return None
        totals = np.array([self._total(place.graph, question) for place in places])
        return totals[1:] - totals[0]

    def _named(self, variable: int) -> str:
        return column_label(self.fitted.names, variable)

    def _has_settled_path(self, start: int, end: int) -> bool:
        graph, size = self.equations.graph, self.fitted.n_variables
        kept = self.is_settled & (graph.causes < size)
        return bool(reach(size, start, graph.causes[kept], graph.effects[kept])[end])

    def _refusal(self, question: _Question) -> str:
        cause, effect = question.cause, question.effect
        first, second = self._named(cause), self._named(effect)
        if effect in self.fitted.randomized:
            return f"Nothing affects {second}, since it was randomized."
        if not question.lag and self.known.rules_out(cause, effect):
            return f"What is known rules out any effect of {first} on {second}."
        if not question.lag and self._has_settled_path(effect, cause):
            return f"The graph supports the other direction, in which {second} affects {first}."
        if cause in self.fitted.randomized and self.equations.n_factors and not self.rows:
            return "The fit's hidden factors may carry the effect, so it needs the data."
        if unordered := [self._named(v) for v in (cause, effect) if v in self.fitted.unordered]:
            return f"No one number tells of {unordered[0]}, which is nominal; compare its levels."
        if self.fitted.has_shapes and not self.rows:
            return "The fit has curves or categories, so this needs the data."
        if effect in self.undetermined(cause):
            return f"The effect is not identified: {self.why_undetermined}."
        return ""

    def _assumptions(self, question: _Question) -> Iterator[str]:
        cause, effect, graph = question.cause, question.effect, self.equations.graph
        if not (
            question.lag
            or self.known.rules_out(effect, cause)
            or self._has_settled_path(cause, effect)
        ):
            yield "The direction is open, so this assumes that the cause comes first."
        if bent := self._bent():
            below = self.surroundings(cause)[0].descendants
            above = reach(len(below), effect, graph.effects, graph.causes)
            if any(below[own.cause] and above[own.effect] for own in bent):
                yield "The effect is curved, so this is its average slope."
        if question.adjust is None and self.rows and self.equations.weights.is_edited():
            yield "What to hold fixed follows the edited graph, whose weights play no part."
        if question.adjust is not None:
            place = self.surroundings(cause)[0]
            barred = place.descendants | self.known.later_than(cause)
            if after := [self._named(v) for v in question.adjust if barred[v]]:
                yield f"It may be biased, since the cause may itself affect {listing(after)}."
            if omitted := [self._named(v) for v in self._confounders(question)]:
                yield f"It may be biased, since the graph has {listing(omitted)} act on both."
            return
        ends = np.array([graph.causes, graph.effects])
        is_near = (ends == cause).any(axis=0) & ~(ends == effect).any(axis=0)
        is_open = is_near & ~self.is_settled & ~self.is_doubtful & (graph.causes < graph.shape[0])
        if is_open.any() and cause not in self.fitted.randomized:
            yield "Which variables to hold fixed rests on open arrows at the cause."

    def _confounders(self, question: _Question) -> list[int]:
        """The cause's parents that reach the effect by a path that the user's set leaves open."""
        graph, size = self.equations.graph, self.fitted.n_variables
        closed = [question.cause, *(question.adjust or ())]
        is_open = (graph.causes < size) & ~np.isin(graph.causes, closed)
        above = reach(size, question.effect, graph.effects[is_open], graph.causes[is_open])
        parents = map(int, graph.causes_of(question.cause))
        return [v for v in parents if v < size and above[v] and v != question.effect]

    def _allowed(self, question: _Question) -> BoolArray:
        fitted = self.fitted
        allowed = np.zeros(fitted.n_variables, dtype=bool)
        last = fitted.order.index(question.cause) if fitted.is_order_only else None
        allowed[fitted.order[:last]] = True
        allowed[list(fitted.redundant)] = False
        allowed &= ~self.known.later_than(question.cause)
        if not question.lag and question.cause not in fitted.randomized:
            allowed &= ~self.known.later_than(question.effect)
        return allowed

    def _in_each_graph(self, question: _Question) -> Iterator[_Found]:
        """In the fit's, and then in each draw's. Most draws choose the same few sets."""
        fitted, allowed = self.fitted, self._allowed(question)
        by_set: dict[bytes, _Found] = {}
        for k, place in enumerate(self.surroundings(question.cause)):
            if k and question.effect in place.undetermined:
                yield _Found()
                continue
            most = self.equations.n_samples // _ROWS_PER_ADJUSTER
            choice = place.choose(question.effect, question.lag, allowed, most)
            if question.adjust is not None:
                columns = [*question.adjust, *range(fitted.n_variables, place.graph.shape[1])]
                choice = question.lag * fitted.n_variables + np.array(columns, np.intp), _NO_COLUMNS
            if why := self._why_no_regression(question, choice):
                slope = self._total(place.graph, question), nan, nan
                yield _Found(slope, "graph", notes=(_PRUNED + why,))
                continue
            assert choice is not None
            key = np.concatenate([choice[0], [-1], choice[1]]).tobytes()
            if key not in by_set:
                source = self._from_rows if self.rows else self._from_moments
                by_set[key] = source(question, choice)
            yield by_set[key]

    def _why_no_regression(self, question: _Question, choice: Choice | None) -> str:
        if self.equations.noise_terms is not None:
            return "since no regression allows for a moving average."
        if choice is None:
            return "since no set of variables closes the paths through hidden causes."
        if not self.rows and self.equations.weights.is_edited():
            return "since the weights were edited, and the data are not at hand."
        if not self.rows and (self.equations.triangle is None or question.lag):
            return "since the data are not at hand."
        return ""

    def _from_rows(self, question: _Question, choice: Choice) -> _Found:
        fitted, rows = self.fitted, self.rows
        assert rows is not None
        # A repair could only undo what chance has balanced.
        holed, filled = rows.tables(question.lag, question.cause not in fitted.randomized)
        ends = question.lag * fitted.n_variables + question.cause, question.effect
        is_whole = ~np.isnan(holed[:, ends]).any(axis=1)
        weights: Any = is_whole * (1.0 if rows.weights is None else rows.weights)
        clusters = _NO_COLUMNS if rows.clusters is None else rows.clusters
        if further := self._shapes_held(filled, choice):
            filled = np.column_stack([filled, *further])
        beyond = np.arange((fitted.lags + question.lag + 1) * fitted.n_variables, filled.shape[1])
        slope, fault, held, _ = _core.estimate_effect(
            filled,
            *ends,
            np.append(choice[0], beyond),
            choice[1],
            weights,
            clusters,
            self.resources,
        )
        notes = [_FAULTS[fault]] * bool(fault)
        if lost := int(np.sum(~is_whole)):
            notes.append(
                f"It leaves out {counted(lost, 'row')} where one of the two is missing or was "
                "taken for an error."
            )
        if question.cause in fitted.randomized:
            notes += ["If the cause affects which rows those are, it is biased."] * bool(lost)
            notes += [_EARLY_COVARIATES] * bool(fitted.covariates)
            variables = [j for j in held if j < fitted.n_variables] * (question.adjust is None)
            notes += self._imbalance(filled, ends[0], variables, weights, clusters)
        if 0 < (count := len(np.unique(clusters[weights[: len(clusters)] > 0]))) < _FEW_CLUSTERS:
            notes.append(f"With only {count} clusters, its interval is rough.")
        return _Found(slope, "rows", held, tuple(notes))

    def _bent(self) -> list[Curve]:
        """Those of causes that have an order."""
        shapes, unordered = self.equations.shapes, self.fitted.unordered
        return [
            own
            for own in (shapes.curves if shapes else ())
            if own.is_bent and own.cause not in unordered
        ]

    def _shapes_held(self, table: FloatArray, choice: Choice) -> list[Any]:
        """A variable that is held fixed is so at each level, and in each shape that it acts by."""
        bent, unordered = self._bent(), self.fitted.unordered

        def columns(held: IntArray) -> list[Any]:
            bends = [own.bend_at(table[:, own.cause]) for own in bent if own.cause in held]
            return bends + [
                table[:, v] == level
                for v in unordered
                if v in held
                for level in np.unique(table[:, v])[2:]
            ]

        optional = columns(choice[1])
        return columns(choice[0]) + optional * (len(optional) * _ROWS_PER_ADJUSTER <= len(table))

    def _imbalance(
        self, table: FloatArray, cause: int, earlier: list[int], weights: Any, clusters: IntArray
    ) -> list[str]:
        """What came before a randomized cause must be unrelated to it."""
        related = []
        for v in earlier:
            (slope, error, degrees), *_ = _core.estimate_effect(
                table, cause, v, _NO_COLUMNS, _NO_COLUMNS, weights, clusters, self.resources
            )
            if _core.student_p_value(slope / error, degrees) * len(earlier) < _LEVEL_OF_IMBALANCE:
                related.append(self._named(v))
        said = f"The cause follows {listing(related)} more than chance would have it."
        return [said] * bool(related)

    def _from_moments(self, question: _Question, choice: Choice) -> _Found:
        equations, held = self.equations, np.sort(np.concatenate(choice))
        assert equations.triangle is not None
        columns = self.fitted.ordered_columns()
        position = np.full(len(equations.scale), -1)
        position[columns] = np.arange(len(columns))
        cause, effect = position[[question.cause, question.effect]].tolist()
        estimate, error, degrees = _core.stored_slope(
            equations.triangle, equations.n_samples, cause, effect, position[held], self.resources
        )
        units = float(equations.scale[question.effect] / equations.scale[question.cause])
        return _Found(
            (estimate * units, error * units, degrees), "moments", held.tolist(), (_EVEN_NOISE,)
        )

    def _labels(self, found: _Found, lag: int) -> tuple[Any, ...]:
        fitted, size = self.fitted, self.fitted.n_variables
        labels = [
            (fitted.label(j % size), j // size) if j >= size else fitted.label(j)
            for j in found.held
            if j < (fitted.lags + lag + 1) * size
        ]
        covariates = [own.label for own in fitted.covariates] * (found.basis != "graph")
        return (*labels, *covariates)


def _with_doubt(own: _core.Slope, drawn: list[_core.Slope]) -> tuple[float, float, float]:
    """The error and the limits, widened for the figures that the draws' graphs lead to."""
    lower = np.min([_core.mixture_quantile(some, 0.025) for some in ([own], drawn) if some])
    upper = np.max([_core.mixture_quantile(some, 0.975) for some in ([own], drawn) if some])
    shifts = [(other[0] - own[0]) ** 2 for other in drawn if not isnan(other[0])]
    return float(np.sqrt(own[1] ** 2 + sum(shifts) / max(len(shifts), 1))), lower, upper

"""What a fit leaves behind, in one form for every estimator."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from .. import _core
from .._input.caveats import Caveat
from .._input.covariates import Covariate, covariate_notices
from .._input.kinds import Category
from .._input.model import NO_KNOWLEDGE, Knowledge
from .._input.naming import ColumnLabels, column_label, variable_index
from .._input.redundant import all_redundant
from .._input.tables import Dataset
from .._support.public import public
from .._support.types import BoolArray, FloatArray, IntArray, Names, Variable
from .background import Background
from .curves import Curve, Levels, Shapes
from .graph import EditableGraph, Graph, entries_at
from .paths import total_effects

_UNEVEN_NOISE = (
    "the size of the noise varies with its causes, so the standard errors and tests allow for that"
)


@public
@dataclass(frozen=True)
class Edge:
    """A direct effect: one unit more of `cause` adds `weight` to `effect`, while the other causes
    of `effect` stay as they are.

    Variables are column names if the data had them, and column numbers otherwise.
    """

    cause: Variable
    effect: Variable
    weight: float
    #: How many time steps the cause comes before the effect.
    lag: int = 0
    #: Which table the edge is from, in a fit to several groups.
    group: Variable | None = None


@dataclass(frozen=True, eq=False)
class Repair:
    """What was done to a dirty table before the fit."""

    #: The row and the column of each cell that was taken for an error.
    cells: IntArray
    #: The rows that were taken for errors as a whole.
    rows: IntArray
    #: How much the noises' sizes correlate, if the rows were weighted for that, and otherwise 0.
    shared_scale: float
    #: The number of missing cells.
    filled: int
    #: The number of rows that were left out because they have no value at all.
    empty_rows: int = 0
    #: The columns that no row observes together.
    unseen_pairs: Sequence[tuple[int, int]] = ()

    @property
    def found_errors(self) -> bool:
        return bool(len(self.cells) or len(self.rows))


@dataclass(frozen=True, eq=False)
class EdgeSupport:
    """As in the core."""

    kept: FloatArray
    gap: FloatArray
    rival_gap: FloatArray
    is_crowded: BoolArray
    direction: FloatArray


@dataclass(frozen=True, eq=False)
class MisfitSizes:
    """As in the core's ``EdgeChecks``."""

    cause: FloatArray
    noises: FloatArray
    curve: FloatArray
    monotone: FloatArray


@dataclass(frozen=True, eq=False)
class EdgeChecks:
    """By edge: the p-values of its effect's noise against its cause, and against other noises."""

    places: IntArray
    cause: FloatArray
    noises: FloatArray
    #: An older file has none, and nor has a curved model.
    support: EdgeSupport | None = None
    sizes: MisfitSizes | None = None


@dataclass(frozen=True, eq=False)
class NoiseDensities:
    """As in the core."""

    levels: FloatArray
    knots: FloatArray


@dataclass(frozen=True, eq=False)
class Equations:
    """One table's graph, and the rest of its equations."""

    weights: EditableGraph
    intercept: FloatArray
    noise_variance: FloatArray
    #: The standard deviation of each of the graph's columns.
    scale: FloatArray
    n_samples: int
    #: The Cholesky factor of the correlations of `Fitted.ordered_columns`. Tests need it.
    triangle: FloatArray | None = None
    #: By place among those columns: the edges that knowledge forbids, and what the variance of each
    #: weight must be multiplied by.
    forbidden: BoolArray | None = None
    inflation: FloatArray | None = None
    repair: Repair | None = None
    checks: EdgeChecks | None = None
    densities: NoiseDensities | None = None
    #: The effects of past noises, if there are such terms. Column ``(lag - 1) * m + j`` is noise j.
    noise_terms: Graph | None = None
    #: With covariates or hidden factors, `scale` and `n_samples` are what those leave.
    background: Background | None = None
    #: With these, a weight is the slope of its edge's best line.
    shapes: Shapes | None = None

    @property
    def n_rows(self) -> int:
        return self.n_samples + (self.background.spent_rows if self.background else 0)

    @property
    def n_factors(self) -> int:
        return self.background.loadings.shape[1] if self.background else 0

    @property
    def graph(self) -> Graph:
        return self.weights.current()

    def means(self) -> FloatArray | None:
        """Those of the variables as they were fitted. None if they settle at none."""
        try:
            return _core.steady_state(self.weights.fitted, self.intercept, (1, None))
        except ValueError:
            return None

    @property
    def current_intercept(self) -> FloatArray:
        """If the user has edited the weights, the one that keeps each variable's mean."""
        if not self.weights.is_edited() or (means := self.means()) is None:
            return self.intercept
        old, new = self.weights.fitted, self.graph
        row = np.resize(means, (1, old.shape[1]))
        shift = new.residuals(row, (1, None)) - old.residuals(row, (1, None))
        return self.intercept + shift[0]

    def flags(self) -> BoolArray:
        """By variable: whether it holds only 0 and 1, as its mean and its variance show."""
        if (means := self.means()) is None:
            return np.zeros(len(self.intercept), dtype=bool)
        return np.isclose(self.scale[: len(means)] ** 2, means * (1 - means), rtol=1e-9, atol=0)

    @property
    def current_checks(self) -> EdgeChecks | None:
        """None also if the user has added or removed an edge since."""
        checks = self.checks
        return checks if checks and np.array_equal(checks.places, self.graph.places) else None

    @property
    def is_wide(self) -> bool:
        """Whether, for want of a triangle, its edges are tested given the chosen parents."""
        return self.triangle is None and "standard_error" in self.graph.statistics

    @property
    def all_terms(self) -> Graph:
        """The graph, with any past noises as further columns."""
        return self.graph if self.noise_terms is None else self.graph.beside(self.noise_terms)

    def residuals(self, values: FloatArray, resources: _core.Resources) -> FloatArray:
        """`values` has the columns of `all_terms`. A discrete variable has none, and gets NaN."""
        residuals = self.all_terms.residuals(values, resources, self.current_intercept)
        if shapes := self.current_shapes:
            residuals -= _core.shifts_and_sizes(shapes, values, resources)[0]
            residuals[:, shapes.discrete] = np.nan
        return residuals

    @property
    def current_shapes(self) -> Shapes | None:
        """Less the curves whose edges the user has removed."""
        if self.shapes is None:
            return None
        graph, curves = self.graph, self.shapes.curves
        is_kept = np.isin([own.effect * graph.shape[1] + own.cause for own in curves], graph.places)
        return replace(self.shapes, curves=list(compress(curves, is_kept)))


@dataclass(frozen=True, eq=False)
class IcaDetails:
    """The estimate before any order is imposed on it."""

    weights: FloatArray
    standard_errors: FloatArray
    #: By variable: how far its noise is from Gaussian, in standard errors.
    non_gaussianity: FloatArray
    feedback_score: float
    iterations: int


@dataclass(frozen=True, eq=False)
class VarDetails:
    """The plain autoregression behind a time-series fit."""

    #: The matrices from lag 1 on, side by side. A wide fit keeps none: they follow from its graph.
    weights: FloatArray
    intercept: FloatArray
    residuals: FloatArray
    #: By variable: the p-value of a test that its residuals are not autocorrelated.
    whiteness: FloatArray
    #: Its matrices side by side, if it has a moving average.
    moving_average: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class Panel:
    """Variable ``t * m + j`` of the graph is variable ``j`` at time ``t``."""

    times: int
    lags: int
    #: Those of one time.
    names: Names
    #: By time, unit and variable: what the past does not predict.
    residuals: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class SearchDetails:
    """The penalised negative log-likelihood of the standardised data."""

    score: float
    #: The penalty of one edge, by the name that files have for it.
    price: float
    #: By group: how many edges explained under `min_share` of their effect's variance, and went.
    edges_dropped: Sequence[int] = ()
    min_share: float = 0.0
    #: Whether the graph was found from ranks.
    uses_copula: bool = False
    #: What the penalty was multiplied by because the residuals stayed correlated.
    inflation: float = 1.0
    #: Whether the table shows hidden factors, though none were to be fitted.
    ignores_factors: bool = False


def digests_of(tables: Iterable[FloatArray], resources: _core.Resources) -> tuple[str, ...]:
    return tuple(f"{_core.digest(table, resources):016x}" for table in tables)


def with_reversal_costs(graph: Graph, costs: Graph) -> Graph:
    """`costs` has the instantaneous edges that the search found, weighted by their costs."""
    column = costs.weights
    if costs.shape != graph.shape or not np.array_equal(costs.places, graph.places):
        places = costs.effects * graph.shape[1] + costs.causes
        column = entries_at(places, column, graph.places, np.nan)
    return replace(graph, statistics={**graph.statistics, "reversal_cost": column})


@dataclass(frozen=True, eq=False)
class Fitted:
    """The core's ``SparseFit``, with the names and labels that the user gave."""

    names: Names
    order: list[int]
    groups: list[Equations]
    converged: bool = True
    ica: IcaDetails | None = None
    var: VarDetails | None = None
    search: SearchDetails | None = None
    group_labels: list[Variable] | None = None
    #: Those of the data.
    notices: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    #: Those of the data, and of the fit.
    caveats: tuple[Caveat, ...] = ()
    #: By variable: those that RCD found.
    ancestors: list[list[int]] | None = None
    #: Whether the user gave all the edges, so that none was picked for being strong.
    is_given: bool = False
    #: If not, the equations have shapes, or else a weight only marks an edge.
    is_linear: bool = True
    panel: Panel | None = None
    #: Whether it looked for no edge, so that one that is absent may yet exist.
    is_order_only: bool = False
    #: Those of the tables that it was fitted to, before any repair. An older file has none.
    digests: tuple[str, ...] = ()
    covariates: Sequence[Covariate] = ()
    categories: Sequence[Category] = ()
    #: The columns that took no part, in increasing order.
    redundant: Sequence[int] = ()
    #: What the user knew, whatever the estimator's arguments are now. An older file has none.
    knowledge: Knowledge | None = None
    #: The columns of which the command fitted the logarithms, and the changes from row to row.
    logarithms: Sequence[str] = ()
    differences: Sequence[str] = ()

    @classmethod
    def from_core(
        cls,
        found: dict[str, Any],
        data: Dataset,
        covariates: Sequence[Covariate],
        *,
        is_given: bool,
        knowledge: Knowledge | None,
    ) -> Fitted:
        search = found.get("search")
        costs = Graph(*search.pop("reversal_costs")) if search else None
        groups = []
        is_uneven = False
        for group in found["groups"]:
            is_uneven |= group.pop("is_uneven", False)
            if "repair" in group:
                group["repair"] = Repair(**group["repair"])
            if "background" in group:
                group["background"] = Background(**group["background"])
            if "shapes" in group:
                curves, levels = (
                    sorted(own, key=lambda parts: parts[0]) for own in group["shapes"]
                )
                group["shapes"] = Shapes(
                    [Curve(*own) for own in curves], [Levels(*own) for own in levels]
                )
            graph = Graph(*group.pop("graph"))
            if "standard_errors" in group:
                graph = replace(graph, statistics={"standard_error": group.pop("standard_errors")})
            if "shares" in group:
                graph = replace(
                    graph, statistics={**graph.statistics, "share": group.pop("shares")}
                )
            if "assumed" in group:
                assumed = np.array(["", "direction", "edge"])[group.pop("assumed")]
                graph = replace(graph, statistics={**graph.statistics, "assumed": assumed})
            if costs:
                graph = with_reversal_costs(graph, costs)
            groups.append(Equations(EditableGraph(graph), **group))
        return cls(
            data.names,
            found["order"],
            groups,
            found["converged"],
            IcaDetails(**found["ica"]) if "ica" in found else None,
            VarDetails(**found["var"]) if "var" in found else None,
            SearchDetails(**search) if search else None,
            notices=data.notices + (_UNEVEN_NOISE,) * is_uneven + covariate_notices(covariates),
            sources=data.sources,
            caveats=data.caveats,
            ancestors=found.get("ancestors"),
            is_given=is_given,
            is_linear=groups[0].shapes is None,
            covariates=tuple(covariates),
            redundant=all_redundant(found["redundant"]),
            knowledge=NO_KNOWLEDGE if is_given or knowledge is None else knowledge,
        )

    @property
    def has_shapes(self) -> bool:
        return self.groups[0].shapes is not None

    @property
    def unordered(self) -> list[int]:
        """The nominal variables of over two levels, whose codes have no mean and no slope."""
        shapes, nominal = (
            self.groups[0].shapes,
            {c.position for c in self.categories if c.kind == "nominal"},
        )
        levels = shapes.levels if shapes else ()
        return [own.variable for own in levels if own.variable in nominal and len(own.values) > 2]

    @property
    def randomized(self) -> Sequence[int]:
        return self.knowledge.randomized if self.knowledge else ()

    @property
    def n_variables(self) -> int:
        return self.groups[0].weights.shape[0]

    @property
    def lags(self) -> int:
        return self.groups[0].weights.shape[1] // self.n_variables - 1

    @property
    def n_given(self) -> int:
        """How many columns are past values, which have no equation."""
        return self.lags * self.n_variables

    def is_fitted_to(self, tables: Iterable[FloatArray], resources: _core.Resources) -> bool | None:
        """Whether these are its own tables, cell for cell and in order. None if that is unknown."""
        return digests_of(tables, resources) == self.digests if self.digests else None

    def spans_time(self, graph: Graph) -> BoolArray:
        """By edge: whether its cause is from an earlier time."""
        size = self.n_variables // (self.panel.times if self.panel else 1)
        return np.asarray(graph.causes // size != graph.effects // size)

    def label(self, index: Any) -> Variable:
        return int(index) if self.names is None else self.names[index]

    def index(self, variable: Variable) -> int:
        return variable_index(variable, self.names, self.n_variables)

    def ordered_index(self, variable: Variable) -> int:
        place = self.index(variable)
        if len(self.order) < self.n_variables and place not in self.order:
            label = column_label(self.names, place)
            raise ValueError(f"column {label} is not among the first n_ordered variables")
        return place

    def group_label(self, group: int) -> Variable | None:
        return None if self.group_labels is None else self.group_labels[group]

    def column_labels(self) -> ColumnLabels:
        return ColumnLabels(self.names, self.n_variables)

    def ordered_columns(self) -> list[int]:
        """The past values, and then the causal order."""
        return [*range(self.n_variables, self.n_variables + self.n_given), *self.order]

    def ends_among(self, columns: Sequence[int], graph: Graph) -> tuple[IntArray, IntArray]:
        """The position in `columns` of each edge's effect and cause, or -1 if it is not there."""
        position = np.full(graph.shape[1], -1)
        position[columns] = np.arange(len(columns))
        return position[graph.effects], position[graph.causes]

    def edges_by_place(self, graph: Graph) -> BoolArray:
        """The edges among `ordered_columns`."""
        columns = self.ordered_columns()
        edges = np.zeros((len(columns) + 1, len(columns) + 1), dtype=bool)
        edges[self.ends_among(columns, graph)] = True
        return edges[:-1, :-1]

    def innovations(self, values: FloatArray, resources: _core.Resources) -> FloatArray:
        """The present values, less what any plain autoregression predicts from the past."""
        if self.var is None:
            return values
        return Graph.of_past(self.autoregression()).residuals(values, resources)

    def autoregression(self) -> FloatArray:
        """The plain autoregressive matrices from lag 1 on, side by side."""
        assert self.var is not None
        if not self.groups[0].is_wide:
            return self.var.weights
        return total_effects(self.groups[0].graph, (0, None)).to_dense()[:, self.n_variables :]

    def listing_order(self, graph: Graph) -> IntArray:
        """The edges among ordered variables, by lag and then in causal order."""
        shifts = self.n_variables * np.arange(self.lags + 1)
        effects, causes = self.ends_among(np.add.outer(shifts, self.order).ravel().tolist(), graph)
        listed = np.lexsort((effects, causes))
        return listed[(effects[listed] >= 0) & (causes[listed] >= 0)]

    def edges(self) -> list[Edge]:
        size, edges = self.n_variables, []
        for group, equations in enumerate(self.groups):
            graph, label = equations.graph, self.group_label(group)
            listed = self.listing_order(graph)
            parts = (part[listed].tolist() for part in (graph.effects, graph.causes, graph.weights))
            edges += [
                Edge(self.label(j % size), self.label(i), weight, j // size, label)
                for i, j, weight in zip(*parts, strict=True)
            ]
        return edges

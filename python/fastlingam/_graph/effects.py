"""Total effects between two variables of a fit, estimated from data."""

from __future__ import annotations

import numpy as np

from .. import _core
from .._input.model import PruneOptions
from .._input.naming import column_label, naming_columns
from .._input.tables import Dataset
from .._support.types import FloatArray, Variable
from .._support.warn import warn
from .fitted import Equations, Fitted
from .graph import entries_at
from .paths import path_sum


def cause_and_effect(
    fitted: Fitted, from_index: Variable, to_index: Variable, lag: int = 0
) -> tuple[int, int]:
    """Both positions, with a warning if the order says that there can be no such effect."""
    cause, effect = fitted.ordered_index(from_index), fitted.index(to_index)
    cause_label, effect_label = (column_label(fitted.names, v) for v in (cause, effect))
    earlier = fitted.order[: fitted.order.index(cause)]
    if fitted.ancestors is not None:
        earlier = fitted.ancestors[cause]
    pair = min(cause, effect), max(cause, effect)
    if lag == 0 and effect in earlier and pair not in fitted.groups[0].graph.confounded:
        warn(
            f"column {effect_label} comes before column {cause_label} in the causal order, so "
            "the model says that there is no effect, and the estimate may mislead"
        )
    return cause, effect


def edge_curve(fitted: Fitted, cause: int, effect: int) -> tuple[FloatArray, FloatArray]:
    """As `LiNGAM.curve`."""
    (equations,), labels = fitted.groups, fitted.column_labels()
    graph, means = equations.graph, equations.means()
    if cause not in graph.causes_of(effect):
        raise ValueError(f"there is no edge from column {labels[cause]} to column {labels[effect]}")
    if effect in fitted.unordered:
        raise ValueError(
            f"column {labels[effect]} is nominal, and so has no mean to add to; use sample"
        )
    assert means is not None
    weight = entries_at(graph.places, graph.weights, np.array(effect * graph.shape[1] + cause), 0.0)
    places = means[cause] + np.array([-2.0, 2.0]) * equations.scale[cause]
    for own in equations.shapes.curves if equations.shapes else ():
        if (own.cause, own.effect) == (cause, effect):
            return own.places.copy(), weight * (own.places - means[cause]) + own.bend
    return places, weight * (places - means[cause])


def adjusted_slope(
    fitted: Fitted,
    data: Dataset,
    equations: Equations,
    ends: tuple[int, int],
    resources: _core.Resources,
    lag: int = 0,
) -> float:
    """The slope of the effect on the cause with the cause's parents held fixed (back-door rule)."""
    cause, effect = ends
    predictors = lag * fitted.n_variables + np.array([cause, *equations.graph.causes_of(cause)])
    if effect in predictors:
        return float(effect == predictors[0])
    if any(cause in pair for pair in equations.graph.confounded):
        # No choice of columns closes a back door through a hidden cause.
        return path_sum(equations.graph, cause, effect)
    columns = [effect, *predictors]
    labels = fitted.column_labels()
    with naming_columns([labels[j] for j in columns]):
        return float(_core.regress_first(data.values[:, columns], PruneOptions(None), resources)[0])

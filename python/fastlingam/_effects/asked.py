"""The effects that a record lists."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import isnan

import numpy as np

from .. import _core
from .._graph.paths import has_cycle, responses
from .._support.types import BoolArray
from .inquiry import Inquiry
from .result import EffectEstimate

#: Among more variables than this, only those that the graph joins are tried.
MAX_FOR_ALL_PAIRS = 50


def _says_anything(found: EffectEstimate) -> bool:
    """A pruned graph's zero does not."""
    return not isnan(found.estimate) and not (found.estimate == 0 and isnan(found.lower))


def _effects_of(inquiry: Inquiry, cause: int, asked: Sequence[int]) -> Iterator[EffectEstimate]:
    fitted, graph = inquiry.fitted, inquiry.equations.graph
    is_tried = np.full(
        (fitted.lags + 1, fitted.n_variables), fitted.n_variables <= MAX_FOR_ALL_PAIRS
    )
    is_tried[0] |= inquiry.surroundings(cause)[0].descendants
    if fitted.lags:
        is_tried |= responses(graph, cause, fitted.lags, inquiry.resources) != 0
    undetermined = inquiry.undetermined(cause)
    is_tried[:, [*asked, *undetermined]] = True
    is_tried[0, cause] = False
    for lag, effect in np.argwhere(is_tried).tolist():
        # What comes before the cause is listed only if it was asked about.
        is_wanted = effect in asked or effect in undetermined
        if is_wanted or lag or not inquiry.surroundings(cause)[0].ancestors[effect]:
            found = inquiry.answer(cause, effect, lag)
            if is_wanted or _says_anything(found):
                yield found


def _likely_causes(inquiry: Inquiry, outcome: int) -> list[int]:
    """Any variable, since an open arrow out of the outcome may be one into it; but of many, only
    its strongest ancestors."""
    fitted, equations = inquiry.fitted, inquiry.equations
    graph, size = equations.graph, fitted.n_variables
    is_tried: BoolArray = np.ones(size, dtype=bool)
    is_tried[list(fitted.redundant)] = False
    if size > MAX_FOR_ALL_PAIRS and not has_cycle(graph):
        sizes = np.abs(_core.effects_on(graph.instantaneous(), outcome))
        is_past = graph.causes >= size
        through = sizes[graph.effects[is_past]] * np.abs(graph.weights[is_past])
        np.add.at(sizes, graph.causes[is_past] % size, through)
        sizes *= equations.scale[:size] * is_tried
        is_tried = sizes > max(np.sort(sizes)[-MAX_FOR_ALL_PAIRS - 1], 0)
    return [v for v in fitted.order if is_tried[v] and v != outcome]


def asked_effects(
    inquiry: Inquiry, causes: Sequence[int], outcome: int | None
) -> Iterator[EffectEstimate]:
    """Those of the causes, on the outcome or on all. With only an outcome, those on it."""
    if outcome is None:
        for cause in causes:
            yield from _effects_of(inquiry, cause, causes)
        return
    for cause in causes or _likely_causes(inquiry, outcome):
        for lag in range(cause == outcome, inquiry.fitted.lags + 1):
            found = inquiry.answer(cause, outcome, lag)
            if causes or _says_anything(found) or outcome in inquiry.undetermined(cause):
                yield found

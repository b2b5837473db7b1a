"""The one rule for how far to trust an edge. docs/methods.md gives its reasons."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._graph.fitted import Equations, Fitted
from .._graph.graph import Graph, entries_at
from .._support.types import BoolArray, FloatArray, IntArray

STABLE_SHARE = 0.9
#: Fewer could agree by chance, so the verdicts ignore them.
LEAST_DRAWS = 10
_LEVEL = 0.01
#: The likelihood ratio statistic at that level, and what a link that was picked needs beyond the
#: largest that chance would give, if no bootstrap vouches for it.
_MIN_STATISTIC = 6.63
_MARGIN_OVER_CHANCE = 12.0
#: If reversing an edge loses less log-likelihood than this, the data do not settle its direction.
OPEN_DIRECTION_COST = 2.0
_MIN_REVERSAL_COST_ALONE = 5.0
#: A cause is nearly a copy of the others if they explain all but this share of its variance.
_MIN_OWN_SHARE = 0.01

#: From best to worst, each with the word that people see.
VERDICTS = {"supported": "supported", "direction_open": "open", "doubtful": "doubtful"}
ENTANGLED = (
    "The cause moves almost in step with other causes of this effect, so its weight means little "
    "alone."
)


@dataclass(frozen=True)
class _Question:
    """Its answers, each with whether it passes, and by edge the first answer that applies."""

    passes: BoolArray
    sentences: list[str]
    chosen: IntArray

    @classmethod
    def of(cls, *answers: tuple[BoolArray, bool, str]) -> _Question:
        applies, passes, sentences = zip(*answers, strict=True)
        chosen = np.argmax(applies, axis=0)
        return cls(np.array(passes)[chosen], list(sentences), chosen)


def link_shares(shares: Graph, places: IntArray) -> FloatArray:
    """The share of draws with each of those edges, either way round."""
    size, width = shares.shape
    effects, causes = np.divmod(places, width)
    mirrored = np.where(causes < size, causes * width + effects, size * width)
    both = entries_at(shares.places, shares.weights, np.array([places, mirrored]), 0.0)
    # Rounding must not put 0.6 + 0.3 under 0.9.
    return np.minimum(both.sum(axis=0).round(12), 1)


def _link(
    equations: Equations, graph: Graph, errors: FloatArray, link: FloatArray | None
) -> _Question:
    rows, (size, width) = equations.n_samples, graph.shape
    spare = np.maximum(rows - 1 - np.bincount(graph.effects)[graph.effects], 1)
    statistic = rows * np.log1p((graph.weights / errors) ** 2 / spare)
    always = np.ones(len(errors), dtype=bool)
    weak = statistic < _MIN_STATISTIC, False, "Its weight cannot be told from zero."
    is_given = np.broadcast_to(graph.statistics.get("assumed", "") == "edge", always.shape)
    given = is_given & ~np.isnan(errors), True, "You gave this edge, and its weight is not zero."
    if link is not None:
        return _Question.of(
            weak,
            given,
            (link >= STABLE_SHARE, True, "The link is in at least 9 of 10 resamples."),
            (always, False, "The link is in fewer than 9 of 10 resamples."),
        )
    by_chance = 2 * np.log(max(1, size * (width - size) + size * (size - 1) // 2))
    return _Question.of(
        weak,
        given,
        (statistic > by_chance + _MARGIN_OVER_CHANCE, True, "The link is too strong for chance."),
        (
            np.isnan(errors),
            False,
            "The link has no test, and no bootstrap of 10 draws vouches for it.",
        ),
        (always, False, "Among so many pairs, a link this weak could be chance."),
    )


def _direction(fitted: Fitted, graph: Graph, share: FloatArray | None) -> _Question:
    always = np.ones(len(graph.places), dtype=bool)
    costs = np.asarray(graph.statistics.get("reversal_cost", np.nan * always), dtype=np.float64)
    is_assumed = np.isposinf(costs) | (graph.statistics.get("assumed", "") != "")
    settled = [
        (fitted.spans_time(graph), True, "Time fixes the direction."),
        (is_assumed, True, "The direction was assumed, not found."),
    ]
    close_call = "The opposite direction fits about as well."
    if share is not None:
        return _Question.of(
            *settled,
            (share < STABLE_SHARE, False, "It points this way in fewer than 9 of 10 resamples."),
            (costs <= OPEN_DIRECTION_COST, False, close_call),
            (always, True, "It points this way in at least 9 of 10 resamples."),
        )
    return _Question.of(
        *settled,
        (costs > _MIN_REVERSAL_COST_ALONE, True, "The opposite direction fits much worse."),
        (
            np.isnan(costs),
            False,
            "This method needs a bootstrap of 10 draws or more to test the direction.",
        ),
        (always, False, close_call),
    )


def _with_lags(direction: _Question, graph: Graph) -> _Question:
    """A lagged edge often just offsets one between the same two at once, and falls with it."""
    size = graph.shape[0]
    ends = np.sort([graph.effects, graph.causes % size], axis=0)
    pairs = ends[0] * size + ends[1]
    is_tied = (graph.causes >= size) & np.isin(pairs, pairs[~direction.passes])
    return _Question(
        direction.passes & ~is_tied,
        [
            *direction.sentences,
            "The two are also linked within a step, in a direction that is open.",
        ],
        np.where(is_tied, len(direction.sentences), direction.chosen),
    )


def _model(fitted: Fitted, equations: Equations, graph: Graph) -> _Question:
    always, checks = np.ones(len(graph.places), dtype=bool), equations.checks
    if checks is None or not np.array_equal(checks.places, graph.places):
        return _Question.of(
            (always, False, "The model was not checked here: pass the data to diagnose().")
        )
    return _Question.of(
        (
            checks.cause < _LEVEL,
            False,
            "A straight line does not describe it: a curve, a hidden cause or a wrong direction "
            "would look like this."
            if fitted.is_linear
            else "The fitted curve does not describe it: a hidden cause or a wrong direction would "
            "look like this.",
        ),
        (
            checks.noises < _LEVEL,
            False,
            "What is left unexplained in the effect depends on other variables, so a cause may be "
            "missing or misplaced.",
        ),
        (
            ~always if fitted.var is None else fitted.var.whiteness[graph.effects] < _LEVEL,
            False,
            "What is left unexplained in the effect follows its own past, so lags are missing.",
        ),
        (always, True, "The model's checks pass here."),
    )


def judge(
    fitted: Fitted, equations: Equations, errors: FloatArray, shares: Graph | None
) -> tuple[list[str], list[tuple[str, ...]]]:
    """Each edge's verdict and reasons. `errors` are those of the weights, and `shares` those of
    the bootstrap's draws."""
    graph = equations.graph
    share = link = None
    if shares is not None:
        share = entries_at(shares.places, shares.weights, graph.places, 0.0)
        link = link_shares(shares, graph.places)
    direction = _direction(fitted, graph, share)
    questions = [
        _link(equations, graph, errors, link),
        _with_lags(direction, graph) if fitted.lags else direction,
        _model(fitted, equations, graph),
    ]
    passes = np.array([question.passes for question in questions])
    grades = np.where(passes.all(axis=0), 0, np.where(passes[0], 1, 2))
    alone = equations.noise_variance[graph.effects] / equations.scale[graph.causes] ** 2
    is_entangled = alone < _MIN_OWN_SHARE * equations.n_samples * errors**2

    def reasons(key: tuple[int, ...]) -> tuple[str, ...]:
        told = tuple(q.sentences[k] for q, k in zip(questions, key, strict=False))
        return told + (ENTANGLED,) * key[-1]

    keys = list(map(tuple, np.array([*(q.chosen for q in questions), is_entangled]).T.tolist()))
    worded = {key: reasons(key) for key in set(keys)}
    names = list(VERDICTS)
    return [names[grade] for grade in grades.tolist()], [worded[key] for key in keys]

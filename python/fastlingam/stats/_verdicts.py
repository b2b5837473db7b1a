"""The one rule for how far to trust an edge. docs/methods.md gives its reasons."""

from __future__ import annotations

from dataclasses import dataclass
from math import exp, lgamma, log

import numpy as np

from .._graph.fitted import EdgeChecks, EdgeSupport, Equations, Fitted
from .._graph.graph import Graph, entries_at
from .._support.types import BoolArray, FloatArray, IntArray

STABLE_SHARE = 0.9
#: Fewer could agree by chance, so the verdicts ignore them.
LEAST_DRAWS = 10
_LEVEL = 0.01
#: The likelihood ratio statistic at that level, and what a link that was picked needs beyond the
#: largest that chance would give, if no bootstrap vouches for it.
MIN_STATISTIC = 6.63
_MARGIN_OVER_CHANCE = 12.0
#: If reversing an edge loses less log-likelihood than this, the data do not settle its direction.
OPEN_DIRECTION_COST = 2.0
_MIN_REVERSAL_COST_ALONE = 5.0
#: Among many shared neighbours the search had many orders to pick from, so it takes more.
_MIN_RATIO_IN_A_CROWD = 10.0
#: Two columns are near copies below this 1 - r^2. Swapping them then loses about z^2 (1 - r^2).
_COPY_GAP = 0.02
_MIN_LOSS_BY_A_SWAP = 10.0
#: The model fails as a whole if over this share of equations fail, and by far more than chance.
_MAX_SHARE_FAILING = 0.1
_SHARE_FAILING_BY_CHANCE = 0.05
_LEVEL_FOR_THE_WHOLE = 0.001
_FAILURES_OF_A_TABLE = ("model_fails", "correlated_residuals", "ignored_factors")
#: A cause is nearly a copy of the others if they explain all but this share of its variance.
_MIN_OWN_SHARE = 0.01

#: Misfit is slight up to this size, and up to this share of what the link itself explains.
_MAX_SLIGHT_MISFIT = 0.03
_MAX_MISFIT_BESIDE_THE_LINK = 0.05
#: A dependence is a mere change of spread if this share of it rises steadily with the cause.
_MIN_MONOTONE_SHARE = 0.8

#: From best to worst, each with the word that people see.
VERDICTS = {"supported": "supported", "direction_open": "open", "doubtful": "doubtful"}
# The reasons that a report looks for.
BY_TIME = "Time fixes the direction."
ASSUMED = "The direction was assumed, not found."
FAILS_WIDELY = "The model fails too widely in this table for the data to show a direction."
CLOSE_CALL = "The opposite direction fits about as well."
UNSTEADY = "It points this way in fewer than 9 of 10 resamples."
LEANING = "Its direction leans on the arrows around it, which could turn with it."
UNCHECKED = "The model was not checked here: pass the data to diagnose()."
ENTANGLED = (
    "The cause moves almost in step with other causes of this effect, so its weight means little "
    "alone."
)
NOT_A_LINE = (
    "It is no straight line with even noise, so its weight is an average. That is no evidence "
    "against this cause."
)
_GIVEN = "You gave this edge, and its weight is not zero."
_STRONG = "The link is too strong for chance."
_STABLE = "The link is in at least 9 of 10 resamples."
_STEADY = "It points this way in at least 9 of 10 resamples."
_CLEAR = "The opposite direction fits much worse."
_CHECKED = "The model's checks pass here."
_SLIGHT = "The model's checks find a misfit here, but too slight to matter."
#: The reasons that hold nothing against an edge.
PASSED = frozenset({BY_TIME, ASSUMED, _GIVEN, _STRONG, _STABLE, _STEADY, _CLEAR, _CHECKED, _SLIGHT})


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


def _largest_by_chance(graph: Graph) -> float:
    """About the largest likelihood ratio statistic among all pairs, if none is linked."""
    size, width = graph.shape
    return 2 * log(max(1, size * (width - size) + size * (size - 1) // 2))


def _matters(size: FloatArray, evidence: FloatArray) -> BoolArray:
    return size > np.fmin(_MAX_SLIGHT_MISFIT, _MAX_MISFIT_BESIDE_THE_LINK * evidence)


def _failures(
    fitted: Fitted, graph: Graph, checks: EdgeChecks, evidence: FloatArray
) -> list[BoolArray]:
    """By edge: whether its effect's noise depends on the cause, other noises, and its own past.
    `evidence` is the link's likelihood ratio statistic for each row."""
    past = np.ones(graph.shape[0]) if fitted.var is None else fitted.var.whiteness
    found = [own < _LEVEL for own in (checks.cause, checks.noises, past[graph.effects])]
    if checks.sizes:
        found[0] &= _matters(checks.sizes.cause, evidence)
        found[1] &= _matters(checks.sizes.noises, evidence)
    return found


def _is_beyond_chance(failing: int, checked: int) -> bool:
    """By the binomial law's tail, which past its mean falls faster than a geometric series."""
    odds = _SHARE_FAILING_BY_CHANCE / (1 - _SHARE_FAILING_BY_CHANCE)
    ways = lgamma(checked + 1) - lgamma(failing + 1) - lgamma(checked - failing + 1)
    first = exp(ways + failing * log(odds) - checked * log(1 + odds))
    return first / (1 - odds * (checked - failing) / (failing + 1)) < _LEVEL_FOR_THE_WHOLE


def _fails_widely(
    fitted: Fitted, graph: Graph, checks: EdgeChecks | None, evidence: FloatArray
) -> bool:
    """The checks of one edge have little power, so where many fail, the rest may just be lucky."""
    if any(caveat.kind in _FAILURES_OF_A_TABLE for caveat in fitted.caveats):
        return True
    # An older file has no `support`, and keeps the verdicts that it was saved with.
    if checks is None or (checks.support is None and fitted.is_linear):
        return False
    on_cause, on_noises, on_past = _failures(fitted, graph, checks, evidence)
    # With Bonferroni's factor, an equation of many causes fails by chance no oftener than others.
    on_cause &= checks.cause * np.bincount(graph.effects)[graph.effects] < _LEVEL
    failing = len(np.unique(graph.effects[on_cause | on_noises | on_past]))
    checked = len(np.unique(graph.effects))
    return failing > _MAX_SHARE_FAILING * checked and _is_beyond_chance(failing, checked)


def _has_rival(
    graph: Graph, support: EdgeSupport, scores: FloatArray, is_settled: BoolArray
) -> BoolArray:
    """By edge: whether it would do as well from a near copy of its cause, or into a near copy of
    its effect that may as well come first."""
    size = graph.shape[0]
    is_loose = ~is_settled & (graph.causes < size)
    least = np.ones(size)
    np.minimum.at(least, graph.causes[is_loose], support.gap[is_loose])
    gap = np.minimum(support.rival_gap, least[graph.effects])
    return (gap < _COPY_GAP) & (scores**2 * gap < _MIN_LOSS_BY_A_SWAP)


def _evidence(equations: Equations, errors: FloatArray) -> FloatArray:
    """By edge: the likelihood ratio statistic of its link, for each row."""
    graph = equations.graph
    spare = np.maximum(equations.n_samples - 1 - np.bincount(graph.effects)[graph.effects], 1)
    return np.log1p((graph.weights / errors) ** 2 / spare)


def _link(
    equations: Equations,
    graph: Graph,
    errors: FloatArray,
    link: FloatArray | None,
    support: EdgeSupport | None,
    is_settled: BoolArray,
) -> _Question:
    by_chance, scores = _largest_by_chance(graph), graph.weights / errors
    statistic = equations.n_samples * _evidence(equations, errors)
    always = np.ones(len(errors), dtype=bool)
    is_given = np.broadcast_to(graph.statistics.get("assumed", "") == "edge", always.shape)
    answers = [
        (statistic < MIN_STATISTIC, False, "Its weight cannot be told from zero."),
        (is_given & ~np.isnan(errors), True, _GIVEN),
    ]
    chance = "Among so many pairs, a link this weak could be chance."
    if link is None:
        untested = "The link has no test, and no bootstrap of 10 draws vouches for it."
        answers += [
            (np.isnan(errors), False, untested),
            (statistic <= by_chance + _MARGIN_OVER_CHANCE, False, chance),
        ]
        passed = _STRONG
    else:
        # An edge that no pruning can remove is in every draw, whatever the data.
        answers += [
            (link < STABLE_SHARE, False, "The link is in fewer than 9 of 10 resamples."),
            (statistic <= by_chance, False, chance),
        ]
        passed = _STABLE
    if support is not None:
        answers += [
            (
                statistic * support.kept <= by_chance,
                False,
                "The link rests on three rows or fewer.",
            ),
            (
                _has_rival(graph, support, scores, is_settled),
                False,
                "A near copy of one of the two would do as well in its place.",
            ),
        ]
    return _Question.of(*answers, (always, True, passed))


def _is_assumed(graph: Graph) -> BoolArray:
    costs = np.asarray(
        graph.statistics.get("reversal_cost", np.zeros(len(graph.places))), np.float64
    )
    return np.isposinf(costs) | (graph.statistics.get("assumed", "") != "")


def _direction(
    fitted: Fitted, graph: Graph, share: FloatArray | None, support: EdgeSupport | None, fails: bool
) -> _Question:
    always = np.ones(len(graph.places), dtype=bool)
    costs = np.asarray(graph.statistics.get("reversal_cost", np.nan * always), dtype=np.float64)
    answers = [
        (fitted.spans_time(graph), True, BY_TIME),
        (_is_assumed(graph), True, ASSUMED),
        (always & fails, False, FAILS_WIDELY),
    ]
    discrete = [own.position for own in fitted.categories]
    has_discrete_end = np.isin([graph.causes, graph.effects], discrete).any(axis=0)
    answers.append((has_discrete_end & ~(costs > _MIN_REVERSAL_COST_ALONE), False, CLOSE_CALL))
    if share is not None:
        return _Question.of(
            *answers,
            (share < STABLE_SHARE, False, UNSTEADY),
            (costs <= OPEN_DIRECTION_COST, False, CLOSE_CALL),
            (always, True, _STEADY),
        )
    answers += [
        (
            np.isnan(costs),
            False,
            "This method needs a bootstrap of 10 draws or more to test the direction.",
        ),
        (costs <= _MIN_REVERSAL_COST_ALONE, False, CLOSE_CALL),
    ]
    if support is not None:
        # A reversal cost holds the other arrows fixed, and here they could all turn together.
        needed = np.where(support.is_crowded, _MIN_RATIO_IN_A_CROWD, _MIN_REVERSAL_COST_ALONE)
        answers.append((support.direction <= needed, False, LEANING))
    return _Question.of(*answers, (always, True, _CLEAR))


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


def _model(
    fitted: Fitted, graph: Graph, checks: EdgeChecks | None, evidence: FloatArray
) -> _Question:
    always = np.ones(len(graph.places), dtype=bool)
    if checks is None:
        return _Question.of((always, False, UNCHECKED))
    on_cause, on_noises, on_past = _failures(fitted, graph, checks, evidence)
    # Chance leaves room for no wrong direction and no hidden cause.
    is_excused = np.isin(graph.causes % graph.shape[0], fitted.randomized)
    if checks.sizes:
        # Those would bend the noise's mean, or widen it at both ends of the cause.
        is_known = fitted.spans_time(graph) | _is_assumed(graph)
        is_steady = fitted.spans_time(graph) | (checks.sizes.monotone >= _MIN_MONOTONE_SHARE)
        is_spread = on_cause & is_known & is_steady & ~_matters(checks.sizes.curve, evidence)
        # A noise that follows one cause cannot but depend on other noises too.
        is_explained = np.isin(graph.effects, graph.effects[is_spread | (is_excused & on_cause)])
        is_excused |= (is_spread | (is_known & is_explained & ~on_cause)) & ~on_past
    return _Question.of(
        (is_excused & (on_cause | on_noises), True, NOT_A_LINE),
        (
            on_cause,
            False,
            "A straight line does not describe it: a curve, a hidden cause or a wrong direction "
            "would look like this."
            if fitted.is_linear
            else "The fitted curve does not describe it: a hidden cause or a wrong direction would "
            "look like this.",
        ),
        (
            on_noises,
            False,
            "What is left unexplained in the effect depends on other variables, so a cause may be "
            "missing or misplaced.",
        ),
        (
            on_past,
            False,
            "What is left unexplained in the effect follows its own past, so lags are missing.",
        ),
        (np.minimum(checks.cause, checks.noises) < _LEVEL, True, _SLIGHT),
        (always, True, _CHECKED),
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
    checks = equations.current_checks
    support = checks.support if checks else None
    evidence = _evidence(equations, errors)
    fails = _fails_widely(fitted, graph, checks, evidence)
    direction = _direction(fitted, graph, share, support, fails)
    questions = [
        _link(equations, graph, errors, link, support, direction.passes),
        _with_lags(direction, graph) if fitted.lags else direction,
        _model(fitted, graph, checks, evidence),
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

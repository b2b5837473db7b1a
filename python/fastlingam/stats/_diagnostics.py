"""What the core's checks of LiNGAM's assumptions found, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from .. import _core
from .._graph.fitted import Equations, Fitted
from .._graph.graph import Graph
from .._input.caveats import Caveat
from .._input.naming import column_label, listing
from .._support.advice import AS_CONFOUNDED_DOES, LOGARITHMS, TOTAL_AS_COVARIATE, WITH_CURVES
from .._support.public import public
from .._support.types import BoolArray, FloatArray, Variable
from ._verdicts import MIN_STATISTIC


@public
@dataclass(frozen=True)
class Finding:
    """An assumption that the data seem to break."""

    #: Such as "gaussian_noise". The manual's page on choosing an estimator lists them.
    kind: str
    variables: tuple[Variable, ...]
    message: str
    advice: str
    group: Variable | None = None

    def __str__(self) -> str:
        where = "" if self.group is None else f"In group {self.group!r}: "
        return f"{where}{self.message} {self.advice}"


_MAX_KEPT_BY_AN_ACCIDENT = 0.25
#: A share of the noise's variance, and the level of its test over all edges.
_MIN_CURVE, _LEVEL = 0.03, 0.01
_OR_A_CURVE = "or a curved relation."
# Each kind's message, with a slot for the culprits, and its advice.
_TEXTS = {
    "few_rows": (
        "There are too few rows to check the noise of {}.",
        "Treat the graph as a guess, and get more rows.",
    ),
    "gaussian_noise": (
        "The noise is too close to Gaussian to fix the direction between {}.",
        "Read these edges as undirected, add rows, or give their direction as prior knowledge.",
    ),
    "dependent_noise": (
        "The disturbances are dependent between {}.",
        f"Look for a hidden common cause, {AS_CONFOUNDED_DOES}, {_OR_A_CURVE}",
    ),
    "few_values": (
        "Few distinct values, or one that fills most rows, occur in {}.",
        "Such columns look like causes whatever the truth: give their place as prior knowledge, "
        "fit them as groups, or leave them out.",
    ),
    "outliers": (
        "A few outliers make up most of the variance of {}.",
        "Check those rows for errors, and drop them or transform the column.",
    ),
    "identity": (
        "In nearly all rows, an exact linear formula ties together {}.",
        "One was worked out from the others, so their weights mean nothing: leave it out.",
    ),
    "sorted_rows": (
        "The rows are sorted into blocks, and even within those, neighbours are alike in {}.",
        "That does no harm if the table was sorted by those columns too. But if the rows are steps "
        "in time or come in batches, the tests and the bootstrap are too sure.",
    ),
    "autocorrelation": (
        "Neighbouring rows are correlated in {}.",
        "For a time series, fit lags (or more of them). If the rows come in batches, fit those as "
        "groups; if they are sorted by something that the table lacks, add it as a column. Until "
        "then the tests and the bootstrap are too sure.",
    ),
}

DEPTH_TEXTS = (
    "The table looks like counts that rise and fall together from row to row, as with sequencing "
    "depth. That alone links all the columns.",
    f"Use {TOTAL_AS_COVARIATE}, which allows for each row's sum and its number of zeros.",
)
_FEW_VALUES_IN_KNOWN_PLACES = (
    "Your prior knowledge already sets the direction of their edges. The weights take each step in "
    "such a column as equal, so if it holds categories, fit them as groups."
)
_FEW_VALUES_PARTLY_KNOWN = (
    "Such columns look like causes whatever the truth, and your prior knowledge leaves some of "
    "their edges free: rule out the impossible ones, fit them as groups, or leave them out."
)


def _is_assumed(graph: Graph) -> BoolArray:
    return np.broadcast_to(graph.statistics.get("assumed", "") != "", graph.places.shape)


def _advice(kind: str, graph: Graph, culprits: Sequence[tuple[int, ...]]) -> str:
    if kind == "few_values" and "assumed" in graph.statistics:
        free = ~_is_assumed(graph) & (graph.causes < graph.shape[0])
        is_free = np.isin([graph.causes[free], graph.effects[free]], culprits).any()
        return _FEW_VALUES_PARTLY_KNOWN if is_free else _FEW_VALUES_IN_KNOWN_PLACES
    if kind == "dependent_noise" and graph.confounded:
        return f"Look for a hidden common cause {_OR_A_CURVE}"
    return _TEXTS[kind][1]


def _is_given_formula(fitted: Fitted, graph: Graph, columns: list[int]) -> bool:
    families = ({v, *map(int, graph.causes_of(v))} for v in columns)
    return fitted.is_given and any(family.issuperset(columns) for family in families)


def _culprits(
    fitted: Fitted, graph: Graph, diagnosis: _core.Diagnosis
) -> Iterator[tuple[str, Sequence[tuple[int, ...]]]]:
    """For each kind, the variables or pairs at fault."""
    few_values, outliers, has_enough_rows, alike, gaussian, dependent, identities, is_sorted = (
        diagnosis
    )
    # The shape of what chance set decides no direction, and it has no hidden cause.
    random = set(fitted.randomized)
    yield "few_values", [(j,) for j in few_values if j not in random]
    yield "outliers", [(j,) for j in outliers]
    yield (
        "identity",
        [tuple(own) for own in identities if not _is_given_formula(fitted, graph, own)],
    )
    yield "few_rows", [] if has_enough_rows else [(j,) for j in fitted.order]
    kind = "sorted_rows" if is_sorted and fitted.var is None else "autocorrelation"
    yield kind, [(j,) for j in alike]
    if len(gaussian) > 1:
        vague = set(gaussian)
        ends = np.column_stack([graph.causes, graph.effects])[~_is_assumed(graph)].tolist()
        yield "gaussian_noise", [tuple(pair) for pair in ends if vague.issuperset(pair)]
    yield "dependent_noise", [pair for pair in dependent if random.isdisjoint(pair)]


def _log_advice(
    fitted: Fitted, tables: list[FloatArray], resources: _core.Resources
) -> Iterator[Finding]:
    for group, (table, equations) in enumerate(zip(tables, fitted.groups, strict=True)):
        variables, gain = _core.advise_logarithms(table, equations.all_terms, resources)
        if variables:
            shown = listing([column_label(fitted.names, j) for j in variables])
            yield Finding(
                "logarithms",
                tuple(map(fitted.label, variables)),
                f"The logarithms of column{'s' * (len(variables) > 1)} {shown} would fit better, "
                f"by {gain:.0f} in log-likelihood.",
                f"Try {LOGARITHMS} of them. A weight then relates percentages, not units.",
                fitted.group_label(group),
            )


def _without_accidents(equations: Equations) -> Graph:
    """All terms, with no weight on an edge that a few rows made. Between sparse counts, such an
    edge would itself make the residuals dependent."""
    checks, graph = equations.current_checks, equations.graph
    if checks is None or checks.support is None:
        return equations.all_terms
    signal = (graph.weights * equations.scale[graph.causes]) ** 2
    noise = np.maximum(equations.noise_variance[graph.effects], np.finfo(float).tiny)
    statistic = equations.n_samples * (np.log(noise + signal) - np.log(noise))
    kept = checks.support.kept
    is_accident = (kept < _MAX_KEPT_BY_AN_ACCIDENT) & (kept * statistic < MIN_STATISTIC)
    graph = replace(graph, weights=np.where(is_accident, 0.0, graph.weights))
    return graph if equations.noise_terms is None else graph.beside(equations.noise_terms)


def diagnose(
    fitted: Fitted,
    tables: list[FloatArray],
    unrepaired: list[FloatArray],
    resources: _core.Resources,
) -> list[Finding]:
    graphs = [_without_accidents(equations) for equations in fitted.groups]
    # A panel's first times have no equations, so nothing is claimed of their noises.
    unmodelled = fitted.n_variables // fitted.panel.times * fitted.panel.lags if fitted.panel else 0
    redundant = set(fitted.redundant)
    order = [v for v in fitted.order[unmodelled:] if v not in redundant]
    found = [
        finding
        for group, diagnosis in enumerate(
            _core.diagnose(tables, unrepaired, graphs, order, resources)
        )
        for finding in _findings(
            fitted, group, _culprits(fitted, fitted.groups[group].graph, diagnosis)
        )
    ]
    found += _log_advice(fitted, unrepaired, resources)
    # A check on the data says more than the fit's caveat of the same kind, unless it could not run.
    kinds = {finding.kind for finding in found} - {"few_rows"}
    return [_as_finding(fitted, own) for own in fitted.caveats if own.kind not in kinds] + found


def diagnose_noises(
    fitted: Fitted, noises: FloatArray, advice: str, resources: _core.Resources
) -> list[Finding]:
    """The checks that do not take effects to be linear. `advice` is for dependent noises."""
    graph = fitted.groups[0].graph
    none = graph.without_causes_of(range(fitted.n_variables))
    (diagnosis,) = _core.diagnose([noises], [noises], [none], fitted.order, resources)
    kinds = "few_rows", "autocorrelation", "sorted_rows", "dependent_noise"
    culprits = (own for own in _culprits(fitted, graph, diagnosis) if own[0] in kinds)
    return [_as_finding(fitted, own) for own in fitted.caveats] + [
        replace(finding, advice=advice) if finding.kind == "dependent_noise" else finding
        for finding in _findings(fitted, 0, culprits)
    ]


def curvature(fitted: Fitted) -> list[Finding]:
    """For the edges of a linear fit whose noise's mean clearly bends with the cause."""
    (equations,), labels = fitted.groups, fitted.column_labels()
    checks, graph = equations.current_checks, equations.graph
    if checks is None or checks.sizes is None:
        return []
    bent = np.flatnonzero(
        (checks.sizes.curve > _MIN_CURVE) & (checks.cause * len(checks.cause) < _LEVEL)
    )
    bent = bent[
        ~np.isin(
            [graph.causes[bent], graph.effects[bent]], [c.position for c in fitted.categories]
        ).any(axis=0)
    ]
    ends = [
        (int(graph.causes[k]), int(graph.effects[k]))
        for k in bent[np.argsort(-checks.sizes.curve[bent])]
    ]
    shown = listing([f"{labels[j]} and {labels[i]}" for j, i in ends])
    involved = tuple(dict.fromkeys(fitted.label(v) for pair in ends for v in pair))
    advice = f"Try {WITH_CURVES}. A hidden common cause can look the same."
    return [
        Finding("curvature", involved, f"The relation bends between columns {shown}.", advice)
    ] * bool(ends)


def separation(fitted: Fitted, chances: FloatArray) -> list[Finding]:
    """`chances` has those of each discrete variable's own values."""
    (equations,) = fitted.groups
    assert equations.shapes is not None
    is_sure = (chances.min(axis=0) > 0.25) & (chances.mean(axis=0) > 0.95)
    sure = list(compress(equations.shapes.discrete, is_sure))
    shown = listing([column_label(fitted.names, v) for v in sure])
    message = f"Its causes decide nearly every value of column {shown}."
    advice = "If it was worked out from them, leave it out. Its odds are held finite by a penalty."
    return [Finding("separation", tuple(map(fitted.label, sure)), message, advice)] * bool(sure)


def _as_finding(fitted: Fitted, caveat: Caveat) -> Finding:
    message, advice = (f"{text[0].upper()}{text[1:]}." for text in (caveat.message, caveat.advice))
    return Finding(
        caveat.kind, tuple(map(fitted.label, caveat.variables)), message, advice, caveat.group
    )


def _findings(
    fitted: Fitted, group: int, by_kind: Iterator[tuple[str, Sequence[tuple[int, ...]]]]
) -> Iterator[Finding]:
    redundant = set(fitted.redundant)
    for kind, listed in by_kind:
        if not (culprits := [some for some in listed if redundant.isdisjoint(some)]):
            continue
        labels = fitted.column_labels()
        shown = [" and ".join(labels[j] for j in some) for some in culprits]
        noun = "columns" if len(culprits) > 1 or len(culprits[0]) > 1 else "column"
        involved: dict[Any, None] = dict.fromkeys(
            fitted.label(j % fitted.n_variables) for some in culprits for j in some
        )
        message = _TEXTS[kind][0].format(f"{noun} {listing(shown)}")
        advice = _advice(kind, fitted.groups[group].graph, culprits)
        yield Finding(kind, tuple(involved), message, advice, fitted.group_label(group))

"""The one thing to do next, in the words of the interface that the reader is using."""

from __future__ import annotations

import shlex
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from .._input.naming import listing
from .._support.text import counted
from ..stats._verdicts import LEAST_DRAWS, UNCHECKED
from ._answer import is_clear, leading_effects
from ._result import Result, Strength, is_rejected
from ._wording import readable

_MAX_IN_A_FLAG = 12


@dataclass(frozen=True)
class _Step:
    what: str
    in_flags: str = ""
    in_python: str = ""


def _columns_flag(flag: str, variables: list[Any]) -> str:
    if not 0 < len(variables) <= _MAX_IN_A_FLAG:
        return f"{flag} COLUMNS"
    return f"{flag} {shlex.quote(readable(','.join(map(str, variables))))}"


_TIERS = _Step("Say which variables come first", "--tiers FILE", "PriorKnowledge(tiers=...)")
_BOOTSTRAP = _Step(
    "See how stable the result is", "--bootstrap 100", "bootstrap=model.bootstrap(X, 100)"
)
_CONFIRM = "confirm the effect that matters most with an experiment, before much rests on it"


def _is_plain(result: Result) -> bool:
    return not any(map(result.get, ("lags", "times", "groups", "allows_hidden_causes")))


def _for_what_was_set_aside(result: Result) -> _Step | None:
    if not (aside := result.get("set_aside")) or result["method"] != "LiNGAM":
        return None
    covariates = result.get("covariates")
    flag = _columns_flag("--covariates", [*covariates, *aside]) if covariates else "--kinds auto"
    shown = listing(list(map(readable, aside)))
    return _Step(f"A common cause may be among what was set aside, so allow for {shown}", flag)


def _remedy(result: Result) -> _Step | None:
    """For the finding that most needs to be dealt with first."""
    found = {finding["kind"]: finding["variables"] for finding in result["findings"]}
    if "identity" in found:
        tied = readable(", ".join(map(str, found["identity"][:_MAX_IN_A_FLAG])))
        return _Step(
            f"One of {tied} was worked out from the others, so leave it out", "--exclude COLUMN"
        )
    if "sequencing_depth" in found:
        return _Step(
            "Allow for sequencing depth", "--covariates total_counts", "covariates=['total_counts']"
        )
    if "ignored_factors" in found:
        return _Step("Fit the hidden factors", "--factors auto", "n_factors='auto'")
    if "not_stationary" in found:
        return _Step("The series drift, so fit their changes from step to step", "--difference")
    if "correlated_residuals" in found and not result.get("lags"):
        return _Step(
            "For a list of likely regulators, rank the pairs, and give the possible causes",
            "fastlingam rank FILE --regulators FILE",
            "rank_edges",
        )
    if skewed := [v for v in found.get("logarithms", ()) if v not in found.get("few_values", ())]:
        shown = listing([readable(name) for name in skewed])
        return _Step(
            f"Take logarithms of {shown}, which fit better", _columns_flag("--log", skewed)
        )
    if "curvature" in found:
        return _Step("Some relations bend, so fit curves", "--curves", "curves=True")
    if "autocorrelation" in found and (lags := result.get("lags")):
        return _Step("Allow effects to take longer", f"--lags {2 * lags}", f"lags={2 * lags}")
    if "autocorrelation" in found and not any(
        map(result.get, ("groups", "times", "randomized", "n_clusters"))
    ):
        return _for_what_was_set_aside(result) or _Step(
            "Neighbouring rows are alike. If they are steps in time, fit lags; if they come in "
            "batches, fit those as groups",
            "--lags 1, or --group COLUMN",
            "VARLiNGAM, or MultiGroupLiNGAM",
        )
    return None


def _after_an_answer(result: Result) -> _Step | None:
    if result.get("outcome") is None:
        return None
    leading = leading_effects(result)
    if not leading or any(own["total_effect"] is None for own in leading):
        return None
    if any(own["basis"] == "moments" and own["reason"] for own in leading):
        return _Step(
            "For an interval that allows for uneven noise, pass the data", "", "summary(X)"
        )
    if all(own["cause"] in result["randomized"] for own in leading):
        if result.get("n_dropped_rows") or any(own["reason"] for own in leading):
            return _Step("Stop here, once you are sure of what the answer assumes")
        is_bare = len(result["variables"]) > 2 and not any(own["adjusted_for"] for own in leading)
        if is_bare and not all(map(is_clear, leading)):
            return replace(
                _TIERS,
                what="For a narrower interval, say which variables came before the treatment",
            )
        return _Step("Stop here. Whatever the graph's faults, they do not touch the answer")
    is_free = not any("assumed" in edge for edge in result["edges"])
    kinds = {finding["kind"] for finding in result["findings"] or ()} - {"logarithms"}
    if (
        is_free
        and "identity" not in kinds
        and not result.get("lags")
        and any(own["reason"] for own in leading)
    ):
        return _TIERS
    if step := _for_what_was_set_aside(result) or (_remedy(result) if kinds else None):
        return step
    return None if is_free else _Step(f"Stop here: the table can say no more. But {_CONFIRM}")


def _step(result: Result, counts: Counter[str]) -> _Step:
    edges, findings = result["edges"], result.get("findings")
    if step := _after_an_answer(result):
        return step
    if findings is None:
        return _Step("Check the assumptions: pass the data, as in summary(X)")
    if any(UNCHECKED in (edge.get("reasons") or ()) for edge in edges):
        return _Step("Check the edges: pass the very table that was fitted, as in summary(X)")
    if (random := result.get("randomized")) and not (
        result.get("outcome") or result.get("effects_of")
    ):
        flags = f"{_columns_flag('--effects', random)} --outcome COLUMN"
        return _Step("Ask what the experiment did", flags, "estimate_effect")
    if step := (counts["supported"] < len(edges) and _remedy(result)) or _for_what_was_set_aside(
        result
    ):
        return step
    if is_rejected(result):
        return _Step(
            "Find the edges that your graph lacks",
            "--required FILE in place of --graph",
            "LiNGAM, with PriorKnowledge(required_edges=...)",
        )
    if (result.get("n_bootstrap") or 0) < LEAST_DRAWS:
        return _BOOTSTRAP
    unsettled = [
        edge
        for edge in edges
        if edge["verdict"] == "direction_open" and not (edge.get("assumed") or edge.get("lag"))
    ]
    if unsettled and len(unsettled) >= counts["doubtful"]:
        if not any("assumed" in edge for edge in edges):
            return _TIERS
        return _Step(
            f"Your knowledge leaves {counted(len(unsettled), 'direction')} open. Rule out any "
            "that you know to be impossible",
            "--forbidden FILE",
            "forbidden_edges",
        )
    if (
        _is_plain(result)
        and not result.get("has_shapes")
        and result.get("tests_given") != "given_graph"
        and any(finding["kind"] == "dependent_noise" for finding in findings)
    ):
        return _Step("Allow for hidden causes", "--method confounded", "ConfoundedLiNGAM")
    if 2 * counts["supported"] <= len(edges):
        return _Step("Get more rows, or fit only the variables that matter most", "--columns A,B,C")
    if result.get("effects_of") or result.get("outcome") or not result.get("is_linear", True):
        return _Step(f"Stop here: the table can say no more. But {_CONFIRM}")
    flag = _columns_flag("--effects", [min(edges, key=Strength(result).rank)["cause"]])
    return _Step("Ask what changing a variable would do", flag, "estimate_effect")


def next_step(result: Result, counts: Counter[str]) -> str:
    step = _step(result, counts)
    how = step.in_flags if result.get("interface") == "command" else step.in_python
    return f"{step.what} ({how})." if how else f"{step.what}."

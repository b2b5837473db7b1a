"""What a reader should take from a result, in a few plain sentences."""

from __future__ import annotations

from collections import Counter
from typing import Any

from .._input.naming import listing
from .._support.text import counted
from ..stats._verdicts import (
    ASSUMED,
    BY_TIME,
    CLOSE_CALL,
    FAILS_WIDELY,
    LEANING,
    LEAST_DRAWS,
    UNSTEADY,
)
from ._next_step import next_step
from ._result import Edge, Result, Strength, confounded_pairs, is_rejected
from ._wording import edge_name, readable

_MEANINGS = {
    "supported": "supported (the link and its direction pass every check)",
    "direction_open": "open (linked, but the first is not shown to cause the second)",
    "doubtful": "doubtful (the link may not be real)",
}
_MAX_NAMED = 3
_FEW_ROWS = 200
_NEARLY_EVEN = (
    "the opposite arrows fit about as well, as they do with few rows or nearly Gaussian noise"
)
#: The reasons of an edge that lie in the table, and not in a step that the user has yet to take.
_WHY_NO_DIRECTION = {
    FAILS_WIDELY: "the model fails for too many of its variables",
    LEANING: "its variables are linked so densely or tightly that many arrows could turn together",
    CLOSE_CALL: _NEARLY_EVEN,
    UNSTEADY: _NEARLY_EVEN,
}


def conclusion(result: Result, arrow: str = "->") -> dict[str, str]:
    """By heading. It is empty for a record whose edges have no verdicts."""
    edges = result["edges"]
    if any(not edge.get("verdict") for edge in edges):
        return {}
    counts = Counter(edge["verdict"] for edge in edges)
    title = "Conclusion" if result.get("outcome") is None else "The graph"
    return {
        title: _finding(result, counts, arrow) + _limits(result),
        **({"Edges": _tally(counts)} if counts["supported"] < len(edges) else {}),
        "Assumed": _assumptions(result),
        **({"Units": units} if (units := _units(result)) else {}),
        "Next": next_step(result, counts),
    }


def _reasons(edge: Edge) -> set[str]:
    return set(edge.get("reasons") or ())


def _why_no_direction(result: Result) -> str:
    """One sentence if a table, as a whole, supports no direction that was read from it."""
    by_group: dict[Any, list[Edge]] = {}
    for edge in result["edges"]:
        if not _reasons(edge) & {BY_TIME, ASSUMED}:
            by_group.setdefault(edge.get("group"), []).append(edge)
    whys: Counter[str] = Counter()
    groups = []
    for group, edges in by_group.items():
        if any(edge["verdict"] == "supported" for edge in edges):
            continue
        links = [edge for edge in edges if edge["verdict"] != "doubtful"] or edges
        own = [_WHY_NO_DIRECTION[r] for e in links for r in _reasons(e) & _WHY_NO_DIRECTION.keys()]
        if 2 * len(own) > len(links):
            whys.update(own)
            groups.append(group)
    if not groups:
        return ""
    subject = "This table"
    if result.get("groups"):
        named = listing([readable(str(group)) for group in groups])
        subject = f"The table of group {named}" if len(groups) == 1 else f"Each of groups {named}"
    return f"{subject} cannot show which way a link points: {whys.most_common(1)[0][0]}."


def _links(result: Result, arrow: str) -> str:
    """Those that are not in doubt, with no direction."""
    kept = (e for e in result["edges"] if e["verdict"] != "doubtful" and e["cause"] != e["effect"])
    pairs: dict[frozenset[str], Edge] = {}
    for edge in Strength(result).best_first(kept):
        pairs.setdefault(frozenset((edge["cause"], edge["effect"])), edge)
    if not pairs:
        return "No link between two variables is beyond doubt."
    dash = "--" if arrow.isascii() else "\N{EN DASH}"
    named = "; ".join(
        f"{readable(edge['cause'])} {dash} {readable(edge['effect'])}"
        for edge in list(pairs.values())[:_MAX_NAMED]
    )
    kind = "stable link" if (result.get("n_bootstrap") or 0) >= LEAST_DRAWS else "strong link"
    lead = ", led by" if len(pairs) > _MAX_NAMED else ":"
    return f"What can be believed is {counted(len(pairs), kind)}{lead} {named}."


def _finding(result: Result, counts: Counter[str], arrow: str) -> str:
    edges = result["edges"]
    is_given = result.get("tests_given") == "given_graph"
    if not edges:
        if is_given:
            return "The graph that you gave has no edges."
        if confounded_pairs(result):
            return "No edge was found, but where two variables share a hidden cause, it is unknown."
        return "No edge was found among the variables examined. A weak or curved one can be missed."
    supported = [edge for edge in edges if edge["verdict"] == "supported"]
    # That a variable follows its own past is no news.
    best = Strength(result).best_first(e for e in supported if e["cause"] != e["effect"])
    why = _why_no_direction(result)
    if not best and any(map(result.get, ("outcome", "effects_of", "randomized"))):
        return "No arrow is supported, so use no weight as an effect. " + _links(result, arrow)
    if not best:
        told = "confirm" if is_given else "establish"
        own = " All that is supported is that variables follow their own past." * bool(supported)
        if why:
            advice = "Base no decision on an arrow or on its number."
            return f"{_links(result, arrow)} {why} {advice}{own}"
        related = " The open edges do show which variables are related." * bool(
            counts["direction_open"]
        )
        return (
            f"These results do not {told} any arrow as cause and effect, so base no decision on an "
            f"arrow or on its number.{own}{related}"
        )
    named = "; ".join(edge_name(edge, arrow) for edge in best[:_MAX_NAMED])
    verb = "is" if len(supported) == 1 else "are"
    lead = f", led by {named}" if len(supported) > min(len(best), _MAX_NAMED) else f": {named}"
    caution = " Treat the others as leads to test." * (len(supported) < len(edges))
    if 4 * len(supported) < len(edges):
        caution = " That is so small a share that even these are only leads to test."
    elif (result.get("n_bootstrap") or 0) < LEAST_DRAWS and not is_given:
        caution += f" No bootstrap has tested {'it' if len(supported) == 1 else 'them'}."
    if (rows := result["n_samples"] // len(result.get("groups") or [0])) < _FEW_ROWS:
        caution += (
            f" With only {rows} rows the checks miss much: a shared cause, or two measurements of "
            "one thing, can pass for cause and effect."
        )
    caution += f" {why}" if why else ""
    return f"{len(supported)} of {counted(len(edges), 'edge')} {verb} supported{lead}.{caution}"


def _limits(result: Result) -> str:
    if (ordered := len(result["causal_order"])) < len(result["variables"]):
        return f" Only the first {ordered} of {len(result['variables'])} variables were examined."
    return " The data reject your graph as a whole, so its weights may be biased." * is_rejected(
        result
    )


def _units(result: Result) -> str:
    def subject(key: str) -> str:
        names = result[key]
        return (
            "all variables" if names == result["variables"] else listing(list(map(readable, names)))
        )

    parts = []
    if result.get("logarithms"):
        parts.append(f"The numbers for {subject('logarithms')} are logarithms: 0.01 is about 1%.")
    if result.get("differences"):
        parts.append(f"The numbers for {subject('differences')} are changes from row to row.")
    return " ".join(parts)


def _tally(counts: Counter[str]) -> str:
    told = [f"{counts[key]} {text}" for key, text in _MEANINGS.items() if counts[key]]
    return f"{', '.join(told)}."


def _assumptions(result: Result) -> str:
    parts = ["each effect is a straight line"] * result.get("is_linear", True)
    parts += ["the effects of several causes add up"] * bool(result.get("has_shapes"))
    parts = parts or ["each noise is added to a function of the causes"]
    parts.append(
        "nothing feeds back within one time step" if result.get("lags") else "nothing feeds back"
    )
    if not result.get("allows_hidden_causes"):
        but = f", but for {counted(k, 'hidden factor')}" if (k := result.get("n_factors")) else ""
        parts.append(f"no common cause of two variables is missing from the table{but}")
    text = f"{result['method']} takes it that {', that '.join(parts[:-1])} and that {parts[-1]}."
    if aside := result.get("set_aside"):
        text += f" It allows for nothing that was set aside: {listing(list(map(readable, aside)))}."
        text += " --kinds auto takes in such text." * (result["method"] == "LiNGAM")
    if random := result.get("randomized"):
        text += f" You said that chance set {listing(list(map(readable, random)))}."
    if result.get("tests_given") == "given_graph":
        return f"{text} You gave the graph, so its arrows are assumed and not found."
    if count := sum(bool(edge.get("assumed")) for edge in result["edges"]):
        text += (
            f" Prior knowledge, and not the data, set the direction of {counted(count, 'edge')}."
        )
    if pairs := confounded_pairs(result):
        text += f" It found {counted(len(pairs), 'pair')} with a hidden cause."
    return text

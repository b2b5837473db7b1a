"""Names, numbers and captions as people read them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from .._support.text import counted
from ..stats._verdicts import STABLE_SHARE, VERDICTS
from ._fields import FIELDS, has_values
from ._result import Edge, Result

MAX_LABEL_LINES = 3
MOVING_AVERAGE_NOTE = (
    "A past noise can also act on a variable directly. Setting a variable from outside does not "
    "change the noises, so these terms are no edges."
)
_WEIGHT_NOTE = (
    "A weight is what one unit more of the cause adds to the effect while the effect's other "
    "causes stay fixed. The total lets them respond too, so it is what a real change would bring."
)
CONFOUNDED_NOTE = (
    "Each such pair shares a hidden cause. Whether one also affects the other is unknown."
)
_MAX_NAME_LENGTH = 32
_MIN_DRAWS_FOR_LIMITS = 40
# Narrower than str.isprintable, which rejects the joiners and spaces that some scripts need.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def readable(name: object, keep: str = "") -> str:
    """`name` with its control characters spelled out, except those in `keep`."""
    return _CONTROLS.sub(lambda c: c[0] if c[0] in keep else ascii(c[0])[1:-1], str(name))


def short_name(name: str) -> str:
    """Cuts a long name in the middle, since similar names tend to differ at their ends."""
    text = readable(name)
    half = _MAX_NAME_LENGTH // 2
    return text if len(text) <= _MAX_NAME_LENGTH else f"{text[:half]}…{text[1 - half :]}"


def width_in_ems(text: str) -> float:
    """A generous estimate, because the font is the reader's."""

    def width(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MWmw%@…":
            return 1.0
        if character in "fijlrt .,:()":
            return 0.36
        return 0.74 if character.isupper() else 0.62

    return sum(map(width, text))


def percent(share: float) -> str:
    """A share that falls short of a verdict's bar is not rounded up to it."""
    return f"{min(share, STABLE_SHARE - 0.01) if share < STABLE_SHARE - 1e-9 else share:.0%}"


def cell_text(field: str, value: Any) -> str:
    if value is None:
        return ""
    if field not in FIELDS:
        return VERDICTS[value] if field == "verdict" else readable(value)
    if field.endswith("probability"):
        return percent(value)
    if field == "p_value" and value < 1e-300:
        return "< 1e-300"
    return f"{float(f'{value:.3g}'):g}"


def sizes(result: Result) -> str:
    parts = [counted(len(result["variables"]), "variable"), counted(result["n_samples"], "row")]
    optional = {
        "confounded pair": len(result.get("confounded_pairs") or ()),
        "lag": result.get("lags"),
        "group": len(result.get("groups") or ()),
        "bootstrap sample": result.get("n_bootstrap"),
    }
    parts.append(counted(len(result["edges"]), "edge"))
    return ", ".join(parts + [counted(count, noun) for noun, count in optional.items() if count])


def tests_note(result: Result) -> str:
    if not has_values(result, "p_value"):
        return ""
    if result.get("tests_given") == "given_graph":
        return "Each test holds the other causes in your graph fixed."
    if result.get("tests_given") == "chosen_parents":
        return (
            "Each test holds only the other chosen parents fixed. The edges were picked from all "
            "pairs for being strong, so without a correction the p-values are far too small."
        )
    return "The tests are of the unpruned weights, and take the order as given."


def _steps_note(result: Result) -> str:
    lags = result.get("lags")
    return f" They follow one push for {counted(lags, 'step')}, and no further." if lags else ""


def pruned_effects_note(result: Result) -> str:
    return (
        "A figure with no limits is the change per unit of the cause along all the paths of the "
        f"graph, where an effect too weak to be an edge counts as none.{_steps_note(result)}"
    )


def effects_note(result: Result) -> str:
    """For the effects that were asked for. An older record's are all from the graph."""
    bases = {own.get("basis", "graph") for own in result.get("effects") or ()}
    note = f"Each is the change per unit of the cause, along all paths.{_steps_note(result)}"
    if bases & {"rows", "moments"}:
        note += " A regression gives it, whether or not the graph has an edge."
    elif "graph" in bases:
        note += " It is the product of the graph's weights."
    if not (draws := result.get("n_bootstrap")) or result.get("tests_given") == "given_graph":
        return f"{note} Any limits take the graph as certain."
    note += " Each resample finds its own graph, so the limits include that doubt."
    is_rough = draws < _MIN_DRAWS_FOR_LIMITS and "graph" in bases
    return note + f" With under {_MIN_DRAWS_FOR_LIMITS} resamples, they are too narrow." * is_rough


def quantities(result: Result) -> dict[str, str]:
    """By variable: what was fitted in its place."""
    logs, changes = (set(result.get(key) or ()) for key in ("logarithms", "differences"))
    named = {name: f"log({name})" if name in logs else name for name in result["variables"]}
    return {name: f"change in {own}" if name in changes else own for name, own in named.items()}


def edge_name(edge: Edge, arrow: str = "->") -> str:
    lag = f" at lag {edge['lag']}" if edge.get("lag") else ""
    group = "" if edge.get("group") is None else f" in group {edge['group']}"
    return readable(f"{edge['cause']}{lag} {arrow} {edge['effect']}{group}")


def absent_text(edge: Edge, arrow: str = "->") -> str:
    """About an edge that is frequent in the bootstrap, and not in the fit."""
    share, link = edge["probability"], edge["link_probability"]
    text = f"{edge_name(edge, arrow)}: in {percent(share)} of resamples"
    if edge["reversed"]:
        return f"{text}; the fit has it the other way round"
    return text + f", and either way round in {percent(link)}" * (link > share)


def noise_term_text(term: Edge, arrow: str = "->") -> str:
    ends = readable(f"{term['noise_of']} at lag {term['lag']} {arrow} {term['effect']}")
    return f"noise of {ends}: {cell_text('weight', term['weight'])}"


def weight_note(result: Result) -> str:
    if result.get("has_shapes"):
        return (
            "A line's weight is what one unit more of the cause adds to the effect while its other "
            "causes stay fixed. No one number tells of a curve, of a cause's levels, of a discrete "
            "effect's odds, or of a change in spread."
        )
    return (
        _WEIGHT_NOTE
        if result.get("is_linear", True)
        else "Effects may be curved, so an edge has no weight."
    )


def order_heading(result: Result) -> str:
    count = len(result["causal_order"])
    return "Causal order" + f" (the first {count})" * (count < len(result["variables"]))


def arrow_label(edges: Sequence[Edge], n_groups: int = 1) -> list[str]:
    """The lines beside an arrow that stands for `edges`, which come best first.

    ``arrowLabel`` in graph.js does the same for the edges that pass the page's filters.
    """
    if n_groups > 1:
        return [f"{len({edge['group'] for edge in edges})} of {n_groups}"]
    shown = edges if len(edges) <= MAX_LABEL_LINES else edges[: MAX_LABEL_LINES - 1]
    lines = [_edge_label(edge) for edge in sorted(shown, key=lambda edge: edge.get("lag") or 0)]
    return lines + [f"{len(edges) - len(shown)} more lags"] * (len(shown) < len(edges))


def _edge_label(edge: Edge) -> str:
    text = edge.get("shape", "") if edge.get("curved") else cell_text("weight", edge["weight"])
    if (edge.get("total_effect") or 0) * edge["weight"] < 0:
        text += f", total {cell_text('weight', edge['total_effect'])}"
    if edge.get("probability") is not None:
        share = edge.get("link_probability") or edge["probability"]
        own_way = f", {percent(edge['probability'])} this way" * (share - edge["probability"] > 0.1)
        text += f" ({percent(share)}{own_way})"
    text += " assumed" * bool(edge.get("assumed"))
    own = "own " * (edge["cause"] == edge["effect"])
    return f"{own}lag {edge['lag']}: {text}" if edge.get("lag") else text.lstrip()


def pair_label(probability: float | None) -> str:
    return "hidden" + ("" if probability is None else f" ({cell_text('probability', probability)})")


def remarks(result: Result) -> list[str]:
    """What was done to the data, and the warnings that are not among the findings."""
    told = [finding["message"][1:-1] for finding in result.get("findings") or ()]
    untold = [text for text in result.get("warnings") or () if not any(own in text for own in told)]
    return [*(result.get("notices") or ()), *untold]

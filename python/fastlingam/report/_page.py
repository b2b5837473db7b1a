"""One HTML page that holds its own data, styles and scripts."""

from __future__ import annotations

import json
from dataclasses import asdict
from string import Template
from typing import Any

from ..stats._verdicts import ENTANGLED, OPEN_DIRECTION_COST, VERDICTS
from ._diagnostics import (
    absent_html,
    answer_html,
    as_html,
    checks_outcome,
    conclusion_html,
    confounded_html,
    findings_html,
    model_fit_html,
    moving_average_html,
    notes_html,
    open_directions_html,
)
from ._fields import UNPRUNED_TEST, has_values, has_weights, heading, shown_fields, text_fields
from ._layout import LABEL_SIZE, LINE_HEIGHT, NAME_SIZE, lay_out
from ._result import (
    Edge,
    Result,
    Strength,
    cleaned,
    confounded_pairs,
    is_doubtful,
    ordered_variables,
)
from ._wording import (
    MAX_LABEL_LINES,
    arrow_label,
    effects_note,
    order_heading,
    pair_label,
    pruned_effects_note,
    quantities,
    readable,
    short_name,
    sizes,
    tests_note,
    weight_note,
)

#: Past this many arrows a graph is a tangle, so only the best are drawn.
_MAX_ARROWS = 80
#: Past this many, the doubtful ones would only hide the others.
_MAX_ARROWS_WITH_DOUBTFUL = 30
_MAX_PAIRS_DRAWN = 30
_MAX_PAIRS_LISTED = 1000
#: Up to this many variables, those without an arrow are drawn too.
_MAX_VARIABLES_IN_FULL = 60
_SCRIPTS = ("common", "graph", "heatmap", "totals", "neighbours", "edge", "table", "controls")


def html_page(result: Result) -> str:
    """The interactive report, as the text of one HTML file that needs no network."""
    result = cleaned(result)
    findings = result.get("findings")
    checks = [findings_html(result), open_directions_html(result), model_fit_html(result)]
    data = json.dumps(_page_data(result), separators=(",", ":"))
    return Template(_asset("page.html")).substitute(
        method=as_html(result["method"]),
        sizes=sizes(result),
        verdict=checks_outcome(result),
        answer=answer_html(result),
        conclusion=conclusion_html(result),
        moving_average=moving_average_html(result, _MAX_PAIRS_LISTED),
        absent=absent_html(result, _MAX_PAIRS_LISTED),
        weight_note=weight_note(result),
        verdict_kind="unchecked" if findings is None else "warned" if findings else "passed",
        order_heading=order_heading(result),
        order="".join(f"<li><bdi>{as_html(name)}</bdi></li>" for name in result["causal_order"]),
        tests_note=tests_note(result) if "p_value" in shown_fields(result) else "",
        diagnostics="".join(checks),
        confounded=confounded_html(result, _MAX_PAIRS_LISTED),
        notes=notes_html(result),
        style=_asset("page.css"),
        # With no "<" in it, no name can close the script element.
        data=data.replace("<", "\\u003c"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )


def _asset(name: str) -> str:
    from importlib.resources import files  # Slow to import, and only the page needs it.

    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _page_data(result: Result) -> dict[str, Any]:
    """What the scripts read. Variables and groups are numbers, and variables are in order."""
    names = ordered_variables(result)
    groups = result.get("groups") or []
    place = {name: k for k, name in enumerate(names)}
    numbering = {"cause": place, "effect": place, "group": {g: k for k, g in enumerate(groups)}}
    columns = shown_fields(result)
    fields = columns + [
        k for k in ("weight", *UNPRUNED_TEST) if k not in columns and has_values(result, k)
    ]
    strength = Strength(result)
    edges = result["edges"]
    ranked = sorted(range(len(edges)), key=lambda k: strength.rank(edges[k]))
    reasons = {reason: None for edge in edges for reason in edge.get("reasons") or ()}
    numbered = {reason: k for k, reason in enumerate(reasons)}
    fitted = quantities(result)
    scatters = result.get("scatters")

    def cell(edge: Edge, field: str) -> Any:
        value = numbering[field][edge[field]] if field in numbering else edge.get(field)
        return readable(value) if isinstance(value, str) else value

    data = {
        "names": [readable(name) for name in names],
        "shortNames": [short_name(name) for name in names],
        "quantities": [readable(fitted[name]) for name in names],
        "groups": [readable(label) for label in groups],
        "lags": result.get("lags") or 0,
        "fields": fields,
        "columns": columns,
        "isLinear": result.get("is_linear", True),
        "hasWeights": has_weights(result),
        "curves": [_readable_curve(edges[k].get("curve")) for k in ranked]
        if result.get("has_shapes")
        else [],
        "headings": [heading(result, field) for field in fields],
        "textFields": text_fields(result),
        "rows": [[cell(edges[k], field) for field in fields] for k in ranked],
        "verdicts": VERDICTS,
        "sentences": list(map(readable, reasons)),
        "entangled": numbered.get(ENTANGLED),
        "reasons": [[numbered[text] for text in edges[k].get("reasons") or ()] for k in ranked],
        "scatters": scatters and [scatters[k] for k in ranked],
        "pairs": [[place[a], place[b]] for a, b in confounded_pairs(result)],
        "ordered": len(result["causal_order"]),
        "estimates": [
            [
                cell(effect, key)
                for key in ("cause", "effect", "lag", "total_effect", "lower", "upper")
            ]
            + [groups.index(effect["group"]) if groups else None]
            for effect in result.get("effects") or ()
            if "lower" in effect
        ],
        "askedAbout": [place[name] for name in result.get("effects_of") or ()],
        "notes": {
            "tests": tests_note(result),
            "effects": pruned_effects_note(result),
            "limits": effects_note(result),
        },
        "strength": {"key": strength.key, "name": strength.name, "full": strength.full},
        "openDirectionCost": OPEN_DIRECTION_COST,
    }
    try:
        return data | {"graph": _graph_data(result, strength, place)}
    except ImportError as error:
        # The rest of the page is worth having, and the fit may have taken long.
        return data | {"graph": None, "whyNoGraph": f"There is no graph here because {error}"}


def _readable_curve(curve: Any) -> Any:
    return curve and curve | {"labels": list(map(short_name, curve.get("labels", ())))}


def _graph_data(result: Result, strength: Strength, place: dict[str, int]) -> dict[str, Any]:
    """One layout for all lags, groups and thresholds, so that nothing moves between them."""
    links = strength.links(result["edges"])
    pairs = [(cause, effect) for cause, effect in links if cause != effect][:_MAX_ARROWS]
    if len(pairs) > _MAX_ARROWS_WITH_DOUBTFUL:
        trusted = [pair for pair in pairs if not is_doubtful(links[pair][0])]
        pairs = trusted or pairs[:_MAX_ARROWS_WITH_DOUBTFUL]
    hidden = dict(list(confounded_pairs(result).items())[:_MAX_PAIRS_DRAWN])
    linked = {name for pair in (*pairs, *hidden) for name in pair}
    names = [name for name in place if name in linked or len(place) <= _MAX_VARIABLES_IN_FULL]
    pairs += [(name, name) for name in names if (name, name) in links]
    n_groups = len(result.get("groups") or ())
    labels = {pair: _longest_label(links[pair], n_groups) for pair in pairs}
    labels |= {pair: [pair_label(share)] for pair, share in hidden.items()}
    layout = lay_out(names, labels, hidden)
    arrows = [
        asdict(arrow) | {"cause": place[arrow.cause], "effect": place[arrow.effect]}
        for arrow in layout.arrows
    ]
    return {
        "width": layout.width,
        "height": layout.height,
        "boxes": [asdict(box) | {"name": place[box.name]} for box in layout.boxes],
        "arrows": [arrow for arrow in arrows if arrow["other_tip"] is None],
        "confounded": [
            drawn | {"label": labels[pair][0], "probability": hidden[pair]}
            for arrow, drawn in zip(layout.arrows, arrows, strict=True)
            if (pair := (arrow.cause, arrow.effect)) in hidden
        ],
        "complete": len(pairs) == len(links) and len(hidden) == len(confounded_pairs(result)),
        "nameSize": NAME_SIZE,
        "labelSize": LABEL_SIZE,
        "lineHeight": LINE_HEIGHT,
        "maxLabelLines": MAX_LABEL_LINES,
    }


def _longest_label(edges: list[Edge], n_groups: int) -> list[str]:
    """A label that takes as much room as any that the filters can leave on this arrow."""
    lines = [arrow_label([edge])[0] for edge in edges] + arrow_label(edges, n_groups)
    return [max(lines, key=len)] * min(len({edge.get("lag") for edge in edges}), MAX_LABEL_LINES)

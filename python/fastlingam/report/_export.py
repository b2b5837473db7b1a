"""The graph in formats that other programs read."""

from __future__ import annotations

import html
import io
import json
import sys
from collections.abc import Callable, Mapping
from typing import Any

from .._input.options import EXPORT_FORMATS
from .._support.text import counted
from .._support.warn import warn
from ._fields import FIELDS, exported_fields
from ._libraries import require
from ._result import Edge, Result, cleaned, confounded_pairs, flat
from ._wording import arrow_label, pair_label, readable

FORMATS = EXPORT_FORMATS
_DOT_LOOKS: dict[Any, list[str]] = {
    "direction_open": ["arrowhead=empty"],
    "doubtful": ["arrowhead=empty", "color=gray70", "fontcolor=gray55"],
}


def export_text(result: Result, format: str) -> str:
    """The result as the text of a file, in one of `FORMATS`."""
    if format not in _WRITERS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    return "\n".join(_WRITERS[format](cleaned(result))) + "\n"


def to_networkx(result: Result, *, unrolled: bool = False, hidden_nodes: bool = False) -> Any:
    """A ``DiGraph``, or a ``MultiDiGraph`` if lags or groups can join a pair more than once.

    Confounded pairs are no edges, and are listed in ``graph.graph["confounded_pairs"]``. With
    `hidden_nodes`, each also gets a node for its cause, with ``observed="no"``.
    With `unrolled`, each past value is a node of its own, and a time series has no cycle.
    """
    networkx = require("networkx", "to_networkx")
    result = cleaned(result)
    is_multiple = (result.get("lags") and not unrolled) or result.get("groups")
    kind = networkx.MultiDiGraph if is_multiple else networkx.DiGraph
    graph = kind(method=result["method"], n_samples=result["n_samples"])
    if pairs := confounded_pairs(result):
        graph.graph["confounded_pairs"] = list(pairs)
    graph.add_nodes_from(_nodes(result).items())
    past = _past_nodes(result) if unrolled else {}
    graph.add_nodes_from(
        (node, {"variable": name, "lag": lag}) for (name, lag), node in past.items()
    )
    graph.add_edges_from(
        (past.get((edge["cause"], edge.get("lag") or 0), edge["cause"]), edge["effect"], values)
        for edge, values in _edges(result)
    )
    for pair in pairs if hidden_nodes else ():
        node = f"hidden({pair[0]}, {pair[1]})"
        if node in graph:
            raise ValueError(f"column {node!r} has the name of a hidden cause; rename it")
        graph.add_node(node, observed="no")
        graph.add_edges_from((node, name) for name in pair)
    if pairs and not hidden_nodes:
        warn(
            f"the graph has no edge for {counted(len(pairs), 'confounded pair')}, so effects that "
            "are estimated from it may be biased; hidden_nodes=True gives each a node"
        )
    return graph


def _past_nodes(result: Result) -> dict[tuple[str, int], str]:
    lags = range(1, 1 + (result.get("lags") or 0))
    nodes = {(name, lag): f"{name}[t-{lag}]" for lag in lags for name in result["variables"]}
    if taken := set(nodes.values()).intersection(result["variables"]):
        raise ValueError(f"column {min(taken)!r} has the name of a past value; rename it")
    return nodes


def _with_pairs(result: Result) -> Result:
    """Confounded pairs as further edges with no weight, which a ``relation`` tells apart."""
    pairs = [
        {"cause": a, "effect": b, "probability": share, "relation": "confounded"}
        for (a, b), share in confounded_pairs(result).items()
    ]
    edges = [{**edge, "relation": "edge"} for edge in result["edges"]] if pairs else []
    return {**result, "edges": edges + pairs} if pairs else result


def _nodes(result: Result) -> dict[str, dict[str, int]]:
    places = {name: {"order": place} for place, name in enumerate(result["causal_order"])}
    return {name: places.get(name, {}) for name in result["variables"]}


def _edges(result: Result) -> list[tuple[Edge, dict[str, Any]]]:
    """Each edge with its attributes. Graph formats have no null, so those are left out."""
    fields = exported_fields(result)[2:]
    return [
        (edge, {field: flat(edge[field]) for field in fields if edge.get(field) is not None})
        for edge in result["edges"]
    ]


def _json(result: Result) -> list[str]:
    # With an indent, dumps would hold a small string for every token.
    text = io.BytesIO()
    for chunk in json.JSONEncoder(indent=2, ensure_ascii=False).iterencode(result):
        text.write(chunk.encode(errors="surrogatepass"))
    return [text.getvalue().decode(errors="surrogatepass")]


def _csv(result: Result) -> list[str]:
    result = _with_pairs(result)
    fields = exported_fields(result)
    rows = ([csv_cell(flat(edge.get(field))) for field in fields] for edge in result["edges"])
    return [",".join(row) for row in (fields, *rows)]


def csv_cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    # A spreadsheet runs text that starts like a formula, even in quotes.
    if value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r")):
        value = "'" + value
    # The csv module would leave semicolons and tabs bare, and some spreadsheets split at them.
    if any(character in value for character in ',;\t"\r\n'):
        value = '"' + value.replace('"', '""') + '"'
    return value


def _dot(result: Result) -> list[str]:
    lines = ["digraph {", "  node [shape=box, style=rounded];"]
    lines += [f"  {_dot_value(name)} [label={_dot_label(name)}];" for name in result["variables"]]
    for edge, values in _edges(result):
        label = arrow_label([edge])[0]
        if "group" in values:
            label = f"group {values['group']}: {label}"
        # Graphviz takes "weight" and "group" as orders to its layout.
        renamed = {"weight": "coefficient", "group": "group_label"}
        attributes = [f"label={_dot_label(label)}", *["style=dashed"] * bool(edge.get("lag"))]
        attributes += _DOT_LOOKS.get(edge.get("verdict"), [])
        attributes += [f"{renamed.get(key, key)}={_dot_value(v)}" for key, v in values.items()]
        ends = f"{_dot_value(edge['cause'])} -> {_dot_value(edge['effect'])}"
        lines.append(f"  {ends} [{', '.join(attributes)}];")
    for (a, b), share in confounded_pairs(result).items():
        style = f"label={_dot_label(pair_label(share))}, dir=both, style=dashed, constraint=false"
        lines.append(f'  {_dot_value(a)} -> {_dot_value(b)} [{style}, relation="confounded"];')
    return [*lines, "}"]


def _dot_value(value: object) -> str:
    return '"' + readable(str(value).replace("\\", "\\\\").replace('"', '\\"')) + '"'


def _dot_label(text: str) -> str:
    # Graphviz expands entities even in a plain label.
    return _dot_value(readable(text).replace("&", "&amp;"))


def _graphml(result: Result) -> list[str]:
    result = _with_pairs(result)
    numbered_groups = all(type(label) is int for label in result.get("groups") or ())
    types = {"lag": "int", "group": "long" if numbered_groups else "string"}
    types |= dict.fromkeys(FIELDS, "double")
    keys = [("node", "order", "int")]
    keys += [("edge", field, types.get(field, "string")) for field in exported_fields(result)[2:]]
    return [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(
            f'  <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'
            for owner, name, kind in keys
        ),
        '  <graph edgedefault="directed">',
        *(
            f'    <node id="{_xml(name)}">{_xml_data(values)}</node>'
            for name, values in _nodes(result).items()
        ),
        *(
            f'    <edge source="{_xml(edge["cause"])}" target="{_xml(edge["effect"])}">'
            f"{_xml_data(values)}</edge>"
            for edge, values in _edges(result)
        ),
        "  </graph>",
        "</graphml>",
    ]


def _xml_data(values: Mapping[str, Any]) -> str:
    return "".join(f'<data key="{key}">{_xml(value)}</data>' for key, value in values.items())


def _xml(value: object) -> str:
    if isinstance(value, float) and abs(value) < sys.float_info.min:
        # igraph refuses a whole file for one subnormal number.
        return "0.0"
    # XML holds only these three control characters, and turns them to spaces unless escaped.
    text = html.escape(readable(value, keep="\t\n\r"))
    return text.translate({9: "&#9;", 10: "&#10;", 13: "&#13;"})


_WRITERS: dict[str, Callable[[Result], list[str]]] = {
    "json": _json,
    "csv": _csv,
    "dot": _dot,
    "graphml": _graphml,
}

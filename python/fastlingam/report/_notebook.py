"""A short static display. It has no scripts or style sheets, which notebooks strip."""

from __future__ import annotations

from ._diagnostics import (
    answer_html,
    as_html,
    checks_outcome,
    conclusion_html,
    confounded_html,
    findings_html,
    open_directions_html,
)
from ._fields import FIELDS, heading, shown_fields
from ._result import Result, Strength, cleaned
from ._wording import cell_text, order_heading, sizes, tests_note, weight_note

_MAX_EDGES = 15
_MAX_NAMES = 30
_MAX_FINDINGS = 5


def notebook_html(result: Result) -> str:
    """The order, the best edges and the warnings, as a fragment of HTML."""
    result = cleaned(result)
    order = result["causal_order"]
    names = ", ".join(map(as_html, order[:_MAX_NAMES]))
    if len(order) > _MAX_NAMES:
        names += f" and {len(order) - _MAX_NAMES} more"
    parts = [
        answer_html(result),
        f"<p><b>{as_html(result['method'])}</b>: {sizes(result)}</p>",
        conclusion_html(result),
        f"<p>{order_heading(result)}: {names}</p>",
        _edge_table(result),
        confounded_html(result, _MAX_EDGES),
        open_directions_html(result),
        f"<p>{checks_outcome(result)}</p>",
        findings_html(result, _MAX_FINDINGS),
    ]
    # The classes stop MathJax from setting the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _edge_table(result: Result) -> str:
    edges, fields = result["edges"], shown_fields(result)
    note = tests_note(result) if "p_value" in fields else weight_note(result)
    if not edges:
        return ""
    if len(edges) > _MAX_EDGES:
        strength = Strength(result)
        which = f"largest of {len(edges)} by {strength.name}"
        which = f"best supported of {len(edges)}" if "verdict" in fields else which
        note = f"These are the {_MAX_EDGES} {which}. {note}"
        edges = strength.best_first(edges)[:_MAX_EDGES]

    def row(tag: str, texts: list[str]) -> str:
        cells = (
            f'<{tag} style="text-align:{"right" if field in FIELDS else "left"}">'
            f"{as_html(text)}</{tag}>"
            for field, text in zip(fields, texts, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    header = row("th", [heading(result, field) for field in fields])
    body = "".join(row("td", [cell_text(f, edge.get(f)) for f in fields]) for edge in edges)
    return f"<table><thead>{header}</thead><tbody>{body}</tbody></table><p>{note}</p>"

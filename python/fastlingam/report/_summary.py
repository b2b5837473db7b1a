"""The text of ``summary()``."""

from __future__ import annotations

import textwrap
from typing import Any

from .._support.text import counted, display_name, text_table
from ._fields import FIELDS, has_values, identity_fields, text_fields
from ._result import confounded_pairs
from ._wording import CONFOUNDED_NOTE, remarks, tests_note

# With fewer rows than this beyond the columns, the normal law is a poor stand-in for Student's.
_LEAST_SPARE_ROWS = 30


class Summary(str):
    """Text that shows as itself in a console or notebook."""

    def __repr__(self) -> str:
        return str(self)


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False)


def _cell(key: str, value: float | None, style: str) -> str:
    if value is None:
        return "-"
    return "<1e-16" if key == "p_value" and value < 1e-16 else format(value, style)


def _tests_note(record: dict[str, Any]) -> str:
    if not has_values(record, "p_value"):
        return "The edges have no tests."
    adjusted = f" P-values have the {record['correction']} correction." * bool(record["correction"])
    notes = tests_note(record) + adjusted
    width = len(record["causal_order"]) * (record["lags"] + 1)
    spare_rows = record["n_samples"] / len(record["groups"] or [0]) - width
    if spare_rows < _LEAST_SPARE_ROWS and record.get("tests_given") != "chosen_parents":
        notes += " With so few rows, the p-values are too small."
    return notes


def _edge_table(record: dict[str, Any]) -> str:
    edges = record["edges"]
    keys = sorted(identity_fields(record), key=lambda key: key != "group")
    words = {key: [display_name(str(edge[key])) for edge in edges] for key in keys}
    words |= {
        key.replace("_", " "): [display_name(edge.get(key) or "-") for edge in edges]
        for key in text_fields(record)
    }
    numbers = {
        field.brief: [_cell(key, edge.get(key), field.style) for edge in edges]
        for key, field in FIELDS.items()
        if field.brief and (has_values(record, key) if field.is_test else key in edges[0])
    }
    notes = _tests_note(record)
    if "reversal" in numbers:
        notes += " Reversal is the log-likelihood lost by reversing the edge: under 2, it is open."
    return f"{text_table(words, numbers)}\n\n{_paragraph(notes)}"


def _pair_list(pairs: dict[tuple[str, str], float | None]) -> str:
    lines = [
        f"  {display_name(a)} <-> {display_name(b)}"
        + ("" if share is None else f"  (bootstrap {share:.0%})")
        for (a, b), share in pairs.items()
    ]
    return "\n".join(["Confounded pairs:", *lines, _paragraph(CONFOUNDED_NOTE)])


def _fit_line(test: dict[str, float] | None, group: Any = None) -> str:
    subject = "Model fit" if group is None else f"Model fit of {display_name(str(group))}"
    if test is None:
        return f"{subject}: not tested."
    if test["df"] == 0:
        return f"{subject}: the graph is saturated, so there are no degrees of freedom to test."
    p_value = _cell("p_value", test["p_value"], ".2g")
    verdict = " (some dropped edges seem real)" * (test["p_value"] < 0.01)
    figures = f"chi-square {test['statistic']:.1f}, df {test['df']}, p-value {p_value}"
    return f"{subject}: {figures}{verdict}"


def finding_text(finding: dict[str, Any]) -> str:
    where = "" if finding["group"] is None else f"({display_name(str(finding['group']))}) "
    return f"{where}{finding['message']}"


def _assumptions(findings: list[dict[str, Any]] | None) -> str:
    if findings is None:
        return "Assumptions: not checked; pass the data to summary() or diagnose()."
    if not findings:
        return "Assumptions: no check found a fault."
    lines = ["Assumptions in doubt:"]
    advised = set()
    for finding in findings:
        advice = "" if finding["kind"] in advised else finding["advice"]
        advised.add(finding["kind"])
        lines.append(_paragraph(f"- {finding_text(finding)} {advice}"))
    return "\n".join(lines)


def summarize(record: dict[str, Any]) -> str:
    order, groups = record["causal_order"], record["groups"]
    sizes = [counted(len(record["variables"]), "variable"), counted(record["n_samples"], "row")]
    sizes += [counted(len(groups), "group")] if groups else []
    sizes += [counted(record["lags"], "lag")] if record["lags"] else []
    sizes += [counted(len(record["edges"]), "edge")]
    pairs = confounded_pairs(record)
    sizes += [counted(len(pairs), "confounded pair")] if pairs else []
    sizes += [counted(record["n_bootstrap"], "bootstrap draw")] if record["n_bootstrap"] else []
    partial = f" (the first {len(order)})" * (len(order) < len(record["variables"]))
    parts = [
        f"{record['method']}: {', '.join(sizes)}",
        _paragraph(f"Causal order{partial}: {', '.join(map(display_name, order))}"),
        _edge_table(record) if record["edges"] else "No edges were found.",
        *([_pair_list(pairs)] if pairs else []),
        "\n".join(map(_fit_line, record["model_fit"], groups))
        if groups and record["model_fit"]
        else _fit_line(record["model_fit"]),
        _assumptions(record["findings"]),
    ]
    notes = [f"read {', '.join(record['sources'])}"] if record.get("sources") else []
    if notes := notes + remarks(record):
        parts.append("\n".join(["Notes:", *(_paragraph(f"- {display_name(n)}") for n in notes)]))
    return Summary("\n\n".join(parts))

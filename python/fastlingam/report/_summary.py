"""The text of ``summary()``."""

from __future__ import annotations

import re
import string
import textwrap
from typing import Any

from .._effects.asked import MAX_FOR_ALL_PAIRS
from .._support.text import counted, display_name, text_table
from ..stats._verdicts import PASSED
from ._answer import MAX_MOVERS, answer, leading_effects, movers, plotted, text_bars
from ._conclusion import conclusion
from ._fields import FIELDS, has_values, has_weights, identity_fields, text_fields
from ._result import Strength, confounded_pairs
from ._wording import (
    CONFOUNDED_NOTE,
    MOVING_AVERAGE_NOTE,
    absent_text,
    cell_text,
    effects_note,
    noise_term_text,
    percent,
    remarks,
    tests_note,
    weight_note,
)

# With fewer rows than this beyond the columns, the normal law is a poor stand-in for Student's.
_MIN_SPARE_ROWS = 30
_MAX_ABSENT = 20
_MAX_HELD_TEXT = 24
_ALL_EARLIER = "earlier_variables"
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_COLUMN_NOTES = {
    "total": "A weight is a direct effect, and the total counts all paths.",
    "reversal": "Reversal is the log-likelihood lost by reversing the edge.",
    "link": "Link is the share of resamples with either direction, and bootstrap this one.",
}


class Summary(str):
    """Text that shows as itself in a console or notebook."""

    def __repr__(self) -> str:
        return str(self)


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False)


def _cell(key: str, value: float | None, style: str) -> str:
    if value is None:
        return "-"
    if key.endswith("probability"):
        return percent(value)
    return "<1e-16" if key == "p_value" and value < 1e-16 else format(value, style)


def _tests_note(record: dict[str, Any]) -> str:
    if not has_values(record, "p_value"):
        return "The edges have no tests."
    adjusted = f" P-values have the {record['correction']} correction." * bool(record["correction"])
    notes = tests_note(record) + adjusted
    width = len(record["causal_order"]) * (record["lags"] + 1)
    spare_rows = record["n_samples"] / len(record["groups"] or [0]) - width
    if spare_rows < _MIN_SPARE_ROWS and record.get("tests_given", _ALL_EARLIER) == _ALL_EARLIER:
        notes += " With so few rows, the p-values are too small."
    return notes


def _names(record: dict[str, Any], rows: list[Any]) -> dict[str, list[str]]:
    keys = sorted(identity_fields(record), key=lambda key: key != "group")
    return {key: [display_name(str(row[key])) for row in rows] for key in keys}


def _in_reading_order(record: dict[str, Any]) -> list[Any]:
    """By verdict, and then as they are listed; but a series has its cancelling pairs last."""
    if not has_values(record, "verdict"):
        return list(record["edges"])
    rank = Strength(record).rank
    return sorted(record["edges"], key=rank if record["lags"] else lambda edge: rank(edge)[0])


def _edge_table(record: dict[str, Any]) -> str:
    edges = _in_reading_order(record)
    texts = {
        key.replace("_", " "): [display_name(cell_text(key, e.get(key)) or "-") for e in edges]
        for key in text_fields(record)
    }
    judgement: dict[str, list[str]] = {
        key: texts.pop(key) for key in ("verdict", "assumed") if key in texts
    }
    letters, legend = _lettered(
        [[r for r in edge.get("reasons") or () if r not in PASSED] for edge in edges]
    )
    if legend:
        judgement["why"] = letters
    numbers = {
        field.brief: [_cell(key, edge.get(key), field.style) for edge in edges]
        for key, field in FIELDS.items()
        if field.brief and (has_values(record, key) if field.is_optional else key in edges[0])
    }
    if record.get("has_shapes"):
        numbers["weight"] = [
            "-" if e["curved"] else w for e, w in zip(edges, numbers["weight"], strict=True)
        ]
    if not has_weights(record):
        del numbers["weight"]
    table = text_table(_names(record, edges) | texts, numbers | judgement)
    terms = [text for key, text in _COLUMN_NOTES.items() if key in numbers]
    is_linear = record.get("is_linear", True)
    notes = (
        [_tests_note(record)] * (not record.get("has_shapes"))
        + terms
        + [weight_note(record)] * (not is_linear)
    )
    return "\n".join(filter(None, [table, legend, _paragraph(" ".join(notes))]))


def _absent_list(edges: list[Any]) -> str:
    lines = [f"  {absent_text(edge)}" for edge in edges[:_MAX_ABSENT]]
    lines += [f"  and {len(edges) - _MAX_ABSENT} more"] * (len(edges) > _MAX_ABSENT)
    return "\n".join(["Frequent in the bootstrap, but not in the fit:", *lines])


def _noise_term_list(terms: list[Any]) -> str:
    lines = [f"  {noise_term_text(term)}" for term in terms]
    return "\n".join(["Moving average:", *lines, _paragraph(MOVING_AVERAGE_NOTE)])


def _lettered(reasons: list[list[str]]) -> tuple[list[str], str]:
    """Each row's letters, and the legend."""
    told = dict.fromkeys(reason for own in reasons for reason in own)
    letters = dict(zip(told, string.ascii_letters, strict=False))
    legend = "\n".join(_paragraph(f"{letter}: {reason}") for reason, letter in letters.items())
    return ["".join(letters.get(reason, "?") for reason in own) for own in reasons], legend


def _effect_rows(record: dict[str, Any], effects: list[Any], **more: list[str]) -> str:
    numbers = {
        FIELDS[key].brief or key: [_cell(key, effect[key], ".4g") for effect in effects]
        for key in ("total_effect", "lower", "upper")
        if key in effects[0]
    }
    held = [own.get("adjusted_for") or [] for own in effects]
    if any(held):
        names = [",".join(map(display_name, own)) for own in held]
        numbers["held fixed"] = [
            text if len(text) <= _MAX_HELD_TEXT else counted(len(own), "variable")
            for text, own in zip(names, held, strict=True)
        ]
    letters, legend = _lettered(
        [_SENTENCE_END.split(own["reason"]) if own.get("reason") else [] for own in effects]
    )
    table = text_table(
        _names(record, effects), numbers | ({"why": letters} if legend else {}) | more
    )
    return "\n".join(filter(None, [table, legend]))


def _effect_table(record: dict[str, Any]) -> str:
    effects, causes = record["effects"], ", ".join(map(display_name, record["effects_of"]))
    if not effects:
        return _paragraph(f"Total effects of {causes}: none on any other variable.")
    note = effects_note(record)
    if len(record["variables"]) > MAX_FOR_ALL_PAIRS or any(
        own.get("basis", "graph") == "graph" for own in effects
    ):
        note += " The graph has no path to those not listed."
    else:
        note += " The graph puts those not listed before the cause."
    if any(own["total_effect"] is None and not own.get("reason") for own in effects):
        note += " A dash is an effect that the graph does not determine."
    title = _paragraph(f"Total effects of {causes}:")
    return f"{title}\n{_effect_rows(record, effects)}\n{_paragraph(note)}"


def _answer(record: dict[str, Any]) -> str:
    said, grounds = answer(record)
    text = f"{_paragraph(f'Answer: {said}')}\n{_paragraph(f'  {grounds}')}".rstrip()
    if len(record["effects"]) <= len(leading_effects(record)):
        return text
    shown = movers(record)[:MAX_MOVERS]
    bars = text_bars(record)
    unknown = [own for own in record["effects"] if own["total_effect"] is None][:MAX_MOVERS]
    table = _effect_rows(record, shown + unknown, plot=bars + [""] * len(unknown))
    rest = len(record["effects"]) - len(shown) - len(unknown)
    note = f"The plot: {plotted(record)[1].replace('Change', 'the change', 1)}."
    return f"{text}\n\n{table}\n" + _paragraph(
        note + f" Left out here: {rest} lesser." * bool(rest)
    )


def _pair_list(pairs: dict[tuple[str, str], float | None]) -> str:
    lines = [
        f"  {display_name(a)} <-> {display_name(b)}"
        + ("" if share is None else f"  (bootstrap {percent(share)})")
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
    has_outcome = record.get("outcome") is not None
    told = [_paragraph(f"{title}: {text}") for title, text in conclusion(record).items()]
    checks = [
        _paragraph(f"Causal order{partial}: {', '.join(map(display_name, order))}"),
        *(
            map(_fit_line, record["model_fit"], groups)
            if groups and record["model_fit"]
            else [_fit_line(record["model_fit"])]
        ),
        _assumptions(record["findings"]),
    ]
    parts = [
        _answer(record) if has_outcome else "",
        "\n".join([f"{record['method']}: {', '.join(sizes)}", *told]),
        _effect_table(record) if record.get("effects_of") and not has_outcome else "",
        _edge_table(record) if record["edges"] else "No edges were found.",
        _absent_list(record["absent_edges"]) if record.get("absent_edges") else "",
        _noise_term_list(record["moving_average"]) if record.get("moving_average") else "",
        _pair_list(pairs) if pairs else "",
        "\n".join(checks),
    ]
    notes = [f"read {', '.join(record['sources'])}"] if record.get("sources") else []
    if notes := notes + remarks(record):
        parts.append("\n".join(["Notes:", *(_paragraph(f"- {display_name(n)}") for n in notes)]))
    return Summary("\n\n".join(filter(None, parts)))

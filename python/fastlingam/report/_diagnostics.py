"""The checks of a fit, as HTML for both the page and the notebook."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape
from typing import Any

from .._support.text import counted
from ..stats._verdicts import OPEN_DIRECTION_COST
from ._answer import answer, answer_svg
from ._conclusion import conclusion
from ._fields import has_values
from ._result import Result, confounded_pairs, has_open_direction
from ._wording import (
    CONFOUNDED_NOTE,
    MOVING_AVERAGE_NOTE,
    absent_text,
    cell_text,
    noise_term_text,
    readable,
    remarks,
)

_ARROW = "\N{RIGHTWARDS ARROW}"


def as_html(text: object) -> str:
    return escape(readable(text))


def checks_outcome(result: Result) -> str:
    findings = result.get("findings")
    if findings is None:
        return "The assumptions were not checked."
    if not findings:
        return "The checks found no violation of the assumptions."
    return f"The checks of the assumptions gave {counted(len(findings), 'warning')}."


def conclusion_html(result: Result) -> str:
    parts = conclusion(result, _ARROW).items()
    return "".join(f"<p><b>{title}.</b> {as_html(text)}</p>" for title, text in parts)


def answer_html(result: Result) -> str:
    if result.get("outcome") is None:
        return ""
    said, grounds = map(as_html, answer(result))
    return f'<div id="answer"><p>{said}</p><p>{grounds}</p>{answer_svg(result)}</div>'


def _list_section(name: str, title: str, note: str, texts: list[str], limit: int) -> str:
    items = [
        *map(as_html, texts[:limit]),
        *[f"and {len(texts) - limit} more"] * (len(texts) > limit),
    ]
    listed = "".join(f"<li>{item}</li>" for item in items)
    section = f'<section id="{name}"><h2>{title}</h2><p class="note">{note}</p><ul>{listed}</ul>'
    return f"{section}</section>" * bool(texts)


def absent_html(result: Result, limit: int) -> str:
    texts = [absent_text(edge, _ARROW) for edge in result.get("absent_edges") or ()]
    note = (
        "The fit was repeated on resamples of the rows. These came up in half of them or more, but "
        "are not drawn above."
    )
    return _list_section("absent", "Frequent edges that the fit lacks", note, texts, limit)


def moving_average_html(result: Result, limit: int) -> str:
    texts = [noise_term_text(term, _ARROW) for term in result.get("moving_average") or ()]
    return _list_section("moving-average", "Moving average", MOVING_AVERAGE_NOTE, texts, limit)


def findings_html(result: Result, limit: int | None = None) -> str:
    """A list in which findings that share their advice give it once."""
    findings = result.get("findings") or []
    by_advice: dict[str, list[str]] = {}
    for finding in findings[:limit]:
        by_advice.setdefault(finding.get("advice") or "", []).append(_message(finding))
    items = [_finding_item(messages, advice) for advice, messages in by_advice.items()]
    if limit is not None and len(findings) > limit:
        items.append(f"<li>and {len(findings) - limit} more</li>")
    return f'<ul class="findings">{"".join(items)}</ul>' if items else ""


def _message(finding: Mapping[str, Any]) -> str:
    group = finding.get("group")
    where = "" if group is None else f"<b>Group {as_html(group)}:</b> "
    return f"<div>{where}{as_html(finding['message'])}</div>"


def _finding_item(messages: list[str], advice: str, unfolded: int = 5) -> str:
    parts = messages[:unfolded]
    if folded := messages[unfolded:]:
        parts.append(f"<details><summary>{len(folded)} more</summary>{''.join(folded)}</details>")
    if advice:
        parts.append(f"<div><i>{as_html(advice)}</i></div>")
    return f"<li>{''.join(parts)}</li>"


def notes_html(result: Result) -> str:
    sources = ", ".join(f"<bdi>{as_html(source)}</bdi>" for source in result.get("sources") or ())
    items = "".join(f"<li>{as_html(text[:1].upper() + text[1:])}.</li>" for text in remarks(result))
    if not sources and not items:
        return ""
    parts = f"<p>Read from {sources}.</p>" * bool(sources) + f"<ul>{items}</ul>" * bool(items)
    return f'<section id="notes"><h2>The data and the fit</h2>{parts}</section>'


def confounded_html(result: Result, limit: int) -> str:
    pairs = confounded_pairs(result)
    if not pairs:
        return ""
    items = [
        f"<bdi>{as_html(a)}</bdi> &harr; <bdi>{as_html(b)}</bdi>"
        + ("" if share is None else f" ({cell_text('probability', share)})")
        for (a, b), share in list(pairs.items())[:limit]
    ]
    items += [f"and {len(pairs) - limit} more"] * (len(pairs) > limit)
    listed = "".join(f"<li>{item}</li>" for item in items)
    return (
        f'<section id="confounded"><h2>Confounded pairs</h2><p class="note">{CONFOUNDED_NOTE}</p>'
        f"<ul>{listed}</ul></section>"
    )


def open_directions_html(result: Result) -> str:
    """For a record with no verdicts."""
    count = sum(map(has_open_direction, result["edges"]))
    if not count or has_values(result, "verdict"):
        return ""
    return (
        f"<p>The direction of {counted(count, 'edge')} is open: the reverse loses less than "
        f"{OPEN_DIRECTION_COST:g} in log-likelihood.</p>"
    )


def _statistic_text(value: float | None) -> str:
    return "" if value is None else f"{value:.1f}"


def model_fit_html(result: Result) -> str:
    fits = result.get("model_fit")
    if not any(fits if isinstance(fits, list) else [fits]):
        return ""
    groups = result.get("groups") if isinstance(fits, list) else None
    headings = ["Group"] * bool(groups) + ["Chi-square", "Degrees of freedom", "p-value"]
    rows = []
    for k, fit in enumerate(fits if isinstance(fits, list) else [fits]):
        if fit is not None:
            cells = [groups[k]] if groups else []
            cells += [_statistic_text(fit["statistic"]), fit["df"]]
            cells.append(cell_text("p_value", fit["p_value"]))
            rows.append("".join(f'<td class="number">{as_html(cell)}</td>' for cell in cells))
    header = "".join(f'<th class="number">{heading}</th>' for heading in headings)
    return (
        '<h3>Model fit</h3><p class="note">A small p-value says that the edges do not account for '
        f'all the covariance in the data.</p><table id="model-fit"><thead><tr>{header}</tr></thead>'
        f"<tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody></table>"
    )

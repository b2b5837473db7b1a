"""The effects on the outcome, in a sentence and as a plot."""

from __future__ import annotations

from html import escape
from math import floor, log10
from typing import Any

from .._input.naming import listing
from .._support.text import counted
from ._result import Edge, Result
from ._wording import quantities, readable, short_name

_MAX_SENTENCES = 4
MAX_MOVERS = 12


def _figures(effect: Edge, scale: float = 1.0) -> list[str]:
    """The estimate and its limits, to the digits that its interval can vouch for."""
    values = [
        effect[key] * scale
        for key in ("total_effect", "lower", "upper")
        if effect.get(key) is not None
    ]
    width = abs(values[2] - values[1]) if len(values) == 3 else abs(values[0]) / 10
    if not width or not 1e-5 < width < 1e9:
        return [f"{value:.4g}" for value in values]
    places = max(0, 1 - floor(log10(width)))
    return [f"{round(value, places) + 0.0:.{places}f}" for value in values]


def is_clear(effect: Edge) -> bool:
    """Whether its interval leaves out zero."""
    lower, upper = effect.get("lower"), effect.get("upper")
    return lower is not None and upper is not None and (lower > 0 or upper < 0)


def _size(effect: Edge) -> float:
    return float(abs(effect["total_effect"]) * effect["cause_deviation"])


def movers(result: Result) -> list[Edge]:
    """The effects on the outcome that have a number: first the clear ones, by what one standard
    deviation of the cause does."""
    known = (own for own in result["effects"] if own["total_effect"] is not None)
    return sorted(known, key=lambda own: (not is_clear(own), -_size(own)))


def _sentence(result: Result, effect: Edge) -> str:
    fitted = quantities(result)
    cause, outcome = (readable(fitted[effect[end]]) for end in ("cause", "effect"))
    where = f" {counted(effect['lag'], 'step')} later" if effect["lag"] else ""
    where += "" if effect["group"] is None else f" in group {readable(effect['group'])}"
    if effect["total_effect"] is None:
        return f"There is no figure for the effect of {cause} on {outcome}{where}."
    estimate, *limits = _figures(effect)
    change = (
        f"Setting {cause} to 1 rather than 0"
        if effect["cause_is_flag"]
        else f"One unit more of {cause}"
    )
    if len(labels := list(effect.get("cause_labels") or ())) == 2:
        change = f"Setting {cause} to {readable(labels[1])} rather than {readable(labels[0])}"
    elif labels:
        change = f"One level more of {cause}"
    interval = f" (95% interval {limits[0]} to {limits[1]})" if limits else ""
    if is_clear(effect):
        verb = "raises" if effect["total_effect"] > 0 else "lowers"
        if verb == "lowers":
            estimate, high, low = _figures(effect, -1)
            interval = f" (95% interval {low} to {high})"
        return f"{change} {verb} {outcome}{where} by {estimate}{interval}."
    if any(edge.get("shape") == "curve" for edge in result["edges"]):
        return f"{change} changes {outcome}{where} by {estimate} on average{interval}."
    return f"{change} changes {outcome}{where} by {estimate}{interval}" + (
        ", so it may have no effect." if limits else "."
    )


def _grounds(result: Result, effects: list[Edge]) -> list[str]:
    """What they rest on."""
    told = list(dict.fromkeys(own["reason"] for own in effects if own["reason"]))
    known = [own for own in effects if own["total_effect"] is not None]
    if not known:
        return told
    causes = list(dict.fromkeys(own["cause"] for own in known))
    random = [readable(name) for name in causes if name in result.get("randomized", ())]
    grounds = []
    if random:
        verb = "was" if len(random) == 1 else "were"
        said = f"{listing(random)} {verb} randomized"
        is_plain = not told and not result.get("n_dropped_rows")
        grounds.append(
            f"Since {said}, that is cause and effect." if is_plain else f"It rests on this: {said}."
        )
    if len(known) == 1 and (held := known[0]["adjusted_for"]):
        grounds.append(f"It holds {listing(list(map(readable, held)))} fixed.")
    if len(random) < len(causes):
        subject = "Any other figure" if random else "It"
        grounds.append(f"{subject} is causal only if the model misses no common cause.")
    if count := result.get("n_clusters"):
        each = " or more in each group" * bool(result.get("groups"))
        grounds.append(f"The interval allows for {counted(count, 'cluster')}{each}.")
    if count := result.get("n_dropped_rows"):
        grounds.append(
            f"It leaves out {counted(count, 'row')} with a missing cell, and is biased if the "
            "cause affects which those are."
        )
    return grounds + ["The rows are weighted."] * bool(result.get("is_weighted")) + told


def _contenders(result: Result) -> list[Edge]:
    """The movers that are clear, or have a figure and no interval to speak against it."""
    return [
        own
        for own in movers(result)
        if is_clear(own) or (own["lower"] is None and own["total_effect"])
    ]


def leading_effects(result: Result) -> list[Edge]:
    """Those that the answer speaks of."""
    effects: list[Edge] = result["effects"]
    if not result["effects_of"]:
        return _contenders(result)[:1]
    return (
        effects
        if len(effects) <= _MAX_SENTENCES
        else movers(result)[:_MAX_SENTENCES] or effects[:1]
    )


def answer(result: Result) -> tuple[str, str]:
    """The answer itself, and what it rests on."""
    outcome, leading = readable(result["outcome"]), leading_effects(result)
    sentences = [_sentence(result, own) for own in leading]
    if not result["effects_of"]:
        if result["outcome"] in result.get("randomized", ()):
            return f"Nothing moves {outcome}, since it was randomized.", ""
        if not movers(result):
            told = _grounds(result, result["effects"]) or ["The graph puts no variable before it."]
            return f"There is no figure for an effect on {outcome}.", " ".join(told)
        if not leading:
            return (
                f"No variable is shown to move {outcome}.",
                "A weak or curved effect can be missed.",
            )
        clear = dict.fromkeys(readable(own["cause"]) for own in _contenders(result))
        first, *others = clear
        then = f", and then {listing(others)}" if others else ""
        sentences.insert(0, f"What moves {outcome} most is {first}{then}.")
    return " ".join(sentences), " ".join(_grounds(result, leading))


def plotted(result: Result) -> tuple[list[tuple[str, list[float], bool]], str]:
    """Each line's label, its estimate and limits, and whether it is clear; and the axis' title.
    Several causes are compared by one standard deviation of each."""
    effects = movers(result)[:MAX_MOVERS]
    is_one = len({own["cause"] for own in effects}) == 1
    lines = []
    for own in effects:
        label = short_name(own["cause"]) + f", lag {own['lag']}" * bool(result.get("lags"))
        label += "" if own["group"] is None else f" ({short_name(str(own['group']))})"
        scale = 1 if is_one else own["cause_deviation"]
        values = [
            own[key] * scale for key in ("total_effect", "lower", "upper") if own[key] is not None
        ]
        lines.append((label, values, is_clear(own)))
    unit = "unit" if is_one else "standard deviation"
    outcome = short_name(quantities(result)[result["outcome"]])
    return lines, f"Change in {outcome} per {unit} of the cause, with its 95% interval"


def _ticks(low: float, high: float) -> list[float]:
    step = 10.0 ** floor(log10(high - low))
    step /= next(parts for parts in (1, 2, 5, 10) if (high - low) / step * parts >= 3)
    return [k * step for k in range(-floor(-low / step), floor(high / step) + 1)]


def answer_svg(result: Result) -> str:
    """A dot and a bar for each effect, against a line at zero."""
    lines, title = plotted(result)
    values = [0.0, *(value for _, own, _ in lines for value in own)]
    low, high = min(values), max(values)
    if low == high:
        return ""
    left = 20 + 8 * max(len(label) for label, _, _ in lines)
    width, bottom = 480, 14 + 24 * len(lines)

    def x(value: float) -> str:
        return f"{left + width * (0.04 + 0.92 * (value - low) / (high - low)):.1f}"

    def text(at: Any, y: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{at}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'

    parts = [text(left + width / 2, bottom + 36, title)]
    for tick in _ticks(low, high):
        ink = "#1c2430" if tick == 0 else "#d9dee5"
        parts.append(f'<path d="M{x(tick)} 4V{bottom}" stroke="{ink}"/>')
        parts.append(text(x(tick), bottom + 16, f"{tick:.6g}"))
    for k, (label, (estimate, *limits), clear) in enumerate(lines):
        y, ink = 20 + 24 * k, "#1f5fa8" if clear else "#8a93a0"
        parts.append(text(left - 8, y + 4, label, "end"))
        if limits:
            parts.append(
                f'<path d="M{x(limits[0])} {y}H{x(limits[1])}" stroke="{ink}" stroke-width="3"/>'
            )
        parts.append(f'<circle cx="{x(estimate)}" cy="{y}" r="5" fill="{ink}"/>')
    size = f'width="{left + width + 30}" viewBox="0 0 {left + width + 30} {bottom + 44}"'
    return (
        f'<svg {size} role="img" aria-label="{escape(title)}" font-size="13" '
        f'style="max-width:100%">{"".join(parts)}</svg>'
    )


def text_bars(result: Result, width: int = 31) -> list[str]:
    """The same plot in characters, a line for each of `movers`."""
    lines, _ = plotted(result)
    values = [0.0, *(value for _, own, _ in lines for value in own)]
    low, span = min(values), (max(values) - min(values)) or 1.0
    bars = []
    for _, own, _ in lines:
        zero, middle, *ends = (round((value - low) / span * (width - 1)) for value in (0, *own))
        cells = ["-" if ends and ends[0] <= k <= ends[1] else " " for k in range(width)]
        cells[zero], cells[middle] = "|", "o"
        bars.append("".join(cells))
    return bars

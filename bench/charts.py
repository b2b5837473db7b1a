"""Draws the charts from the JSON files in an output folder."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from bench.harness import duration


def _figures(path: Path) -> list[dict[str, Any]]:
    return json.loads(path.read_text())["figures"] if path.exists() else []


def speed_chart(folder: Path) -> None:
    rows = [row for row in _figures(folder / "speed.direct.json") if "ratio" in row["numbers"]]
    if not rows:
        return
    rows.sort(key=lambda row: row["numbers"]["peer_seconds"])
    chart = Figure(figsize=(7.5, 0.5 * len(rows) + 1.3), layout="constrained")
    axes = chart.subplots()
    for y, row in enumerate(rows):
        ours, peer = row["numbers"]["seconds"], row["numbers"]["peer_seconds"]
        axes.plot([ours, peer], [y, y], color="0.8", zorder=0)
        axes.text((ours * peer) ** 0.5, y - 0.1, row["measured"], ha="center", weight="bold")
        for seconds, name, colour, side in (
            (ours, "fastlingam", "C0", -1),
            (peer, "lingam", "C1", 1),
        ):
            axes.plot(seconds, y, "o", color=colour, label=None if y else name)
            align = "left" if side > 0 else "right"
            axes.text(seconds * 1.3**side, y, duration(seconds), ha=align, va="center", size=9)
    axes.set_yticks(range(len(rows)), [row["work"].split(", ")[1] for row in rows])
    axes.set(xscale="log", xlabel="seconds for one DirectLiNGAM fit", ylabel="variables x rows")
    axes.margins(x=0.16, y=0.13)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper right")
    chart.savefig(folder / "speed.png", dpi=110)


def accuracy_chart(folder: Path) -> None:
    """The suite's rows go by size, and then by the kind of graph."""
    rows = [row for row in _figures(folder / "accuracy.search.json") if "(our" in row["work"]]
    if not rows:
        return
    by_kind: dict[str, dict[str, float]] = {}
    for row in rows:
        size, density, strength, _ = row["work"].split(", ")
        share = 100 * row["numbers"]["wrong"] / max(1, row["numbers"]["peer_wrong"])
        by_kind.setdefault(f"{density}, {strength}", {})[size] = share
    chart = Figure(figsize=(7.5, 3.6), layout="constrained")
    axes = chart.subplots()
    for place, (kind, shares) in enumerate(by_kind.items()):
        lefts = [k + 0.2 * place - 0.3 for k in range(len(shares))]
        axes.bar_label(axes.bar(lefts, list(shares.values()), 0.19, label=kind), fmt="%.0f", size=8)
    axes.axhline(100, color="0.5", linestyle="--")
    axes.set_xticks(range(len(shares)), list(shares))
    axes.set(xlabel="variables x rows", ylabel="wrong edges, % of DirectLiNGAM's")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, ncols=4, loc="upper center", bbox_to_anchor=(0.5, 0.93))
    chart.savefig(folder / "accuracy.png", dpi=110)


def scatter_charts(folder: Path) -> None:
    for path in folder.glob("papers.*.json"):
        panels = [row for row in _figures(path) if row["points"]]
        if not panels:
            continue
        chart = Figure(figsize=(9, len(panels) * 0.95), layout="constrained")
        for axes, row in zip(chart.subplots(len(panels) // 3, 3).flat, panels, strict=True):
            axes.axline((0, 0), slope=1, color="0.8", zorder=0)
            axes.plot(*row["points"], ".", markersize=3)
            axes.set_title(row["work"], size=9)
        chart.supxlabel("true weight")
        chart.supylabel("estimate")
        chart.savefig(path.with_suffix(".png"), dpi=80)

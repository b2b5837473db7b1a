"""Bootstrap counts as text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any


def _arrows(edges: dict[str, Any], labels: Sequence[str] | None) -> list[str]:
    lines = []
    for k, ends in enumerate(zip(edges["to"], edges["from"], strict=True)):
        effect, cause = (f"x{v}" if labels is None else labels[v] for v in ends)
        sign = f"(b{'>' if edges['sign'][k] > 0 else '<'}0)" if "sign" in edges else ""
        lines.append(f"{effect} <--- {cause} {sign}")
    return lines


def print_causal_directions(
    cdc: dict[str, Any], n_sampling: int, labels: Sequence[str] | None = None
) -> None:
    """Prints the result of ``get_causal_direction_counts``, with each edge's share of the draws."""
    for arrow, count in zip(_arrows(cdc, labels), cdc["count"], strict=True):
        print(f"{arrow} ({count / n_sampling:.1%})")


def print_dagc(dagc: dict[str, Any], n_sampling: int, labels: Sequence[str] | None = None) -> None:
    """Prints the result of ``get_directed_acyclic_graph_counts``."""
    for k, (dag, count) in enumerate(zip(dagc["dag"], dagc["count"], strict=True)):
        print(f"DAG[{k}]: {count / n_sampling:.1%}", *_arrows(dag, labels), sep="\n\t")

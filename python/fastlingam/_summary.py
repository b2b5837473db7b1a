"""The text of ``summary()``."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ._fitted import Edge, Fitted
from ._text import counted, display_name, text_table


class Summary(str):
    """Text that shows as itself in a console or notebook."""

    def __repr__(self) -> str:
        return str(self)


def edge_columns(edges: Sequence[Edge]) -> dict[str, list[str]]:
    """The columns that say which edge each row is about."""
    columns = {}
    if any(edge.group is not None for edge in edges):
        columns["group"] = [display_name(str(edge.group)) for edge in edges]
    columns["cause"] = [display_name(edge.cause) for edge in edges]
    columns["effect"] = [display_name(edge.effect) for edge in edges]
    if any(edge.lag for edge in edges):
        columns["lag"] = [str(edge.lag) for edge in edges]
    return columns


def summarize(title: str, fitted: Fitted) -> str:
    edges = fitted.edges()
    sizes = [
        counted(fitted.n_variables, "variable"),
        counted(sum(group.n_samples for group in fitted.groups), "row"),
        *[counted(len(fitted.groups), "group")] * (fitted.group_labels is not None),
        counted(len(edges), "edge"),
    ]
    order = ", ".join(display_name(fitted.label(v)) for v in fitted.order)
    partial = f" (the first {len(fitted.order)})" * (len(fitted.order) < fitted.n_variables)
    parts = [
        f"{title}: {', '.join(sizes)}",
        textwrap.fill(f"Causal order{partial}: {order}", 100, subsequent_indent="  "),
    ]
    if edges:
        columns = edge_columns(edges)
        parts.append(text_table(columns, {"weight": [f"{e.weight:.4g}" for e in edges]}))
    return Summary("\n\n".join(parts))

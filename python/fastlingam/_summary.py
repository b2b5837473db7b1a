"""The text of ``summary()``."""

from __future__ import annotations

import textwrap

from ._fitted import Fitted
from ._text import counted, display_name, text_table


class Summary(str):
    """Text that shows as itself in a console or notebook."""

    def __repr__(self) -> str:
        return str(self)


def summarize(title: str, fitted: Fitted) -> str:
    edges = fitted.edges()
    sizes = [
        counted(fitted.n_variables, "variable"),
        counted(fitted.groups[0].n_samples, "row"),
        counted(len(edges), "edge"),
    ]
    order = ", ".join(display_name(fitted.label(v)) for v in fitted.order)
    partial = f" (the first {len(fitted.order)})" * (len(fitted.order) < fitted.n_variables)
    parts = [
        f"{title}: {', '.join(sizes)}",
        textwrap.fill(f"Causal order{partial}: {order}", 100, subsequent_indent="  "),
    ]
    if edges:
        rows = [(display_name(e.cause), display_name(e.effect), f"{e.weight:.4g}") for e in edges]
        parts.append(text_table(("cause", "effect", "weight"), rows, 2))
    return Summary("\n\n".join(parts))

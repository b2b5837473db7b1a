"""The scatter plots that the page shows. They are no part of the record, which holds no data."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .. import _core
from .._graph.fitted import Fitted
from .._input.tables import Dataset
from ._result import Strength

#: A cell takes two or three bytes of the page.
_MAX_CELLS = 1_000_000


def scatter_records(
    fitted: Fitted, tables: list[Dataset], record: dict[str, Any], resources: _core.Resources
) -> list[dict[str, Any] | None]:
    """One for each edge of the record, or None for the least supported if there are too many."""
    # Few rows get coarse bins, which would otherwise hold one row each.
    bins = min(20, max(5, math.isqrt(min(data.n_rows for data in tables) * 2 // 3)))
    edges, key = record["edges"], Strength(record).rank
    best = sorted(range(len(edges)), key=lambda k: key(edges[k]))[: _MAX_CELLS // (2 * bins**2)]
    is_plotted = np.isin(np.arange(len(edges)), best)
    scatters: list[dict[str, Any] | None] = []
    for data, group in zip(tables, fitted.groups, strict=True):
        listed = fitted.listing_order(group.graph)
        terms = group.all_terms
        listed = np.flatnonzero(terms.causes < group.graph.shape[1])[listed]
        own = is_plotted[len(scatters) :][: len(listed)]
        plots = iter(_core.scatters(data.values, terms, listed[own].tolist(), bins, resources))
        scatters += [next(plots) if wanted else None for wanted in own]
    return scatters

"""The part of the record that answers what was asked."""

from __future__ import annotations

from collections.abc import Sequence
from math import isfinite
from typing import Any

import numpy as np

from .._effects.asked import asked_effects
from .._effects.inquiry import Inquiry
from .._graph.fitted import Fitted
from .._support.text import display_name
from .._support.types import Variable


def _name(label: Variable | tuple[Variable, int]) -> str:
    if isinstance(label, tuple):
        return f"{_name(label[0])}[t-{label[1]}]"
    return label if isinstance(label, str) else display_name(label)


def _records(inquiry: Inquiry, causes: Sequence[int], outcome: int | None) -> list[dict[str, Any]]:
    records = []
    flags: Any = inquiry.equations.flags()
    if inquiry.rows and inquiry.equations.background:
        # The stored variances are what covariates and factors leave.
        values = inquiry.rows.tables(0, False)[0][:, : len(flags)]
        flags = (np.isin(values, (0, 1)) | np.isnan(values)).all(axis=0)
    labels = {own.position: list(own.labels) for own in inquiry.fitted.categories if own.labels}
    place = {inquiry.fitted.label(v): v for v in range(inquiry.fitted.n_variables)}
    for own in asked_effects(inquiry, causes, outcome):
        numbers = {
            "total_effect": own.estimate,
            "lower": own.lower,
            "upper": own.upper,
            "standard_error": own.standard_error,
            "cause_deviation": float(inquiry.equations.scale[place[own.cause]]),
        }
        records.append(
            {
                "cause": _name(own.cause),
                "effect": _name(own.effect),
                "lag": own.lag,
                "group": own.group,
            }
            | {key: value if isfinite(value) else None for key, value in numbers.items()}
            | {
                "cause_is_flag": bool(flags[place[own.cause]]),
                "cause_labels": labels.get(place[own.cause]),
                "adjusted_for": list(map(_name, own.adjusted_for)),
                "basis": own.basis,
                "reason": own.reason,
            }
        )
    return records


def effects_record(
    fitted: Fitted, inquiries: list[Inquiry], causes: Sequence[int], outcome: int | None
) -> dict[str, Any]:
    """There is an inquiry for each group, unless nothing was asked."""
    rows = [own.rows for own in inquiries if own.rows]
    return {
        "effects_of": [_name(fitted.label(cause)) for cause in causes],
        "effects": [record for own in inquiries for record in _records(own, causes, outcome)],
        "outcome": None if outcome is None else _name(fitted.label(outcome)),
        "n_clusters": min(filter(None, (own.n_clusters for own in rows)), default=None),
        "is_weighted": any(own.weights is not None for own in rows),
    }

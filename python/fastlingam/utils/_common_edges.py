"""The edges that several groups share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._input.options import check_choice
from .._support.types import FloatArray


def get_common_edge_probabilities(bootstrap_results: list[Any], mode: str = "across") -> FloatArray:
    """Two matrices: the probability that all groups have each edge, and each hidden cause.

    Args:
        bootstrap_results: One for each group.
        mode: ``"across"`` multiplies the groups' probabilities. ``"per"`` counts the draws in which
            all groups agree.
    """
    if not isinstance(bootstrap_results, list) or not bootstrap_results:
        raise ValueError("bootstrap_results must be a list with a result for each group")
    stacks = [np.asarray(result.adjacency_matrices_) for result in bootstrap_results]
    marks = [np.stack([np.nan_to_num(own) != 0, np.isnan(own)]) for own in stacks]
    if check_choice("mode", mode, ("across", "per")) == "across":
        return np.prod([own.mean(axis=1) for own in marks], axis=0)
    if len({own.shape for own in marks}) > 1:
        raise ValueError("with mode='per', all groups need the same variables and number of draws")
    return np.all(marks, axis=0).mean(axis=1)


def print_common_edge_directions(
    common_edge_probabilities: FloatArray,
    confidence_level: float = 0.01,
    labels: Sequence[str] | None = None,
) -> None:
    """Prints those probabilities that exceed `confidence_level`, the largest first."""
    if not 0 <= confidence_level < 1:
        raise ValueError(f"confidence_level must be from 0 to under 1; got {confidence_level!r}")
    shares = common_edge_probabilities
    if not isinstance(shares, np.ndarray):
        raise TypeError("common_edge_probabilities must be a NumPy array")
    if shares.ndim != 3 or len(shares) != 2:
        raise ValueError(
            f"common_edge_probabilities must be two matrices; got shape {shares.shape}"
        )
    lines = []
    for kind, cause, effect in np.argwhere(shares.transpose(0, 2, 1) > confidence_level):
        share = shares[kind, effect, cause]
        if kind and effect < cause < shares.shape[1] and shares[kind, cause, effect] == share:
            continue
        first, second = (f"x{v}" if labels is None else labels[v] for v in (effect, cause))
        lines.append((share, f"{first} {'<-->' if kind else '<---'} {second} ({share:.1%})"))
    for _, line in sorted(lines, key=lambda own: -own[0]):
        print(line)

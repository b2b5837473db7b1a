"""Checked options as the core takes them. Each class mirrors the C++ struct of its name.

They pickle, so a bootstrap can send them to other machines.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .._support.types import FloatArray, IntArray


@dataclass(frozen=True)
class PruneOptions:
    method: str | None
    lasso_power: float = 1.0
    alpha: float = 0.05
    correction: str | None = None
    seed: int = 0


@dataclass(frozen=True)
class Knowledge:
    """Entry ``[i, j]`` speaks of ``j``'s effect on ``i``: 1 present, 0 absent, -1 unknown."""

    paths: IntArray | None
    edges: IntArray | None
    soft: bool


@dataclass(frozen=True)
class Settings:
    knowledge: Knowledge | None
    pruning: PruneOptions
    seed: int


@dataclass(frozen=True)
class DirectOptions:
    kernel: bool
    n_ordered: int


@dataclass(frozen=True)
class IcaOptions:
    ordering: str
    max_iterations: int


@dataclass(frozen=True)
class SearchOptions:
    reversal_costs: bool


@dataclass(frozen=True)
class ForeignModel:
    """The core's ``InstantaneousModel``: a function from a table to its order and weights."""

    function: Callable[[FloatArray], tuple[list[int], FloatArray]]


@dataclass(frozen=True)
class VarOptions:
    lags: int
    criterion: str | None
    pruning: PruneOptions | None
    given_weights: FloatArray | None


@dataclass(frozen=True)
class Model:
    method: DirectOptions | IcaOptions | SearchOptions | ForeignModel
    settings: Settings
    var: VarOptions | None = None


@dataclass(frozen=True)
class FastIcaOptions:
    deflation: bool
    contrast: str
    alpha: float
    tolerance: float
    max_iterations: int

"""Checked options as the core takes them. Each class mirrors the C++ struct of its name.

They pickle, so a bootstrap can send them to other machines.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .._support.types import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class PruneOptions:
    """How to choose edges, given an order."""

    method: str | None
    lasso_power: float = 1.0
    alpha: float = 0.05
    correction: str | None = None
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Knowledge:
    """A claim is 1 for present, 0 for absent, and -1 for unknown."""

    #: Entry ``[i, j]`` speaks of a path from ``j`` to ``i``.
    paths: IntArray | None
    soft: bool
    #: By variable: its tier, or -1.
    tiers: tuple[int, ...] = ()
    closed_tiers: tuple[int, ...] = ()
    #: Sorted rows of an effect, a cause and a claim.
    listed_paths: IntArray | None = None
    listed_edges: IntArray | None = None
    #: The same for a series of m variables, where the cause is ``lag * m`` plus the variable.
    lagged_edges: IntArray | None = None
    randomized: tuple[int, ...] = ()


NO_KNOWLEDGE = Knowledge(None, False)


@dataclass(frozen=True, eq=False)
class Settings:
    """What every method takes."""

    knowledge: Knowledge | None
    pruning: PruneOptions
    seed: int


class Method:
    """The options of one way to find a graph. The bindings know each subclass by its name."""

    def calls_python(self) -> bool:
        """Whether it uses an object of the user's, which threads cannot share."""
        return False


@dataclass(frozen=True, eq=False)
class DirectOptions(Method):
    """DirectLiNGAM."""

    kernel: bool
    n_ordered: int
    standardize: bool = True


@dataclass(frozen=True, eq=False)
class IcaOptions(Method):
    """ICA-LiNGAM."""

    ordering: str
    max_iterations: int


@dataclass(frozen=True, eq=False)
class SearchOptions(Method):
    """The likelihood search."""

    reversal_costs: bool
    given: int = 0
    robust: bool | str = "auto"
    impute: bool = False
    confounded: bool = False
    #: None is "auto".
    min_share: float | None = None
    #: How many of the table's last columns are covariates.
    covariates: int = 0
    #: None is "auto".
    factors: int | None = None
    curves: bool = False
    kinds: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class KnownOptions(Method):
    """The graph is the edges that the knowledge requires."""


@dataclass(frozen=True, eq=False)
class ForeignModel(Method):
    """The core's ``InstantaneousModel``: a function from a table to its order and weights."""

    function: Callable[[FloatArray], tuple[list[int], FloatArray]]

    def calls_python(self) -> bool:
        return True


@dataclass(frozen=True, eq=False)
class MovingAverageOptions:
    """Makes a time series a VARMA."""

    lags: int
    most_iterations: int
    given_weights: FloatArray | None


@dataclass(frozen=True, eq=False)
class VarOptions:
    """Makes the tables time series. With no `pruning`, only instantaneous edges are pruned."""

    lags: int
    criterion: str | None
    pruning: PruneOptions | None
    given_weights: FloatArray | None
    moving_average: MovingAverageOptions | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """Any model as one value."""

    method: Method
    settings: Settings
    var: VarOptions | None = None


@dataclass(frozen=True, eq=False)
class FastIcaOptions:
    """FastICA on its own."""

    deflation: bool
    contrast: str
    alpha: float
    tolerance: float
    max_iterations: int

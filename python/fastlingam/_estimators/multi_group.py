"""One causal order from several groups."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

from .._input.model import Model
from .._saving.params import constructor_only
from .._support.public import public
from .._support.types import Progress, RandomState
from ..stats._results import TestResult, WaldResult
from .direct import direct_model
from .layouts.groups import ManyTables
from .parts.densities import Densities
from .parts.factors import Factors
from .parts.layout import Layout
from .parts.linear import LinearModel
from .parts.searching import Searching


@public
class MultiGroupLiNGAM(
    Searching,
    Factors,
    ManyTables,
    LinearModel[list[WaldResult], list[TestResult[float]]],
    Densities,
):
    """The likelihood search for several subjects or conditions that share a causal order.

    Each group has its own edges, weights and noise. The groups share their evidence: an edge needs
    less of it in one group the more of the others have that edge. The arguments are those of
    `LiNGAM`.
    """


@public
@constructor_only
@dataclass(eq=False, repr=False)
class MultiGroupDirectLiNGAM(ManyTables, LinearModel[list[WaldResult], list[TestResult[float]]]):
    """Tables from several subjects or conditions that share a causal order (Shimizu 2012).

    Each group has its own weights and noise, and counts in proportion to its rows. The arguments
    are those of `DirectLiNGAM`; ``measure="kernel", standardize=False`` is the paper's measure.
    """

    random_state: RandomState = None
    prior_knowledge: Any = None
    apply_prior_knowledge_softly: bool = False
    _: KW_ONLY
    measure: str = "pwling"
    pruning: str | None = "adaptive_lasso"
    n_ordered: int | None = None
    standardize: bool = True
    alpha: float = 0.05
    correction: str | None = None
    progress: Progress = False
    n_threads: int | None = None

    def _model(self, layout: Layout) -> Model:
        return direct_model(self, layout)

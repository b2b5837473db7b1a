"""Repetitive causal discovery."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import numpy as np

from ..._estimators.layouts.groups import ManyTables
from ..._estimators.layouts.table import OneTable
from ..._estimators.parts.estimator import Estimator
from ..._estimators.parts.layout import Layout
from ..._input.model import Method, Model
from ..._input.options import check_choice, check_count, check_flag, check_number
from ..._saving.params import constructor_only
from ..._support.public import public
from ..._support.types import Progress, RandomState
from .hidden import PublishedConfounding, max_f_correlation


@dataclass(frozen=True, eq=False)
class RcdOptions(Method):
    """As in the core."""

    most_regressors: int
    correlation_level: float
    independence_level: float
    normality_level: float
    hsic_regression: bool
    bandwidth: str
    most_f_correlation: float | None


@constructor_only
@dataclass(eq=False, repr=False)
class _Rcd(Estimator):
    max_explanatory_num: int = 2
    cor_alpha: float = 0.01
    ind_alpha: float = 0.01
    shapiro_alpha: float = 0.01
    MLHSICR: bool = False
    bw_method: str = "mdbs"
    independence: str = "hsic"
    ind_corr: float = 0.5
    _: KW_ONLY
    random_state: RandomState = None
    progress: Progress = False
    n_threads: int | None = None

    def _options(self) -> RcdOptions:
        return RcdOptions(
            check_count("max_explanatory_num", self.max_explanatory_num),
            check_number("cor_alpha", self.cor_alpha, 0, np.inf),
            check_number("ind_alpha", self.ind_alpha, 0, np.inf),
            check_number("shapiro_alpha", self.shapiro_alpha, 0, np.inf),
            check_flag("MLHSICR", self.MLHSICR),
            check_choice("bw_method", self.bw_method, ("mdbs", "scott", "silverman")),
            max_f_correlation(self.independence, self.ind_corr),
        )

    @property
    def ancestors_list_(self) -> list[set[int]]:
        """Each variable's ancestors, as the tests found them. An ancestor's own may be missing."""
        return [set(own) for own in self._fitted.ancestors or ()]


@public
class RCD(_Rcd, PublishedConfounding, OneTable):
    """Finds ancestors, and then edges and confounded pairs, by tests (Maeda and Shimizu 2020).

    `ConfoundedLiNGAM` makes far fewer errors.

    Args:
        max_explanatory_num: The most causes to try together.
        cor_alpha: The level of the tests of correlation.
        ind_alpha: The level of the tests of independence.
        shapiro_alpha: The level of the tests that a variable is not Gaussian.
        MLHSICR: Where a least-squares residual is dependent on its causes, try the weights that
            minimise HSIC too. It is much slower.
        bw_method: HSIC's kernel width: ``"mdbs"`` (the median distance), ``"scott"`` or
            ``"silverman"``.
        independence: ``"hsic"``, or ``"fcorr"`` for an F-correlation under `ind_corr`.
        ind_corr: That limit.
        random_state: The seed of the bootstrap.

    The other arguments are as in `DirectLiNGAM`.
    """

    def _model(self, layout: Layout) -> Model:
        return Model(self._options(), self._published_settings(layout))


@public
@constructor_only
@dataclass(eq=False, repr=False)
class MultiGroupRCD(_Rcd, ManyTables, PublishedConfounding):  # type: ignore[misc]
    """`RCD` for groups with one graph and their own weights. Each test combines all groups."""

    max_explanatory_num: int = 2
    cor_alpha: float = 0.01
    ind_alpha: float = 0.01
    shapiro_alpha: float = 0.01
    MLHSICR: bool = True
    bw_method: str = "mdbs"
    independence: str = "hsic"
    ind_corr: float = 0.5
    _: KW_ONLY
    random_state: RandomState = None
    progress: Progress = False
    n_threads: int | None = None

    def _model(self, layout: Layout) -> Model:
        return Model(self._options(), self._published_settings(layout))

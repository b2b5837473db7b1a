"""Causal discovery with LiNGAM. Everywhere, ``B[i, j]`` is the effect of ``j`` on ``i``."""

import importlib as _importlib
import os as _os
import typing as _typing

from ._core import __version__ as __version__
from ._saving.moved import forward_moved_modules as _forward_moved_modules
from ._support import public as _public
from .exceptions import AssumptionWarning as AssumptionWarning
from .exceptions import ConvergenceWarning as ConvergenceWarning
from .exceptions import LiNGAMWarning as LiNGAMWarning
from .exceptions import NotFittedError as NotFittedError

_SUBMODULES = ("datasets", "independence", "metrics", "stats", "utils")

if _typing.TYPE_CHECKING:
    from . import datasets as datasets
    from . import independence as independence
    from . import metrics as metrics
    from . import stats as stats
    from . import utils as utils
    from ._assignment import linear_sum_assignment as linear_sum_assignment
    from ._bootstrap.result import BootstrapEdge as BootstrapEdge
    from ._bootstrap.result import BootstrapResult as BootstrapResult
    from ._bootstrap.result import VARBootstrapResult as VARBootstrapResult
    from ._compat.causal_effect import CausalEffect as CausalEffect
    from ._compat.estimators.high_dim import HighDimDirectLiNGAM as HighDimDirectLiNGAM
    from ._compat.estimators.longitudinal import LongitudinalLiNGAM as LongitudinalLiNGAM
    from ._compat.estimators.parce import BottomUpParceLiNGAM as BottomUpParceLiNGAM
    from ._compat.estimators.rcd import RCD as RCD
    from ._compat.estimators.rcd import MultiGroupRCD as MultiGroupRCD
    from ._compat.estimators.resit import RESIT as RESIT
    from ._compat.estimators.results import (
        LongitudinalBootstrapResult as LongitudinalBootstrapResult,
    )
    from ._compat.estimators.results import VARMABootstrapResult as VARMABootstrapResult
    from ._compat.estimators.varma import VARMALiNGAM as VARMALiNGAM
    from ._config import show_config as show_config
    from ._effects.result import EffectEstimate as EffectEstimate
    from ._estimators.confounded import ConfoundedLiNGAM as ConfoundedLiNGAM
    from ._estimators.direct import DirectLiNGAM as DirectLiNGAM
    from ._estimators.fastica import FastICA as FastICA
    from ._estimators.ica import ICALiNGAM as ICALiNGAM
    from ._estimators.ica import StabilityResult as StabilityResult
    from ._estimators.known import KnownGraph as KnownGraph
    from ._estimators.lingam import LiNGAM as LiNGAM
    from ._estimators.multi_group import MultiGroupDirectLiNGAM as MultiGroupDirectLiNGAM
    from ._estimators.multi_group import MultiGroupLiNGAM as MultiGroupLiNGAM
    from ._estimators.var import VARLiNGAM as VARLiNGAM
    from ._graph.fitted import Edge as Edge
    from ._input.prior import PriorKnowledge as PriorKnowledge
    from ._ranking import EdgeRanking as EdgeRanking
    from ._ranking import rank_edges as rank_edges
    from ._saving.storable import load as load
    from .stats._diagnostics import Finding as Finding
else:
    __all__ = sorted(["__version__", *_SUBMODULES, *_public.HOMES])

    def _of_lingam(name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._compat.names import submodule_or_refusal

        return submodule_or_refusal(name)

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f"{__name__}.{name}")
        if name not in _public.HOMES:
            return _of_lingam(name)
        globals()[name] = _public.public_member(name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


_forward_moved_modules()
# Python finds the submodules of the lingam package there, as if they lay here.
__path__.append(_os.path.join(_os.path.dirname(__file__), "_compat", "modules"))

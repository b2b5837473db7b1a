"""Causal discovery with LiNGAM. Everywhere, ``B[i, j]`` is the effect of ``j`` on ``i``."""

import importlib as _importlib
import os as _os
import typing as _typing

from ._core import __version__
from ._saving.moved import forward_moved_modules as _forward_moved_modules
from .exceptions import AssumptionWarning, ConvergenceWarning, LiNGAMWarning, NotFittedError

__all__ = [
    "RCD",
    "RESIT",
    "AssumptionWarning",
    "BootstrapEdge",
    "BootstrapResult",
    "BottomUpParceLiNGAM",
    "CausalEffect",
    "ConfoundedLiNGAM",
    "ConvergenceWarning",
    "DirectLiNGAM",
    "Edge",
    "FastICA",
    "Finding",
    "HighDimDirectLiNGAM",
    "ICALiNGAM",
    "KnownGraph",
    "LiNGAM",
    "LiNGAMWarning",
    "LongitudinalBootstrapResult",
    "LongitudinalLiNGAM",
    "MultiGroupDirectLiNGAM",
    "MultiGroupLiNGAM",
    "MultiGroupRCD",
    "NotFittedError",
    "PriorKnowledge",
    "StabilityResult",
    "VARBootstrapResult",
    "VARLiNGAM",
    "VARMABootstrapResult",
    "VARMALiNGAM",
    "__version__",
    "datasets",
    "independence",
    "linear_sum_assignment",
    "load",
    "metrics",
    "show_config",
    "stats",
    "utils",
]

# Each is imported on first use, so that a program pays only for the estimators that it needs.
_SUBMODULES = ("datasets", "independence", "metrics", "stats", "utils")
_HOMES = {
    "BootstrapEdge": "_bootstrap.result",
    "BootstrapResult": "_bootstrap.result",
    "BottomUpParceLiNGAM": "_estimators.parce",
    "CausalEffect": "_compat.causal_effect",
    "ConfoundedLiNGAM": "_estimators.confounded",
    "DirectLiNGAM": "_estimators.direct",
    "Edge": "_graph.fitted",
    "FastICA": "_estimators.fastica",
    "Finding": "stats._diagnostics",
    "HighDimDirectLiNGAM": "_estimators.high_dim",
    "ICALiNGAM": "_estimators.ica",
    "KnownGraph": "_estimators.known",
    "LiNGAM": "_estimators.lingam",
    "LongitudinalBootstrapResult": "_bootstrap.timed",
    "LongitudinalLiNGAM": "_estimators.longitudinal",
    "MultiGroupDirectLiNGAM": "_estimators.multi_group",
    "MultiGroupLiNGAM": "_estimators.multi_group",
    "MultiGroupRCD": "_estimators.rcd",
    "PriorKnowledge": "_input.prior",
    "RCD": "_estimators.rcd",
    "RESIT": "_estimators.resit",
    "StabilityResult": "_estimators.ica",
    "VARBootstrapResult": "_bootstrap.result",
    "VARLiNGAM": "_estimators.var",
    "VARMABootstrapResult": "_bootstrap.timed",
    "VARMALiNGAM": "_estimators.varma",
    "linear_sum_assignment": "_assignment",
    "load": "_saving.storable",
    "show_config": "_config",
}

if _typing.TYPE_CHECKING:
    from . import datasets, independence, metrics, stats, utils
    from ._assignment import linear_sum_assignment
    from ._bootstrap.result import BootstrapEdge, BootstrapResult, VARBootstrapResult
    from ._bootstrap.timed import LongitudinalBootstrapResult, VARMABootstrapResult
    from ._compat.causal_effect import CausalEffect
    from ._config import show_config
    from ._estimators.confounded import ConfoundedLiNGAM
    from ._estimators.direct import DirectLiNGAM
    from ._estimators.fastica import FastICA
    from ._estimators.high_dim import HighDimDirectLiNGAM
    from ._estimators.ica import ICALiNGAM, StabilityResult
    from ._estimators.known import KnownGraph
    from ._estimators.lingam import LiNGAM
    from ._estimators.longitudinal import LongitudinalLiNGAM
    from ._estimators.multi_group import MultiGroupDirectLiNGAM, MultiGroupLiNGAM
    from ._estimators.parce import BottomUpParceLiNGAM
    from ._estimators.rcd import RCD, MultiGroupRCD
    from ._estimators.resit import RESIT
    from ._estimators.var import VARLiNGAM
    from ._estimators.varma import VARMALiNGAM
    from ._graph.fitted import Edge
    from ._input.prior import PriorKnowledge
    from ._saving.storable import load
    from .stats._diagnostics import Finding
else:

    def _of_lingam(name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._compat.names import submodule_or_refusal

        return submodule_or_refusal(name)

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f"{__name__}.{name}")
        if name not in _HOMES:
            return _of_lingam(name)
        globals()[name] = getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


_forward_moved_modules()
# Python finds the submodules of the lingam package there, as if they lay here.
__path__.append(_os.path.join(_os.path.dirname(__file__), "_compat", "modules"))

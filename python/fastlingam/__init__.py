"""Causal discovery with LiNGAM. Everywhere, ``B[i, j]`` is the effect of ``j`` on ``i``."""

import importlib as _importlib
import typing as _typing

from ._core import __version__
from ._saving.moved import forward_moved_modules as _forward_moved_modules
from .exceptions import AssumptionWarning, ConvergenceWarning, LiNGAMWarning, NotFittedError

__all__ = [
    "RCD",
    "AssumptionWarning",
    "BootstrapEdge",
    "BootstrapResult",
    "BottomUpParceLiNGAM",
    "ConfoundedLiNGAM",
    "ConvergenceWarning",
    "DirectLiNGAM",
    "Edge",
    "FastICA",
    "Finding",
    "ICALiNGAM",
    "KnownGraph",
    "LiNGAM",
    "LiNGAMWarning",
    "MultiGroupDirectLiNGAM",
    "MultiGroupLiNGAM",
    "MultiGroupRCD",
    "NotFittedError",
    "PriorKnowledge",
    "StabilityResult",
    "VARBootstrapResult",
    "VARLiNGAM",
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
    "ConfoundedLiNGAM": "_estimators.confounded",
    "DirectLiNGAM": "_estimators.direct",
    "Edge": "_graph.fitted",
    "FastICA": "_estimators.fastica",
    "Finding": "stats._diagnostics",
    "ICALiNGAM": "_estimators.ica",
    "KnownGraph": "_estimators.known",
    "LiNGAM": "_estimators.lingam",
    "MultiGroupDirectLiNGAM": "_estimators.multi_group",
    "MultiGroupLiNGAM": "_estimators.multi_group",
    "MultiGroupRCD": "_estimators.rcd",
    "PriorKnowledge": "_input.prior",
    "RCD": "_estimators.rcd",
    "StabilityResult": "_estimators.ica",
    "VARBootstrapResult": "_bootstrap.result",
    "VARLiNGAM": "_estimators.var",
    "linear_sum_assignment": "_assignment",
    "load": "_saving.storable",
    "show_config": "_config",
}

if _typing.TYPE_CHECKING:
    from . import datasets, independence, metrics, stats, utils
    from ._assignment import linear_sum_assignment
    from ._bootstrap.result import BootstrapEdge, BootstrapResult, VARBootstrapResult
    from ._config import show_config
    from ._estimators.confounded import ConfoundedLiNGAM
    from ._estimators.direct import DirectLiNGAM
    from ._estimators.fastica import FastICA
    from ._estimators.ica import ICALiNGAM, StabilityResult
    from ._estimators.known import KnownGraph
    from ._estimators.lingam import LiNGAM
    from ._estimators.multi_group import MultiGroupDirectLiNGAM, MultiGroupLiNGAM
    from ._estimators.parce import BottomUpParceLiNGAM
    from ._estimators.rcd import RCD, MultiGroupRCD
    from ._estimators.var import VARLiNGAM
    from ._graph.fitted import Edge
    from ._input.prior import PriorKnowledge
    from ._saving.storable import load
    from .stats._diagnostics import Finding
else:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f"{__name__}.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


_forward_moved_modules()

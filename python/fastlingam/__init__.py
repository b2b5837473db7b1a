"""Causal discovery with LiNGAM. Everywhere, ``B[i, j]`` is the effect of ``j`` on ``i``."""

import importlib as _importlib
import typing as _typing

from . import independence, stats
from ._assignment import linear_sum_assignment
from ._bootstrap.result import BootstrapEdge, BootstrapResult, VARBootstrapResult
from ._config import show_config
from ._core import __version__
from ._estimators.direct import DirectLiNGAM
from ._estimators.fastica import FastICA
from ._estimators.ica import ICALiNGAM, StabilityResult
from ._estimators.lingam import LiNGAM
from ._estimators.multi_group import MultiGroupDirectLiNGAM
from ._estimators.var import VARLiNGAM
from ._graph.fitted import Edge
from ._input.prior import PriorKnowledge
from ._saving.moved import forward_moved_modules as _forward_moved_modules
from ._saving.storable import load
from .exceptions import AssumptionWarning, ConvergenceWarning, LiNGAMWarning, NotFittedError
from .stats._diagnostics import Finding

__all__ = [
    "AssumptionWarning",
    "BootstrapEdge",
    "BootstrapResult",
    "ConvergenceWarning",
    "DirectLiNGAM",
    "Edge",
    "FastICA",
    "Finding",
    "ICALiNGAM",
    "LiNGAM",
    "LiNGAMWarning",
    "MultiGroupDirectLiNGAM",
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

# Pickles name a class or function by its module. The public name is the one that will never move.
for _name in __all__:
    if callable(globals().get(_name)):
        globals()[_name].__module__ = __name__
_forward_moved_modules()

if _typing.TYPE_CHECKING:
    from . import datasets, metrics, utils
else:

    def __getattr__(name: str) -> object:
        """Modules that no fit needs are imported on first use."""
        if name in ("datasets", "metrics", "utils"):
            return _importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

"""Causal discovery with LiNGAM. Everywhere, ``B[i, j]`` is the effect of ``j`` on ``i``."""

import importlib as _importlib
import typing as _typing

from . import independence, stats
from ._assignment import linear_sum_assignment
from ._bootstrap.result import BootstrapEdge, BootstrapResult, VARBootstrapResult
from ._config import show_config
from ._core import __version__
from ._diagnostics import Finding
from ._direct import DirectLiNGAM
from ._fastica import FastICA
from ._fitted import Edge
from ._ica import ICALiNGAM, StabilityResult
from ._lingam import LiNGAM
from ._multi_group import MultiGroupDirectLiNGAM
from ._prior import PriorKnowledge
from ._storage import load
from ._var import VARLiNGAM
from .exceptions import AssumptionWarning, ConvergenceWarning, LiNGAMWarning, NotFittedError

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

# Pickles name a class by its module. The public name is the one that will never move.
for _name in __all__:
    if isinstance(globals().get(_name), type):
        globals()[_name].__module__ = __name__

if _typing.TYPE_CHECKING:
    from . import datasets, metrics, utils
else:

    def __getattr__(name: str) -> object:
        """Modules that no fit needs are imported on first use."""
        if name in ("datasets", "metrics", "utils"):
            return _importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

"""Causal discovery with LiNGAM. Everywhere, ``B[i, j]`` is the effect of ``j`` on ``i``."""

from . import datasets, independence, metrics, stats
from ._assignment import linear_sum_assignment
from ._bootstrap.result import BootstrapEdge, BootstrapResult, VARBootstrapResult
from ._config import show_config
from ._core import __version__
from ._direct import DirectLiNGAM
from ._fastica import FastICA
from ._fitted import Edge
from ._ica import ICALiNGAM, StabilityResult
from ._multi_group import MultiGroupDirectLiNGAM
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
    "ICALiNGAM",
    "LiNGAMWarning",
    "MultiGroupDirectLiNGAM",
    "NotFittedError",
    "StabilityResult",
    "VARBootstrapResult",
    "VARLiNGAM",
    "__version__",
    "datasets",
    "independence",
    "linear_sum_assignment",
    "metrics",
    "show_config",
    "stats",
]

"""Causal discovery with LiNGAM. Everywhere, ``B[i, j]`` is the effect of ``j`` on ``i``."""

from . import datasets, metrics
from ._config import show_config
from ._core import __version__
from ._direct import DirectLiNGAM
from ._fitted import Edge
from .exceptions import AssumptionWarning, ConvergenceWarning, LiNGAMWarning, NotFittedError

__all__ = [
    "AssumptionWarning",
    "ConvergenceWarning",
    "DirectLiNGAM",
    "Edge",
    "LiNGAMWarning",
    "NotFittedError",
    "__version__",
    "datasets",
    "metrics",
    "show_config",
]

"""The package's public names, and where each is defined."""

from importlib import import_module
from typing import Any, TypeVar

T = TypeVar("T")

#: The classes that a saved file may name.
SAVED_CLASSES = {
    "ConfoundedLiNGAM": "_estimators.confounded",
    "DirectLiNGAM": "_estimators.direct",
    "FastICA": "_estimators.fastica",
    "ICALiNGAM": "_estimators.ica",
    "KnownGraph": "_estimators.known",
    "LiNGAM": "_estimators.lingam",
    "MultiGroupDirectLiNGAM": "_estimators.multi_group",
    "MultiGroupLiNGAM": "_estimators.multi_group",
    "VARLiNGAM": "_estimators.var",
    "BootstrapResult": "_bootstrap.result",
    "VARBootstrapResult": "_bootstrap.result",
    "BottomUpParceLiNGAM": "_compat.estimators.parce",
    "HighDimDirectLiNGAM": "_compat.estimators.high_dim",
    "LongitudinalBootstrapResult": "_compat.estimators.results",
    "LongitudinalLiNGAM": "_compat.estimators.longitudinal",
    "MultiGroupRCD": "_compat.estimators.rcd",
    "RCD": "_compat.estimators.rcd",
    "RESIT": "_compat.estimators.resit",
    "VARMABootstrapResult": "_compat.estimators.results",
    "VARMALiNGAM": "_compat.estimators.varma",
}
HOMES = SAVED_CLASSES | {
    "AssumptionWarning": "exceptions",
    "BootstrapEdge": "_bootstrap.result",
    "CausalEffect": "_compat.causal_effect",
    "ConvergenceWarning": "exceptions",
    "Edge": "_graph.fitted",
    "EdgeRanking": "_ranking",
    "EffectEstimate": "_effects.result",
    "Finding": "stats._diagnostics",
    "LiNGAMWarning": "exceptions",
    "NotFittedError": "exceptions",
    "PriorKnowledge": "_input.prior",
    "StabilityResult": "_estimators.ica",
    "linear_sum_assignment": "_assignment",
    "load": "_saving.storable",
    "rank_edges": "_ranking",
    "show_config": "_config",
}


def public(member: T) -> T:
    """Pickles name a class or function by its module. The public name never moves."""
    member.__module__ = "fastlingam"
    return member


def public_member(name: str) -> Any:
    """It is imported on first use, so that a program pays only for what it needs."""
    return getattr(import_module(f"fastlingam.{HOMES[name]}"), name)

"""The public names of the lingam package that are submodules here, or absent."""

from __future__ import annotations

import importlib.util
import sys
from types import FrameType

#: Each absent name, with the nearest thing that there is.
ABSENT = {
    "ABICLiNGAM": "ConfoundedLiNGAM",
    "CAMUV": "LiNGAM(curves=True) for curved effects, or ConfoundedLiNGAM for hidden causes",
    "CausalBasedSimulator": "KnownGraph, with its sample and intervene",
    "GroupDirectLiNGAM": "LiNGAM, with tiers in its PriorKnowledge",
    "GroupLiNGAM": "ConfoundedLiNGAM",
    "LEWIS": "LiNGAM, with its intervene and contributions",
    "LiM": 'LiNGAM(kinds="auto")',
    "LiNA": "ConfoundedLiNGAM",
    "LongitudinalRESIT": "LongitudinalLiNGAM, or RESIT with tiers",
    "MDLiNA": "MultiGroupRCD",
    "MultiGroupCAMUV": "MultiGroupRCD",
    "MultiGroupRESIT": "RESIT, or MultiGroupLiNGAM",
    "experimental": "datasets.make_lingam, or LiNGAM with its sample",
    "mLiNGAM": 'LiNGAM(missing="impute")',
}
ABSENT_FROM_UTILS = {
    "MGGD": "datasets.make_lingam",
    "MGGDEstimator": "LiNGAM, with its score",
    "bic_select_logistic_l1": "utils.predict_adaptive_lasso",
    "get_cuda_version": "show_config",
    "likelihood_i": "KnownGraph, with its score_samples",
    "log_p_super_gaussian": "KnownGraph, with its score_samples",
    "variance_i": "KnownGraph, with its noise_variance_",
    "visualize_nonlinear_causal_effect": "LiNGAM(curves=True), with its curve and report",
}


def absence(name: str) -> str:
    nearest = (ABSENT | ABSENT_FROM_UTILS)[name]
    return f"{name} is in the lingam package, but not in fastlingam; the nearest is {nearest}"


def refusal(module: str, name: str, absent: dict[str, str]) -> Exception:
    """For a module's ``__getattr__``."""
    if name not in absent:
        return AttributeError(f"module {module!r} has no attribute {name!r}")
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_globals.get("__name__", "").startswith("fastlingam"):
        frame = frame.f_back
    # "from .. import" would put its own words in place of an AttributeError's.
    is_import = frame is not None and frame.f_code.co_name == "_handle_fromlist"
    return (ImportError if is_import else AttributeError)(absence(name))


def submodule_or_refusal(name: str) -> object:
    if (
        name in ABSENT
        or not name.isidentifier()
        or not importlib.util.find_spec(f"fastlingam.{name}")
    ):
        raise refusal("fastlingam", name, ABSENT)
    try:
        return importlib.import_module(f"fastlingam.{name}")
    except ImportError as error:
        raise AttributeError(str(error)) from error

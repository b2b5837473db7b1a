"""Private modules that old pickles name, and where their members are found today."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType

# A shared base class is named only as the owner of a pickled method, so a subclass stands in.
_MOVED = {
    "_base": {"Base": ":DirectLiNGAM"},
    "_estimator": {"Estimator": ":DirectLiNGAM"},
    "_fastica": {"FastICA": ":FastICA"},
    "_ica": {"ICALiNGAM": ":ICALiNGAM"},
    "_inference": {"Inference": ":DirectLiNGAM"},
    "_multi_group": {"MultiGroupDirectLiNGAM": ":MultiGroupDirectLiNGAM"},
    "_params": {"Parameterized": ":DirectLiNGAM"},
    "_single_table": {"SingleTableEstimator": ":DirectLiNGAM"},
    "_storage": {"Storable": ":DirectLiNGAM", "load": ":load"},
    "_summary": {"Summary": ".report._summary:Summary"},
    "_var": {"VARLiNGAM": ":VARLiNGAM"},
    "_bootstrap.timed": {
        "LongitudinalBootstrapResult": ":LongitudinalBootstrapResult",
        "VARMABootstrapResult": ":VARMABootstrapResult",
    },
    "_estimators.base": {"Estimator": ":DirectLiNGAM"},
    "_estimators.densities": {"Densities": ":LiNGAM"},
    "_estimators.hidden": {"Confounding": ":RCD", "OneConfoundedGraph": ":RCD"},
    "_estimators.high_dim": {"HighDimDirectLiNGAM": ":HighDimDirectLiNGAM"},
    "_estimators.linear": dict.fromkeys(
        ("LinearEquations", "LinearTests", "LinearWeights"), ":DirectLiNGAM"
    ),
    "_estimators.longitudinal": {"LongitudinalLiNGAM": ":LongitudinalLiNGAM"},
    "_estimators.many_tables": {"ManyTables": ":MultiGroupDirectLiNGAM"},
    "_estimators.one_table": {"OneTable": ":DirectLiNGAM"},
    "_estimators.outputs": {"Outputs": ":DirectLiNGAM"},
    "_estimators.parce": {"BottomUpParceLiNGAM": ":BottomUpParceLiNGAM"},
    "_estimators.questions": {"Questions": ":DirectLiNGAM"},
    "_estimators.rcd": {"MultiGroupRCD": ":MultiGroupRCD", "_Rcd": ":RCD"},
    "_estimators.resit": {"RESIT": ":RESIT"},
    "_estimators.searching": {"Searching": ":LiNGAM"},
    "_estimators.series": {"TimeSeries": ":VARLiNGAM"},
    "_estimators.varma": {"VARMALiNGAM": ":VARMALiNGAM"},
}


class _Forwarder(ModuleType):
    def __getattr__(self, name: str) -> object:
        homes = _MOVED[self.__name__.removeprefix("fastlingam.")]
        if name not in homes:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        module, member = homes[name].split(":")
        return getattr(import_module(f"fastlingam{module}"), member)


def forward_moved_modules() -> None:
    """Importing a submodule imports the package first, and then finds these."""
    for old in _MOVED:
        sys.modules[f"fastlingam.{old}"] = _Forwarder(f"fastlingam.{old}")

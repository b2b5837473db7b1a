"""Private modules that old pickles name, and where their members are found today."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType

# A shared base class is named only as the owner of a pickled method, so any estimator stands in.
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

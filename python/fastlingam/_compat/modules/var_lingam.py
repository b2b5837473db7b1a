"""Stands for ``lingam.var_lingam``."""

from fastlingam import VARBootstrapResult, VARLiNGAM

__all__ = ["VARBootstrapResult", "VARLiNGAM"]

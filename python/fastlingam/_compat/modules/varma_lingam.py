"""Stands for ``lingam.varma_lingam``."""

from fastlingam import VARMABootstrapResult, VARMALiNGAM

__all__ = ["VARMABootstrapResult", "VARMALiNGAM"]

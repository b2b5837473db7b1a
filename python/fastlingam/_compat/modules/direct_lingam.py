"""Stands for ``lingam.direct_lingam``."""

from fastlingam import DirectLiNGAM

__all__ = ["DirectLiNGAM"]

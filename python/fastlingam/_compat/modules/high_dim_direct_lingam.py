"""Stands for ``lingam.high_dim_direct_lingam``."""

from fastlingam import HighDimDirectLiNGAM

__all__ = ["HighDimDirectLiNGAM"]

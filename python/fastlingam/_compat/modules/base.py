"""Stands for ``lingam.base``."""

from fastlingam._compat.bases import _BaseLiNGAM

__all__ = ["_BaseLiNGAM"]

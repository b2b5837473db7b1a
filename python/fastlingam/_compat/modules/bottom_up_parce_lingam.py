"""Stands for ``lingam.bottom_up_parce_lingam``."""

from fastlingam import BottomUpParceLiNGAM

__all__ = ["BottomUpParceLiNGAM"]

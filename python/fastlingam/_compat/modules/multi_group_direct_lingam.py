"""Stands for ``lingam.multi_group_direct_lingam``."""

from fastlingam import MultiGroupDirectLiNGAM

__all__ = ["MultiGroupDirectLiNGAM"]

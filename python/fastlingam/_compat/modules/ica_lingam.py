"""Stands for ``lingam.ica_lingam``."""

from fastlingam import ICALiNGAM

__all__ = ["ICALiNGAM"]

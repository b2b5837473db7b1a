"""Stands for ``lingam.longitudinal_lingam``."""

from fastlingam import LongitudinalBootstrapResult, LongitudinalLiNGAM

__all__ = ["LongitudinalBootstrapResult", "LongitudinalLiNGAM"]

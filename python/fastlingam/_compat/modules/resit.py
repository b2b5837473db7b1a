"""Stands for ``lingam.resit``."""

from fastlingam import RESIT

__all__ = ["RESIT"]

"""Stands for ``lingam.rcd``."""

from fastlingam import RCD

__all__ = ["RCD"]

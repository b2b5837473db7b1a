"""Stands for ``lingam.bootstrap``."""

from fastlingam import BootstrapResult
from fastlingam._compat.bases import BootstrapMixin

__all__ = ["BootstrapMixin", "BootstrapResult"]

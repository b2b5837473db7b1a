"""Stands for ``lingam.multi_group_rcd``."""

from fastlingam import MultiGroupRCD

__all__ = ["MultiGroupRCD"]

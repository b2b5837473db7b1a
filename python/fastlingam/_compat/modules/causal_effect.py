"""Stands for ``lingam.causal_effect``."""

from fastlingam import CausalEffect

__all__ = ["CausalEffect"]

"""Stands for ``lingam.tools``."""

from fastlingam._compat.imputation import (
    BaseMultiGroupCDModel,
    BaseMultipleImputation,
    bootstrap_with_imputation,
)

__all__ = ["BaseMultiGroupCDModel", "BaseMultipleImputation", "bootstrap_with_imputation"]

"""Stands for ``lingam.hsic``."""

from fastlingam._compat.kernels import (
    get_gram_matrix,
    get_kernel_width,
    hsic_test_gamma,
    hsic_teststat,
)

__all__ = ["get_gram_matrix", "get_kernel_width", "hsic_test_gamma", "hsic_teststat"]

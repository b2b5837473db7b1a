import numpy as np
from scipy.stats import gamma

from reference.direct import residual, standardize


def gaussian_kernel(x, width):
    return np.exp(-(np.subtract.outer(x, x) ** 2) / (2 * width**2))


def centred(K):
    return K - K.mean(axis=0) - K.mean(axis=1)[:, None] + K.mean()


def kgv(x, y):
    n = len(x)
    width, kappa = (1, 0.02) if n <= 1000 else (0.5, 0.002)
    Kx, Ky = (centred(gaussian_kernel(standardize(v), width)) for v in (x, y))
    Rx, Ry = (np.linalg.solve(K + n * kappa / 2 * np.eye(n), K) for K in (Kx, Ky))
    coupling = Rx @ Ry
    return -0.5 * np.linalg.slogdet(np.eye(n) - coupling @ coupling.T)[1]


def kernel_harm(x, y):
    return kgv(x, residual(y, x))


def hsic(x, y):
    """The statistic and the p-value."""
    n = len(x)
    off_diagonal = ~np.eye(n, dtype=bool)

    def kernel(v):
        squares = np.subtract.outer(v[:100], v[:100]) ** 2
        return gaussian_kernel(v, np.sqrt(np.median(squares[squares > 0]) / 2))

    K, L = kernel(x), kernel(y)
    product = centred(K) * centred(L)
    mean = (1 - K[off_diagonal].mean()) * (1 - L[off_diagonal].mean()) / n
    factor = 2 * (n - 4) * (n - 5) / (n * (n - 1) * (n - 2) * (n - 3))
    variance = factor * (product[off_diagonal] ** 2).mean()
    statistic = product.sum() / n
    return statistic, gamma.sf(statistic, mean**2 / variance, scale=n * variance / mean)

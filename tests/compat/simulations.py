"""Data for the estimators that the package's own simulators do not serve."""

import numpy as np

import fastlingam as fl


def varma(size, rows, seed, clarity=0):
    """A series of order (1, 1), and its two stacks of weights.

    The weights can be told only as far as the two parts do not cancel: the least singular value of
    the response after one step must be at least `clarity`.
    """
    rng = np.random.default_rng(seed)
    now = fl.datasets.make_lingam(size, 2, density=0.4, weight_range=(0.3, 0.8), random_state=seed)
    mixing = np.linalg.inv(np.eye(size) - now.adjacency_matrix)

    def stable(plain):
        weights = rng.uniform(0.3, 0.6, (size, size)) * rng.choice([-1, 1], (size, size))
        weights *= rng.permuted(np.eye(size), axis=0) + (rng.random((size, size)) < 0.1) > 0
        return weights * min(1, 0.8 / max(1e-9, np.abs(np.linalg.eigvals(plain(weights))).max()))

    psi, omega = stable(lambda own: mixing @ own), stable(lambda own: own)
    while np.linalg.svd(psi @ mixing + omega)[1].min() < clarity:
        omega = stable(lambda own: own)
    noise, X = rng.uniform(-1, 1, (rows + 100, size)), np.zeros((rows + 100, size))
    for t in range(1, len(X)):
        X[t] = mixing @ (psi @ X[t - 1] + noise[t] + omega @ noise[t - 1])
    return X[100:], np.array([now.adjacency_matrix, psi]), omega[None]


def panel(size, rows, times, seed, lags=1):
    """The tables, and the weights by time and lag."""
    rng = np.random.default_rng(seed)
    tables, weights = [], np.zeros((times, lags + 1, size, size))
    for t in range(times):
        sim = fl.datasets.make_lingam(size, 2, random_state=100 * seed + t)
        inputs = rng.uniform(size=(rows, size))
        weights[t, 0] = sim.adjacency_matrix
        for lag in range(1, min(t, lags) + 1):
            weights[t, lag] = rng.uniform(0.3, 0.6, (size, size)) * (rng.random((size, size)) < 0.2)
            inputs += tables[t - lag] @ weights[t, lag].T
        tables.append(inputs @ np.linalg.inv(np.eye(size) - weights[t, 0]).T)
    return tables, weights


def curved(rows, seed):
    """0 causes 1, which causes 2, and 3 stands apart."""
    a, b, c, d = np.random.default_rng(seed).uniform(-1, 1, (4, rows))
    second = 3 * a**2 + 0.4 * b
    return np.column_stack([a, second, np.sin(2 * second) + 0.3 * c, d])

"""Each function takes data whose columns are already in causal order."""

from itertools import combinations

import numpy as np
from scipy.stats import chi2

from reference.direct import least_squares, standardize


def residual_on(X, target, parents):
    return least_squares(X[:, target], X[:, parents])[2]


def omitted_edges(edges):
    return [(i, j) for i in range(len(edges)) for j in range(i) if not edges[i, j]]


def t2(X, edges):
    Z = np.column_stack(
        [residual_on(X, i, edges[i]) * residual_on(X, j, edges[i]) for i, j in omitted_edges(edges)]
    )
    return Z.sum(axis=0) @ np.linalg.solve(Z.T @ Z, Z.sum(axis=0))


def t3(X, edges):
    total = 0
    for i, parents in enumerate(edges):
        ratio = residual_on(X, i, parents).var() / residual_on(X, i, list(range(i))).var()
        total += (len(X) - 2 - parents.sum() - (i - parents.sum()) / 2) * np.log(ratio)
    return total


def algorithm_d(X, wald, statistic, alpha=0.05):
    edges = np.tri(X.shape[1], k=-1, dtype=bool)
    critical = chi2.isf(alpha, 1)
    total = df = 0
    for value, i, j in sorted((wald[i, j], i, j) for i, j in np.argwhere(edges)):
        if value < critical:
            edges[i, j] = False
            trial = statistic(X, edges)
            if trial - total < critical and trial < chi2.isf(alpha, df + 1):
                total, df = trial, df + 1
            else:
                edges[i, j] = True
    return edges


def ica_wald(X, weights):
    W = np.eye(len(weights)) - weights
    W /= (X @ W.T).std(axis=0)[:, None]
    y = (X - X.mean(axis=0)) @ W.T
    g = np.tanh(y)
    mu = (y * g).mean(axis=0)
    tau = np.abs(mu - (1 - g**2).mean(axis=0))
    gamma = g.var(axis=0) - mu**2
    K = (gamma[:, None] + gamma + tau**2) / (tau[:, None] + tau) ** 2
    np.fill_diagonal(K, ((y**4).mean(axis=0) - 1) / 4)
    return len(X) * W**2 / (K @ W**2)


def moment_statistic(X, full):
    X = standardize(X)
    z = np.linalg.solve(np.linalg.cholesky(X.T @ X / len(X)), X.T)
    u3, u4, u5, u6 = ((z**k).mean(axis=1) for k in (3, 4, 5, 6))
    blocks = []
    for i, j in combinations(range(len(z)), 2):
        v12, v23 = (u5[i] - u3[i] - u3[i] * u4[i]) * u3[j], u3[i] * (u5[j] - 4 * u3[j])
        V = [
            [u6[i] - u4[i] ** 2 - u3[i] ** 2, v12, 0],
            [v12, (u4[i] - 1) * (u4[j] - 1), v23],
            [0, v23, u6[j] - 6 * u4[j] + 9 - u3[j] ** 2],
        ]
        blocks.append(([z[i] ** 3 * z[j], (z[i] * z[j]) ** 2 - 1, z[i] * z[j] ** 3], V))
    for triple in map(list, combinations(range(len(z)), 3)) if full else ():
        V = np.outer(u3[triple], u3[triple])
        np.fill_diagonal(V, u4[triple] - 1)
        blocks.append((z[triple] * z[triple].prod(axis=0), V))
    for quadruple in map(list, combinations(range(len(z)), 4)) if full else ():
        blocks.append(([z[quadruple].prod(axis=0)], [[1]]))
    means = [(np.mean(products, axis=1), V) for products, V in blocks]
    return len(X) * sum(d @ np.linalg.solve(V, d) for d, V in means)

"""The ranking of pairs, with whole matrices and an eigendecomposition."""

import numpy as np
from scipy.stats import norm, rankdata, zscore


def ranking_scores(X, regulators=None, design=None):
    """Entry [effect, cause], and 0 for a pair that is not ranked."""
    rows, size = X.shape
    tamed = zscore(X) + zscore(norm.ppf((rankdata(X, axis=0) - 0.5) / rows))
    if design is not None:
        design = np.column_stack([np.ones(rows), design])
        tamed -= design @ np.linalg.pinv(design) @ tamed
    values, vectors = np.linalg.eigh(np.corrcoef(tamed, rowvar=False))
    damped = vectors * (values / (values + 5)) @ vectors.T
    likeness = damped**2 / np.outer(np.diag(damped), np.diag(damped))
    np.fill_diagonal(likeness, 0)
    is_cause = np.isin(np.arange(size), range(size) if regulators is None else regulators)
    counted = is_cause if is_cause.sum() >= 3 else slice(None)
    shares = likeness / likeness[:, counted].mean(axis=1, keepdims=True)
    least = np.sort(likeness, axis=1)[:, -min(20, size - 1), None]
    weights = np.eye(size) + np.where(likeness >= least, likeness, 0)
    scores = weights @ shares / weights.sum(axis=1, keepdims=True)
    np.fill_diagonal(scores, 0)
    return scores * (scores.mean(axis=0) if regulators is None else is_cause)

"""The scores of categories and curves, written plainly."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize
from scipy.special import logsumexp

KNOTS = [0.5, 0.25, 0.75, 0.125, 0.875]


def spline_basis(x, size):
    """Natural cubic splines through unit values at the knots, straight beyond the outer ones."""
    knots = np.sort(np.quantile(x, [0.01, 0.99, *KNOTS[: size - 1]]))
    spline = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    inside = np.clip(x, knots[0], knots[-1])
    return (spline(inside) + (x - inside)[:, None] * spline(inside, 1))[:, 1:]


def indicators(x):
    return (x[:, None] == np.unique(x)[1:]).astype(float)


def whitened(columns):
    centred = columns - columns.mean(axis=0)
    return np.linalg.qr(centred)[0] * np.sqrt(len(columns))


def residual(effect, causes):
    design = np.column_stack([np.ones(len(effect)), *causes])
    return effect - design @ np.linalg.lstsq(design, effect, rcond=None)[0]


def gaussian_cost(effect, causes):
    left = residual(whitened(effect), causes)
    return len(left) / 2 * np.linalg.slogdet(left.T @ left / len(left))[1]


def odds_cost(values, coding, causes):
    """By a general optimiser. `coding` has the effect's own columns."""
    _, first, classes = np.unique(values, return_index=True, return_inverse=True)
    codes, design = whitened(coding)[first], np.hstack([whitened(own) for own in causes])

    def cost(parameters):
        intercepts, weights = np.split(parameters, [len(codes)])
        logits = intercepts + design @ weights.reshape(design.shape[1], -1) @ codes.T
        seen = logits[np.arange(len(classes)), classes]
        return (logsumexp(logits, axis=1) - seen).sum() + 0.05 * weights @ weights

    return minimize(cost, np.zeros(len(codes) + design.shape[1] * codes.shape[1])).fun

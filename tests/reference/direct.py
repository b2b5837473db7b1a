import numpy as np


def standardize(x):
    return (x - x.mean(axis=0)) / x.std(axis=0)


def entropy(u):
    log_cosh = np.logaddexp(u, -u) - np.log(2)
    return (
        (1 + np.log(2 * np.pi)) / 2
        - 79.047 * (log_cosh.mean() - 0.37457) ** 2
        - 7.4129 * (u * np.exp(-(u**2) / 2)).mean() ** 2
    )


def residual(y, x):
    return standardize(y - x * (x @ y) / (x @ x))


def likelihood_ratio(x, y):
    """Positive if x looks like the cause of y."""
    x, y = standardize(x), standardize(y)
    return entropy(y) + entropy(residual(x, y)) - entropy(x) - entropy(residual(y, x))


def likelihood_harm(x, y):
    return min(0.0, likelihood_ratio(x, y)) ** 2


def direct_order(tables, count=None, harm=likelihood_harm):
    tables = [standardize(np.array(table, dtype=float)) for table in tables]
    left = list(range(tables[0].shape[1]))
    order = []
    for _ in range(count or len(left)):
        totals = [
            sum(len(Z) * harm(Z[:, i], Z[:, j]) for Z in tables for j in left if j != i)
            for i in left
        ]
        order.append(left.pop(int(np.argmin(totals))))
        for Z in tables:
            for j in left:
                Z[:, j] = residual(Z[:, j], Z[:, order[-1]])
    return order


def least_squares(y, predictors):
    """The slopes, the intercept and the residuals."""
    means = predictors.mean(axis=0)
    slopes = np.linalg.lstsq(predictors - means, y - y.mean(), rcond=None)[0]
    intercept = y.mean() - means @ slopes
    return slopes, intercept, y - predictors @ slopes - intercept


def full_graph(X, order):
    weights = np.zeros((X.shape[1], X.shape[1]))
    for place, effect in enumerate(order[1:], 1):
        weights[effect, order[:place]] = least_squares(X[:, effect], X[:, order[:place]])[0]
    return weights

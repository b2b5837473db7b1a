"""What each edge rests on, one edge at a time and in double precision."""

import numpy as np


def _less(y, others):
    return y - others @ np.linalg.lstsq(others, y, rcond=None)[0]


def _negentropy(values):
    u = values / values.std()
    tail, skew = np.mean(np.logaddexp(u, -u) - np.log(2)), np.mean(u * np.exp(-u * u / 2))
    return 79.047 * (tail - 0.37457) ** 2 + 7.4129 * skew**2


def _statistic(x, y):
    return -len(x) * np.log1p(-(max(np.corrcoef(x, y)[0, 1], 0) ** 2))


def _ratio(X, cause, effect, is_given):
    u, v = _less(X[:, [cause, effect]], X[:, is_given & (np.arange(X.shape[1]) != cause)]).T
    forward = _negentropy(u) + _negentropy(_less(v, u[:, None]))
    return len(X) * (forward - _negentropy(v) - _negentropy(_less(u, v[:, None])))


def edge_support(X, weights):
    """For each edge, in the order of the matrix, the members of the core's ``EdgeSupport``."""
    X, has_edge = X - X.mean(axis=0), weights != 0
    noises, linked = X - X @ weights.T, has_edge | has_edge.T
    gaps = 1 - np.corrcoef(X.T) ** 2
    crowded = (linked & (linked.astype(int) @ linked >= 3)).any(axis=1)
    for effect, cause in np.argwhere(has_edge):
        x, weight = X[:, cause], weights[effect, cause]
        y = np.sign(weight) * (noises[:, effect] + weight * x)
        rest = np.argsort(x * y)[:-3]
        kept = min(1, _statistic(x[rest], y[rest]) / _statistic(x, y))
        is_rival = linked[cause] & ~has_edge[effect] & (gaps[cause] < 0.2)
        is_rival[effect] = False
        is_crowded, direction = crowded[cause] or crowded[effect], np.nan
        if is_crowded or (gaps[effect, cause] < 0.2 and has_edge[cause].any()):
            direction = _ratio(X, cause, effect, has_edge[effect])
            if is_crowded and direction > 0:
                direction = min(
                    direction, _ratio(X, cause, effect, has_edge[effect] | has_edge[cause])
                )
        yield kept, gaps[effect, cause], gaps[cause, is_rival].min(initial=1), is_crowded, direction

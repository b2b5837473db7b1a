"""Simulators that return their data together with the truth."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ._graph.graph import Graph
from ._input.memory import check_memory
from ._input.options import check_choice, check_count, check_number, seed_from
from ._input.tables import as_dataset
from ._support.types import FloatArray, IntArray, RandomState

if TYPE_CHECKING:
    from scipy.sparse import csr_array

__all__ = [
    "NOISES",
    "MixedSimulation",
    "Simulation",
    "TimeSeriesSimulation",
    "make_lingam",
    "make_mixed",
    "make_var_lingam",
    "time_windows",
]

_MAX_FOR_EVERY_PAIR = 10_000


def _power(rng: np.random.Generator, size: int) -> FloatArray:
    """Shimizu et al. (2006), section 7.1: flatter or heavier-tailed than a Gaussian, at random."""
    exponent = rng.uniform(0.5, 0.8) if rng.random() < 0.5 else rng.uniform(1.2, 2.0)
    gaussian = rng.standard_normal(size)
    return np.sign(gaussian) * np.abs(gaussian) ** exponent


_SAMPLERS: dict[str, Callable[[np.random.Generator, int], FloatArray]] = {
    "power": _power,
    "uniform": lambda rng, size: rng.uniform(-1, 1, size),
    "laplace": lambda rng, size: rng.laplace(size=size),
    "exponential": lambda rng, size: rng.exponential(size=size) - 1,
    "student_t": lambda rng, size: rng.standard_t(4, size),
    "bimodal": lambda rng, size: rng.choice([-2.0, 2.0], size) + rng.standard_normal(size),
    "gaussian": lambda rng, size: rng.standard_normal(size),
}

#: The kinds of noise. ``"mixed"`` gives each variable one of the non-Gaussian kinds at random.
NOISES = (*_SAMPLERS, "mixed")

_SHAPES: list[Callable[[FloatArray], FloatArray]] = [
    lambda x: np.sin(1.5 * x),
    lambda x: np.sqrt(0.3 + x**2),
    lambda x: np.logaddexp(0, 4 * x),
    lambda x: np.tanh(2.5 * x),
]


@dataclass(frozen=True)
class Simulation:
    """``X = X @ adjacency_matrix.T + intercept + noise``; ``causal_order`` is one valid order.

    The matrix is made when it is first read. For many variables, use `to_sparse`.
    """

    X: FloatArray
    adjacency_matrix: FloatArray
    causal_order: list[int]
    intercept: FloatArray
    noise: FloatArray

    def __getattribute__(self, name: str) -> Any:
        value = super().__getattribute__(name)
        if isinstance(value, Graph):
            value = vars(self)[name] = value.to_dense()
        return value

    def to_sparse(self) -> csr_array:
        """`adjacency_matrix` as a SciPy sparse array."""
        held = vars(self)["adjacency_matrix"]
        return (held if isinstance(held, Graph) else Graph.from_dense(held)).to_sparse()


def _draw_noise(rng: np.random.Generator, noise: str, n_samples: int, size: int) -> FloatArray:
    check_choice("noise", noise, NOISES)
    non_gaussian = [kind for kind in _SAMPLERS if kind != "gaussian"]
    values = np.empty((n_samples, size), order="F")
    for j in range(size):
        column = _SAMPLERS[rng.choice(non_gaussian) if noise == "mixed" else noise](rng, n_samples)
        values[:, j] = column * (rng.uniform(0.5, 1.5) / column.std())
    return values


def _check_weight_range(weight_range: tuple[float, float]) -> None:
    low, high = weight_range
    if not 0 < low <= high < np.inf:
        raise ValueError(
            f"weight_range must be (low, high) with 0 < low <= high; got {weight_range}"
        )


def _signed_weights(
    rng: np.random.Generator, weight_range: tuple[float, float], shape: tuple[int, ...]
) -> FloatArray:
    return rng.uniform(*weight_range, shape) * rng.choice([-1.0, 1.0], shape)


def _draw_every_pair(
    rng: np.random.Generator, size: int, density: float, weight_range: tuple[float, float]
) -> tuple[list[IntArray], FloatArray]:
    """Each place's earlier causes, and all their weights. Seeds stand for these very draws."""
    causes: list[IntArray]
    causes = [np.flatnonzero(rng.random(size)[:place] < density) for place in range(size)]
    sizes = np.concatenate([rng.uniform(*weight_range, size)[own] for own in causes])
    signs = np.concatenate([rng.integers(0, 2, size)[own] for own in causes])
    return causes, sizes * (2 * signs - 1)


def _draw_edges_only(
    rng: np.random.Generator, size: int, density: float, weight_range: tuple[float, float]
) -> tuple[list[IntArray], FloatArray]:
    """The same law, in time that follows the edges."""
    counts = rng.binomial(np.arange(size), density)
    causes = [rng.choice(place, count, replace=False) for place, count in enumerate(counts)]
    return causes, _signed_weights(rng, weight_range, (counts.sum(),))


def _draw_graph(
    rng: np.random.Generator,
    order: Sequence[int],
    density: float | None,
    weight_range: tuple[float, float],
) -> Graph:
    size = len(order)
    if density is None:
        density = min(1.0, 4 / max(size - 1, 1))
    if not 0 <= density <= 1:
        raise ValueError(f"density must be between 0 and 1; got {density!r}")
    _check_weight_range(weight_range)
    check_memory("the graph", 20 * density * size**2, "lower the density")
    draw = _draw_every_pair if size <= _MAX_FOR_EVERY_PAIR else _draw_edges_only
    causes, weights = draw(rng, size, density, weight_range)
    variables = np.array(order)
    effects = np.repeat(variables, list(map(len, causes)))
    places = effects * size + variables[np.concatenate(causes)]
    ranking = np.argsort(places)
    return Graph((size, size), places[ranking], weights[ranking])


def _add_hidden_causes(
    rng: np.random.Generator,
    graph: Graph,
    errors: FloatArray,
    hidden: FloatArray,
    weight_range: tuple[float, float],
) -> Graph:
    """Adds them to the errors, and returns the graph with their pairs."""
    size = graph.shape[0]
    if size < 2:
        raise ValueError("a hidden cause needs at least two variables")
    pairs: set[tuple[int, int]] = set()
    for source in hidden.T:
        effects = sorted(
            rng.choice(size, min(size, int(rng.integers(2, 4))), replace=False).tolist()
        )
        errors[:, effects] += np.outer(source, _signed_weights(rng, weight_range, (len(effects),)))
        pairs.update(itertools.combinations(effects, 2))
    kept = ~np.isin(graph.places, [[i * size + j, j * size + i] for i, j in pairs])
    return Graph(graph.shape, graph.places[kept], graph.weights[kept], tuple(sorted(pairs)))


def _bent(rng: np.random.Generator, chance: float, cause: FloatArray) -> FloatArray:
    """With that chance, a random function of the cause that has its mean and its variance."""
    if rng.random() >= chance:
        return cause
    x = (cause - cause.mean()) / cause.std() - rng.uniform(-0.5, 0.5)
    shape = _SHAPES[rng.integers(len(_SHAPES))](x)
    return np.asarray(cause.mean() + cause.std() * (shape - shape.mean()) / shape.std())


def _propagate(
    graph: Graph,
    order: Sequence[int],
    values: FloatArray,
    bend: Callable[[FloatArray], FloatArray] | None = None,
) -> FloatArray:
    """Overwrites the inputs."""
    starts, causes = np.searchsorted(graph.effects, np.arange(len(order) + 1)), graph.causes
    for effect in order:
        for edge in range(starts[effect], starts[effect + 1]):
            cause = values[:, causes[edge]]
            values[:, effect] += graph.weights[edge] * (bend(cause) if bend else cause)
    return np.ascontiguousarray(values)


def make_lingam(
    n_variables: int = 5,
    n_samples: int = 1000,
    *,
    noise: str = "power",
    density: float | None = None,
    weight_range: tuple[float, float] = (0.3, 1.0),
    causal_order: Sequence[int] | None = None,
    n_hidden: int = 0,
    n_factors: int = 0,
    curved: float = 0.0,
    random_state: RandomState = None,
) -> Simulation:
    """A random acyclic linear model and data from it (Shimizu et al. 2006, section 7.1).

    Each noise has a standard deviation between 0.5 and 1.5, and each intercept is between -2 and 2.

    Args:
        n_variables: The number of columns.
        n_samples: The number of rows.
        noise: One of `NOISES`.
        density: The chance that a pair of variables has an edge. None gives two parents per
            variable on average.
        weight_range: The least and greatest size of a weight. Its sign is random.
        causal_order: The order to follow, for groups that share one. None draws it at random.
        n_hidden: The number of hidden causes. Each adds to the noise of two or three variables,
            which then have no edge among them, and are NaN both ways in the matrix.
        n_factors: The number of hidden factors. Each adds to every noise, and together they make
            about a third of its variance. The matrix does not show them.
        curved: The chance that an edge is a wave, a U, a hinge or a step, in place of its line. It
            then adds as much variance as its weight would, and the matrix only marks it.
        random_state: The seed.
    """
    size = check_count("n_variables", n_variables)
    rng = np.random.default_rng(seed_from(random_state))
    order = [int(v) for v in (rng.permutation(size) if causal_order is None else causal_order)]
    if sorted(order) != list(range(size)):
        raise ValueError(f"causal_order must list each number from 0 to {size - 1} once")
    check_memory("the table", 24 * size * check_count("n_samples", n_samples, 2), "ask for less")
    graph = _draw_graph(rng, order, density, weight_range)
    intercept = rng.uniform(-2, 2, size)
    errors = _draw_noise(rng, noise, n_samples, size)
    if check_count("n_hidden", n_hidden, 0):
        graph = _add_hidden_causes(
            rng, graph, errors, _draw_noise(rng, noise, n_samples, n_hidden), weight_range
        )
    if check_count("n_factors", n_factors, 0):
        factors = _draw_noise(rng, noise, n_samples, n_factors)
        loadings = _signed_weights(rng, (0.7, 1.2), (n_factors, size)) * errors.std(axis=0)
        errors += factors / factors.std(axis=0) @ loadings / np.sqrt(2 * n_factors)
    bend = partial(_bent, rng, curved) if check_number("curved", curved, 0, 1) else None
    values = _propagate(graph, order, errors + intercept, bend)
    return Simulation(values, cast(FloatArray, graph), order, intercept, errors)


@dataclass(frozen=True)
class MixedSimulation:
    """`adjacency_matrix` has 1 for each edge, and `kinds` is as `LiNGAM` takes it."""

    X: FloatArray
    adjacency_matrix: FloatArray
    causal_order: list[int]
    kinds: dict[int, str]


def make_mixed(
    n_variables: int = 5,
    n_samples: int = 1000,
    *,
    discrete: float = 0.6,
    density: float | None = None,
    random_state: RandomState = None,
) -> MixedSimulation:
    """A random acyclic model of amounts, categories, ratings and counts, and data from it.

    A category is the best of several noisy scores, a rating is a noisy score cut into levels, and a
    count is Poisson's. Each level of a category has its own effect.

    Args:
        n_variables: The number of columns.
        n_samples: The number of rows.
        discrete: The chance that a variable is nominal, ordered or a count.
        density: As in `make_lingam`.
        random_state: The seed.
    """
    size, rows = check_count("n_variables", n_variables), check_count("n_samples", n_samples, 2)
    check_memory("the table", 16 * size * (rows + size), "ask for less")
    rng, share = (
        np.random.default_rng(seed_from(random_state)),
        check_number("discrete", discrete, 0, 1),
    )
    order = [int(v) for v in rng.permutation(size)]
    graph = _draw_graph(rng, order, density, (0.5, 1.0))
    drawn = rng.choice(
        ["continuous", "nominal", "ordered", "count"],
        size,
        p=[1 - share, share / 2, share / 4, share / 4],
    )
    X, kinds = np.zeros((rows, size)), dict(enumerate(map(str, drawn)))

    def score(effect: int) -> FloatArray:
        total = np.zeros(rows)
        for cause in map(int, graph.causes_of(effect)):
            x = np.log1p(X[:, cause]) if kinds[cause] == "count" else X[:, cause]
            x = rng.normal(size=5)[x.astype(int)] if kinds[cause] == "nominal" else x
            total += _signed_weights(rng, (0.5, 1.0), ()) * (x - x.mean()) / (x.std() or 1)
        return total

    for v in order:
        levels = int(rng.integers(2, 6))
        if kinds[v] == "nominal":
            X[:, v] = np.argmax(
                [score(v) * (k > 0) + rng.gumbel(size=rows) for k in range(levels)], axis=0
            )
        elif kinds[v] == "ordered":
            latent = 1.5 * score(v) + rng.logistic(size=rows)
            X[:, v] = np.digitize(
                latent, np.quantile(latent, np.arange(1, levels + 1) / (levels + 1))
            )
        elif kinds[v] == "count":
            X[:, v] = rng.poisson(np.exp(1 + 0.5 * np.clip(score(v), -4, 4)))
        else:
            X[:, v] = score(v) + _draw_noise(rng, "mixed", rows, 1)[:, 0]
    return MixedSimulation(X, (graph.to_dense() != 0).astype(float), order, kinds)


@dataclass(frozen=True)
class TimeSeriesSimulation:
    """``X[t] = sum(adjacency_matrices[lag] @ X[t - lag]) + intercept + noise[t]``, from lag 0."""

    X: FloatArray
    adjacency_matrices: FloatArray
    causal_order: list[int]
    intercept: FloatArray
    noise: FloatArray


def _spectral_radius(matrices: FloatArray) -> float:
    """That of an autoregression's companion matrix. The process is stationary if it is below 1."""
    lags, size, _ = matrices.shape
    companion = np.eye(lags * size, k=-size)
    companion[:size] = np.hstack(list(matrices))
    return float(np.abs(np.linalg.eigvals(companion)).max())


def make_var_lingam(
    n_variables: int = 5,
    n_samples: int = 1000,
    *,
    lags: int = 1,
    noise: str = "power",
    density: float | None = None,
    weight_range: tuple[float, float] = (0.3, 1.0),
    random_state: RandomState = None,
) -> TimeSeriesSimulation:
    """A stationary series with instantaneous and lagged effects (Hyvärinen et al. 2008).

    The instantaneous graph and the other arguments are as in `make_lingam`. At each lag a variable
    has one cause on average, with a weight of size 0.2 to 0.5. Those weights are then shrunk if
    that is needed to keep the spectral radius at 0.9.
    """
    warm_up = 200
    rng = np.random.default_rng(seed_from(random_state))
    lags, total = check_count("lags", lags), check_count("n_samples", n_samples) + warm_up
    now = make_lingam(
        n_variables,
        total,
        noise=noise,
        density=density,
        weight_range=weight_range,
        random_state=rng,
    )
    shape = lags, n_variables, n_variables
    lagged = (rng.random(shape) < 1 / n_variables) * _signed_weights(rng, (0.2, 0.5), shape)
    mixing = np.linalg.inv(np.eye(n_variables) - now.adjacency_matrix)
    shrink = 0.9 / max(0.9, _spectral_radius(mixing @ lagged))
    lagged *= shrink ** np.arange(1, lags + 1)[:, None, None]
    from_past = np.hstack(list((mixing @ lagged)[::-1]))
    values = now.X
    for t in range(lags, total):
        values[t] += from_past @ values[t - lags : t].ravel()
    weights = np.concatenate([now.adjacency_matrix[None], lagged])
    return TimeSeriesSimulation(
        values[warm_up:], weights, now.causal_order, now.intercept, now.noise[warm_up:]
    )


def time_windows(series: Any, width: int, *, step: int = 1) -> FloatArray:
    """Cuts one series into rows of `width` consecutive values, earliest first, `step` apart.

    A fit to them should find the arrow of time (Shimizu et al. 2006, section 8).
    """
    values = as_dataset(np.reshape(np.asarray(series), (-1, 1)) if np.ndim(series) == 1 else series)
    if values.n_columns != 1:
        raise ValueError(f"expected one series, got {values.n_columns} columns")
    if check_count("width", width) > values.n_rows:
        raise ValueError(f"width is {width}, but the series has only {values.n_rows} values")
    windows = np.lib.stride_tricks.sliding_window_view(values.values[:, 0], width)
    return windows[:: check_count("step", step)].copy()

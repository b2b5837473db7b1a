"""A bootstrap that fills in missing cells several times in each draw."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from .._estimators.multi_group import MultiGroupDirectLiNGAM
from .._input.knowledge import checked_knowledge
from .._input.memory import check_memory
from .._input.options import seed_from
from .._input.tables import Dataset, as_dataset
from .._support.types import FloatArray, IntArray, Names, RandomState
from .options import check_typed


class BaseMultipleImputation(ABC):
    """The base of an `imp` of your own."""

    @abstractmethod
    def fit_transform(self, X: FloatArray) -> Any:
        """Several copies of `X`, each with its NaN filled in."""


class BaseMultiGroupCDModel(ABC):
    """The base of a `cd_model` of your own."""

    @abstractmethod
    def before_imputation(self, X: FloatArray) -> None:
        """Sees each resample while it still has its NaN."""

    @abstractmethod
    def fit(self, X_list: list[FloatArray]) -> tuple[Any, Any]:
        """The causal order, and the weights of each table or of all."""


class _ChainedEquations(BaseMultipleImputation):
    def __init__(self, repeats: int, generator: np.random.RandomState) -> None:
        try:
            from sklearn.experimental import enable_iterative_imputer  # noqa: F401
            from sklearn.impute import IterativeImputer
        except ImportError as error:
            raise ImportError(
                "the default imp needs scikit-learn; install it, or use "
                'LiNGAM(missing="impute").bootstrap, which is much quicker'
            ) from error
        self._repeats = repeats
        self._imputer = IterativeImputer(sample_posterior=True, random_state=generator)

    def fit_transform(self, X: FloatArray) -> list[FloatArray]:
        return [self._imputer.fit_transform(X) for _ in range(self._repeats)]


class _SharedOrder(BaseMultiGroupCDModel):
    def __init__(self, model: MultiGroupDirectLiNGAM, names: Names) -> None:
        self._model, self._names = model, names

    def before_imputation(self, X: FloatArray) -> None:
        """It needs nothing from there."""

    def fit(self, X_list: list[FloatArray]) -> tuple[Any, Any]:
        model = self._model.fit([Dataset(values, self._names) for values in X_list])
        return model.causal_order_, model.adjacency_matrices_


def _numbers(subject: str, value: Any) -> Any:
    array = np.asarray(value)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{subject} must be numbers, not {array.dtype}")
    return array


def _checked_tables(found: Any, shape: tuple[int, ...]) -> FloatArray:
    tables = _numbers("what imp returns", found)
    if tables.shape[1:] != shape or not np.isfinite(tables).all():
        raise ValueError(f"imp must return finite tables of shape {shape}; got {tables.shape}")
    return tables


def _checked_graphs(found: Any, size: int) -> tuple[IntArray, FloatArray]:
    if not isinstance(found, tuple) or len(found) != 2:
        raise ValueError("cd_model.fit must return a tuple of an order and matrices")
    order, matrices = (_numbers("what cd_model.fit returns", part) for part in found)
    if order.shape != (size,) or set(order.tolist()) != set(range(size)):
        raise ValueError(f"the order from cd_model must list each of the {size} columns once")
    if matrices.shape[-2:] != (size, size) or np.isinf(matrices).any():
        raise ValueError(f"the matrices from cd_model must be {size} by {size}, with no infinity")
    return order, matrices


def bootstrap_with_imputation(
    X: Any,
    n_sampling: int,
    n_repeats: int = 10,
    imp: BaseMultipleImputation | None = None,
    cd_model: BaseMultiGroupCDModel | None = None,
    prior_knowledge: Any = None,
    apply_prior_knowledge_softly: bool = False,
    random_state: RandomState = None,
) -> tuple[IntArray, FloatArray, IntArray, FloatArray]:
    """Fills each resample in `n_repeats` times, and fits one order to those tables.

    It returns four arrays, by draw: the orders, each table's weights, the rows drawn, and each
    table's filled cells, with NaN for all others. ``LiNGAM(missing="impute").bootstrap`` is much
    quicker.

    Args:
        X: A table with NaN for its missing cells.
        n_sampling: The number of draws.
        n_repeats: How often the default `imp` fills each one in.
        imp: None means scikit-learn's ``IterativeImputer``, drawing from its posterior.
        cd_model: None means `MultiGroupDirectLiNGAM`.
        prior_knowledge: For that default.
        apply_prior_knowledge_softly: Likewise.
        random_state: The seed.
    """
    data = as_dataset(X, with_missing=True)
    check_typed("n_sampling", n_sampling, int, 1)
    check_typed("n_repeats", n_repeats, int, 1)
    for name, value, base in (
        ("imp", imp, BaseMultipleImputation),
        ("cd_model", cd_model, BaseMultiGroupCDModel),
    ):
        if value is not None and not isinstance(value, base):
            raise ValueError(f"{name} must be of a subclass of {base.__name__}")
    checked_knowledge(prior_knowledge, apply_prior_knowledge_softly, data.names, data.n_columns)
    check_memory(
        "the filled tables", 16 * n_sampling * n_repeats * data.values.size, "use fewer draws"
    )
    generator = random_state
    if not isinstance(generator, np.random.RandomState):
        generator = np.random.RandomState(seed_from(generator) % 2**32)
    imp = imp or _ChainedEquations(n_repeats, generator)
    cd_model = cd_model or _SharedOrder(
        MultiGroupDirectLiNGAM(0, prior_knowledge, apply_prior_knowledge_softly), data.names
    )
    draws = []
    for _ in range(n_sampling):
        rows = generator.choice(data.n_rows, data.n_rows)
        resample = data.values[rows]
        is_missing = np.isnan(resample)
        cd_model.before_imputation(resample)
        tables = _checked_tables(imp.fit_transform(resample), resample.shape)
        graphs = _checked_graphs(cd_model.fit(list(tables)), data.n_columns)
        draws.append((*graphs, rows, np.where(is_missing, tables, np.nan)))
    orders, matrices, indices, filled = map(np.array, zip(*draws, strict=True))
    return orders, matrices, indices, filled

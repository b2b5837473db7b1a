"""The model of a time series' instantaneous effects: ours, or any object of the user's."""

from __future__ import annotations

import threading
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._input.model import DirectOptions, ForeignModel, Model, PruneOptions, Settings
from .._input.tables import Dataset
from .._support.types import FloatArray
from .direct import direct_options
from .layouts.table import OneTable, Table
from .parts.estimator import Estimator

# A bootstrap on a thread pool would otherwise fit one object from several threads.
_FOREIGN_MODEL_IN_USE = threading.RLock()


def _fit_foreign_model(model: Any, residuals: FloatArray) -> tuple[list[int], FloatArray]:
    with _FOREIGN_MODEL_IN_USE:
        model.fit(residuals)
        order = [int(v) for v in model.causal_order_]
        weights = np.array(model.adjacency_matrix_, dtype=np.float64)
    size = residuals.shape[1]
    if sorted(order) != list(range(size)) or weights.shape != (size, size):
        raise ValueError(f"lingam_model must give an order and a square matrix of {size} variables")
    if not np.isfinite(weights).all():
        raise ValueError("lingam_model gave an adjacency_matrix_ with NaN or infinite entries")
    return order, weights


def instantaneous_model(inner: Any, data: Dataset, own: Settings, prune: bool) -> Model:
    """`data` has the shape of the residuals, and `own` the settings of the series' estimator."""
    layout = Table(data, (1, None))
    layout.read()
    if inner is None:
        # Pruning all lags together would discard any pruning done here.
        settings = replace(own, pruning=PruneOptions(None)) if prune else own
        return Model(direct_options(layout, "pwling", None), settings)
    if isinstance(inner, Estimator) and inner._finds_hidden_causes:
        raise ValueError("lingam_model cannot be one that allows hidden causes")
    if isinstance(inner, Estimator) and (
        not inner._is_linear or getattr(inner, "curves", False) or getattr(inner, "kinds", None)
    ):
        raise ValueError("lingam_model must have linear effects")
    if isinstance(inner, OneTable):
        model = inner._model(layout)
        if inner._covariates is not None or getattr(model.method, "factors", None):
            raise ValueError("in a time series, lingam_model takes no covariates and no n_factors")
        if isinstance(model.method, DirectOptions) and model.method.n_ordered < data.n_columns:
            raise ValueError("lingam_model must order every variable, so cannot use n_ordered")
        if inner.random_state is not None:
            return model
        pruning = replace(model.settings.pruning, seed=own.seed)
        return Model(model.method, Settings(model.settings.knowledge, pruning, own.seed))
    if isinstance(inner, Estimator | type) or not callable(getattr(inner, "fit", None)):
        raise ValueError(f"lingam_model must be an estimator of one table; got {inner!r}")
    return Model(ForeignModel(partial(_fit_foreign_model, inner)), own)

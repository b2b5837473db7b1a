"""The indices of fit that are usual for structural equation models."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._graph.graph import Graph
from .._graph.paths import has_cycle
from .._input.tables import Dataset, as_dataset
from .._support.types import FloatArray
from ._graphs import square_matrix

if TYPE_CHECKING:
    from pandas import DataFrame


def _by_semopy(graph: Graph, values: FloatArray, ordinal: Any) -> DataFrame:
    import pandas as pd

    try:
        import semopy
    except ImportError as error:
        raise ImportError(
            "hidden causes, cycles and ordinal columns need semopy: pip install semopy"
        ) from error
    lines = [f"x{i} ~ x{j}" for i, j in zip(graph.effects, graph.causes, strict=True)]
    # A latent variable in place of this covariance could not be identified, and can hang semopy.
    lines += [f"x{a} ~~ x{b}" for a, b in graph.confounded]
    lines += ["DEFINE(ordinal) " + " ".join(f"x{v}" for v in ordinal)] * bool(len(ordinal))
    model = semopy.Model("\n".join(lines))
    model.fit(pd.DataFrame(values).add_prefix("x"))
    return semopy.calc_stats(model)


def _indices(graph: Graph, data: Dataset) -> dict[str, float]:
    from .._estimators.known import KnownGraph

    used, effects = np.union1d(graph.effects, graph.causes), np.unique(graph.effects)
    roots, rows = np.setdiff1d(used, effects), data.n_rows
    names = data.names and tuple(data.names[v] for v in used)
    own = Dataset(data.values[:, used], names)
    model = KnownGraph(graph.to_dense()[np.ix_(used, used)]).fit(own)
    covariance = np.cov(data.values.T, bias=True)
    # The roots may covary freely, so they are left out of the likelihood ratio.
    best = np.subtract(*(np.linalg.slogdet(covariance[np.ix_(v, v)])[1] for v in (used, roots)))
    discrepancy = max(0.0, np.log(model.noise_variance_[np.isin(used, effects)]).sum() - best)
    chi2, base = rows * discrepancy, -rows * np.linalg.slogdet(np.corrcoef(own.values.T))[1]
    weights = len(graph.places) + len(effects)
    df, base_df = (len(used) * (len(used) + 1) // 2 - count for count in (weights, len(effects)))
    return {
        "DoF": df,
        "DoF Baseline": base_df,
        "chi2": chi2,
        "chi2 p-value": float(_core.chi_square_tail(chi2, df)),
        "chi2 Baseline": base,
        "CFI": 1 - (chi2 - df) / (base - base_df),
        "GFI": 1 - chi2 / base,
        "AGFI": 1 - base_df / df * chi2 / base,
        "NFI": 1 - chi2 / base,
        "TLI": (base / base_df - chi2 / df) / (base / base_df - 1),
        "RMSEA": np.sqrt(max(0, chi2 / df - 1) / (rows - 1)),
        "AIC": 2 * (weights - discrepancy),
        "BIC": np.log(rows) * weights - 2 * discrepancy,
        "LogLik": discrepancy,
    }


def evaluate_model_fit(adjacency_matrix: Any, X: Any, is_ordinal: Any = None) -> DataFrame:
    """A pandas frame with one row of indices, as the package semopy defines them.

    Its degrees of freedom count the moments of the roots, so its p-value is too large;
    `stats.fit_test` has the right one. Hidden causes, cycles, and the columns that `is_ordinal`
    marks need semopy itself.
    """
    import pandas as pd

    weights, data = square_matrix(adjacency_matrix), as_dataset(X)
    ordinal = np.zeros(len(weights)) if is_ordinal is None else np.ravel(is_ordinal)
    if not len(weights) == data.n_columns == len(ordinal):
        raise ValueError(
            "adjacency_matrix, X and is_ordinal must have the same number of variables"
        )
    weights[np.abs(weights) <= 1e-8] = 0
    graph = Graph.from_dense(np.where(np.isnan(weights.T), np.nan, weights))
    if not len(graph.places) and not graph.confounded:
        raise ValueError("adjacency_matrix has no edge to evaluate")
    if graph.confounded or ordinal.any() or has_cycle(graph):
        return _by_semopy(graph, data.values, np.flatnonzero(ordinal))
    return pd.DataFrame(_indices(graph, data), index=["Value"])

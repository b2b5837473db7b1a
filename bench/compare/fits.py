"""The scoreboard's fits, each under a time limit. Only the working tree's are not cached."""

from __future__ import annotations

import hashlib
import importlib.metadata
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy

import fastlingam as fl
from bench import scale
from bench.compare.package import ROOT
from bench.compare.worker import Worker
from bench.data import Edges

CACHE = ROOT / "build/fits"
Method = Callable[[Any], Any]


def fit_table(X: Any) -> Any:
    return fl.LiNGAM(random_state=0).fit(X)


def fit_var(X: Any) -> Any:
    return fl.VARLiNGAM(2, random_state=0).fit(X)


def fit_var_with_search(X: Any) -> Any:
    return fl.VARLiNGAM(2, lingam_model=fl.LiNGAM(), pruning="stepwise", random_state=0).fit(X)


@dataclass
class Fit:
    edges: Edges
    supported: Edges
    seconds: float


def _fit(method: Method, X: Any) -> Fit:
    """No truth gives lags, so an effect at any lag counts, and one's own past does not."""
    start = time.perf_counter()
    model = method(X)
    fit = Fit(set(), set(), time.perf_counter() - start)
    record = model.to_dict()
    place = {name: k for k, name in enumerate(record["variables"])}
    for edge in record["edges"]:
        if edge["cause"] != edge["effect"]:
            pair = place[edge["cause"]], place[edge["effect"]]
            fit.edges.add(pair)
            if edge["verdict"] == "supported":
                fit.supported.add(pair)
    return fit


def _fit_within(worker: Worker, method: Method, X: Any, limit: float) -> Fit | None:
    try:
        return worker.call(_fit, method, X, limit=limit)
    except TimeoutError:
        return None


def _cache_file(fitter: str, method: Method, X: Any) -> Path:
    asked = fitter, np.__version__, scipy.__version__, method.__name__, X.shape
    # This file's text is in the key, since it says how to fit and what to keep.
    key = hashlib.sha256(repr(asked).encode() + Path(__file__).read_bytes() + X.tobytes())
    return CACHE / f"{key.hexdigest()}.pickle"


def _keep(path: Path, answer: Any) -> None:
    if scale.is_tiny():
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_suffix(".part")
    unfinished.write_bytes(pickle.dumps(answer))
    unfinished.replace(path)


def fit_or_recall(worker: Worker, method: Method, X: Any, limit: float) -> Fit | None:
    """None if it takes over `limit` seconds. Such a fit is tried again under a longer limit."""
    if worker.package.digest is None:
        return _fit_within(worker, method, X, limit)
    path = _cache_file(worker.package.digest, method, X)
    if path.exists():
        fit, tried_for = pickle.loads(path.read_bytes())
        if fit is not None or limit <= tried_for:
            return fit
    fit = _fit_within(worker, method, X, limit)
    _keep(path, (fit, limit))
    return fit


def peer_edges(method: Method, X: Any) -> Edges:
    """Those of lingam's DirectLiNGAM, or for a series its VARLiNGAM."""
    path = _cache_file(f"lingam {importlib.metadata.version('lingam')}", method, X)
    if path.exists():
        return pickle.loads(path.read_bytes())
    import lingam

    if method is fit_table:
        found = lingam.DirectLiNGAM().fit(X).adjacency_matrix_
    else:
        found = lingam.VARLiNGAM(2).fit(X).adjacency_matrices_.any(axis=0)
    edges = {(cause, effect) for effect, cause in np.argwhere(found).tolist() if cause != effect}
    _keep(path, edges)
    return edges

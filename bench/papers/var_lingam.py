"""Figure 1 of Hyvärinen, Shimizu and Hoyer (2008)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import Figure
from bench.papers.ica_lingam import paper_model

PANELS = {
    "B0": "near the diagonal",
    "B1": "near the diagonal",
    "M1 taken for B1": "far from the diagonal",
}


def run(full: bool) -> Iterator[Figure]:
    size = scale.variables(10)
    for rows in (300, 500, 1000):
        true, found = [], []
        for trial, density in enumerate([1, 1, 0.6, 0.4, 0.2]):
            rng = np.random.default_rng([rows, trial])
            X, now = paper_model(rng, size, rows, density)
            plain = rng.standard_normal((size, size))
            plain *= 0.95 / np.linalg.norm(plain, 2)
            for t in range(1, len(X)):
                X[t] += plain @ X[t - 1]
            model = fl.VARLiNGAM(lingam_model=fl.ICALiNGAM(trial), pruning=None).fit(X)
            lagged = (np.eye(size) - now) @ plain
            true.append([now, lagged, lagged])
            found.append([*model.adjacency_matrices_, model.ar_coefs_[0]])
        for k, (panel, claim) in enumerate(PANELS.items()):
            x, y = (np.array(values)[:, k].ravel() for values in (true, found))
            yield Figure.scatter(f"Figure 1, {rows} rows, {panel}", x, y, f"paper: {claim}")

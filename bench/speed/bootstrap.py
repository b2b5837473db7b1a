"""The bootstrap."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import lingam
import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import Figure, speedup, timed, timed_peer
from bench.speed.direct import simulation


def bootstrap(library: Any, name: str, X: Any, draws: int) -> Any:
    # A new estimator each time: the peer's VARLiNGAM would reuse its last autoregression.
    return getattr(library, name)(random_state=0).bootstrap(X, draws)


def run(full: bool) -> Iterator[Figure]:
    draws = scale.trials(100 if full else 10)
    table = simulation(10, 1000).X
    series = scale.make_var_lingam(10, 1000, random_state=0).X
    for name, X, target in (
        ("DirectLiNGAM", table, 700),
        ("ICALiNGAM", table, 100),
        ("VARLiNGAM", series - series.mean(axis=0), 500),
    ):
        ours = timed(partial(bootstrap, fl, name, X, draws))
        theirs = timed_peer(*(partial(bootstrap, lingam, name, X, count) for count in (draws, 2)))
        gap = np.abs(
            np.subtract(ours.result.get_probabilities(), theirs.result.get_probabilities())
        )
        note = f"on other draws, edge probabilities differ by {gap.mean():.3f} on average"
        work = f"{name}.bootstrap, 10 x 1000, {draws} draws"
        yield speedup(work, ours, theirs, target if full else None, note)

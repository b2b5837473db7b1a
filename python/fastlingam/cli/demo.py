"""``fastlingam demo``."""

from __future__ import annotations

import time
from argparse import Namespace

import numpy as np

from .. import LiNGAM, datasets, metrics
from .._support.text import counted, display_name, text_table


def _verdict(true: float, found: float, true_reverse: float, found_reverse: float) -> str:
    if true and found:
        return "found"
    if true:
        return "found reversed" if found_reverse else "missed"
    return "reversed" if true_reverse else "extra"


def run_demo(args: Namespace) -> None:
    simulation = datasets.make_lingam(
        args.variables, args.rows, noise=args.noise, random_state=args.seed
    )
    start = time.perf_counter()
    model = LiNGAM().fit(simulation.X)
    milliseconds = 1000 * (time.perf_counter() - start)

    truth, estimate = simulation.adjacency_matrix, model.adjacency_matrix_
    rows = []
    for cause in simulation.causal_order:
        for effect in np.flatnonzero((truth[:, cause] != 0) | (estimate[:, cause] != 0)):
            weights = truth[effect, cause], estimate[effect, cause]
            verdict = _verdict(*weights, truth[cause, effect], estimate[cause, effect])
            shown = [f"{weight:.3f}" if weight else "-" for weight in weights]
            rows.append([display_name(cause), display_name(int(effect)), verdict, *shown])

    print(
        f"Simulated {counted(args.variables, 'variable')} and {args.rows} rows "
        f"with {args.noise} noise. The fit took {milliseconds:.1f} ms.\n"
    )
    headings = ["cause", "effect", "result", "true weight", "estimate"]
    columns = [(heading, [row[k] for row in rows]) for k, heading in enumerate(headings)]
    print(text_table(dict(columns[:3]), dict(columns[3:])))
    valid = metrics.is_valid_order(truth, model.causal_order_)
    order = ", ".join(map(display_name, model.causal_order_))
    print(f"\nCausal order: {order} ({'agrees' if valid else 'disagrees'} with the true graph)")
    print(f"Wrong edges: {metrics.structural_hamming_distance(truth, estimate)}")

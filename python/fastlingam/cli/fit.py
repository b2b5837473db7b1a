"""``fastlingam fit``."""

from __future__ import annotations

import json
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from .. import DirectLiNGAM, ICALiNGAM

METHODS = {"direct": DirectLiNGAM, "ica": ICALiNGAM}


def run_fit(args: Namespace) -> None:
    import pandas as pd

    table = pd.read_csv(args.file)
    options: dict[str, Any] = {"n_threads": args.threads, "random_state": args.seed}
    if args.n_ordered:
        options["n_ordered"] = args.n_ordered
    if args.pruning:
        options["pruning"] = None if args.pruning == "none" else args.pruning
    model = METHODS[args.method](**options).fit(table)
    if args.format == "table":
        print(model.summary())
        return
    names = list(model.feature_names_in_)
    result = {
        "format_version": 1,
        "variables": names,
        "n_samples": len(table),
        "causal_order": [names[v] for v in model.causal_order_],
        "edges": [asdict(edge) for edge in model.edges()],
    }
    print(json.dumps(result, indent=2))

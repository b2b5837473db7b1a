"""``fastlingam fit``."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from typing import Any

import numpy as np

from .. import DirectLiNGAM, ICALiNGAM, MultiGroupDirectLiNGAM, VARLiNGAM
from .._validation import Dataset
from .reading import Tables, read_tables

METHODS = {"direct": DirectLiNGAM, "ica": ICALiNGAM}


def _model_and_data(args: Namespace, tables: Tables) -> tuple[Any, Any]:
    shared: dict[str, Any] = {
        "n_threads": args.threads,
        "random_state": args.seed,
        "alpha": args.alpha,
        "correction": args.correction,
        "progress": sys.stderr.isatty(),
    }
    if args.pruning:
        shared["pruning"] = None if args.pruning == "none" else args.pruning
    own = {name: getattr(args, name) for name in ("measure", "n_ordered") if getattr(args, name)}
    if args.lags is not None:
        runs = [Dataset(run, tables.names) for runs in tables.runs.values() for run in runs]
        inner = METHODS[args.method](**own)
        return VARLiNGAM(args.lags, None, lingam_model=inner, **shared), runs
    groups = {label: Dataset(np.vstack(runs), tables.names) for label, runs in tables.runs.items()}
    if tables.grouped:
        return MultiGroupDirectLiNGAM(**own, **shared), groups
    return METHODS[args.method](**own, **shared), next(iter(groups.values()))


def run_fit(args: Namespace) -> None:
    model, data = _model_and_data(args, read_tables(args))
    model.fit(data)
    draws = model.bootstrap(data, args.bootstrap) if args.bootstrap else None
    if args.format == "table":
        print(model.summary(bootstrap=draws))
    else:
        print(json.dumps(model.to_dict(bootstrap=draws), indent=2))

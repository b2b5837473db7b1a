"""From flags to an estimator and the data that it takes."""

from __future__ import annotations

import re
import sys
import zipfile
from argparse import Namespace
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .. import (
    ConfoundedLiNGAM,
    DirectLiNGAM,
    ICALiNGAM,
    KnownGraph,
    LiNGAM,
    MultiGroupDirectLiNGAM,
    MultiGroupLiNGAM,
    VARLiNGAM,
    load,
)
from .._input.knowledge import knowledge_notices
from .._input.prior import PriorKnowledge, read_edges, read_knowledge
from .._input.series import long_enough
from .._input.tables import Dataset
from .._support.types import FloatArray, Variable
from .messages import tell_notices
from .reading import Tables, read_records
from .reading.names import find_column, find_columns

METHODS: dict[str, Any] = {
    "lingam": LiNGAM,
    "direct": DirectLiNGAM,
    "ica": ICALiNGAM,
    "confounded": ConfoundedLiNGAM,
}
_HEADING = re.compile(r"(regulator|gene|tf|name|symbol|variable|cause)s?", re.IGNORECASE)
_SEARCHES = ("lingam", "confounded")
_FOR_GROUPS: dict[str, Any] = {"lingam": MultiGroupLiNGAM, "direct": MultiGroupDirectLiNGAM}


def _search_flags(args: Namespace) -> list[str]:
    """Those given that only the method lingam takes."""
    given = {
        "--min-share": args.min_share,
        "--factors": args.factors,
        "--covariates": args.covariates or None,
        "--kinds": args.kinds,
        "--curves": args.curves or None,
    }
    return [flag for flag, value in given.items() if value is not None]


def _require_nothing_to_search(args: Namespace) -> None:
    for name in (
        "method",
        "measure",
        "n_ordered",
        "tiers",
        "forbidden",
        "required",
        "regulators",
        "randomized",
    ):
        if getattr(args, name):
            flag = f"--{name.replace('_', '-')}"
            raise ValueError(f"--graph gives all the edges, so it does not take {flag}")
    if args.pruning and args.lags is None:
        raise ValueError("--graph gives all the edges, so it does not take --pruning")
    if flags := _search_flags(args):
        raise ValueError(f"--graph gives all the edges, so it does not take {flags[0]}")
    if args.missing == "impute":
        raise ValueError("--graph does not take --missing impute; use --missing drop")
    if (args.group or len(args.files) > 1) and args.lags is None:
        raise ValueError("with --graph, groups have nothing to share; fit each on its own")


def choose_method(args: Namespace) -> str:
    """The method asked for, or the best that the other flags allow."""
    if args.criterion and args.lags is None:
        raise ValueError("--criterion chooses the number of lags, so it needs --lags")
    if args.graph:
        _require_nothing_to_search(args)
        return "known"
    direct_only = {"--measure": args.measure, "--n-ordered": args.n_ordered}
    reasons = [reason for reason, given in direct_only.items() if given]
    if reasons and args.method not in (None, "direct"):
        raise ValueError(f"--method {args.method} does not take {reasons[0]}; use --method direct")
    has_groups = (args.group or len(args.files) > 1) and args.lags is None
    # Scripts that name no method for groups rely on the published one.
    is_direct = reasons or (has_groups and args.missing != "impute" and not _search_flags(args))
    method: str = args.method or ("direct" if is_direct else "lingam")
    if has_groups and method not in _FOR_GROUPS:
        raise ValueError(f"--method {method} does not take groups; use --method direct or lingam")
    if args.missing == "impute" and method not in _SEARCHES:
        raise ValueError(
            "--missing impute needs --method lingam or confounded; or use --missing drop"
        )
    if (flags := _search_flags(args)) and method != "lingam":
        raise ValueError(f"{flags[0]} needs --method lingam")
    if (args.curves or args.kinds) and (has_groups or args.lags is not None):
        flag = "--curves" if args.curves else "--kinds"
        raise ValueError(f"{flag} takes one table, with no groups and no --lags")
    if args.lags is not None and (args.covariates or args.factors not in (None, "auto", 0)):
        raise ValueError(
            f"--lags does not take {'--covariates' if args.covariates else '--factors'}"
        )
    if method == "confounded" and (args.lags is not None or args.pruning not in (None, "stepwise")):
        flag = "--pruning" if args.lags is None else "--lags"
        raise ValueError(f"--method confounded does not take {flag}; use --method lingam")
    if args.method == "ica" and any(
        (args.tiers, args.forbidden, args.required, args.regulators, args.randomized)
    ):
        raise ValueError("--method ica takes no prior knowledge; use lingam or direct")
    return method


def _knowledge_records(notices: list[str], path: str) -> list[list[str]]:
    if path.lower().endswith((".xlsx", ".xls", ".parquet", ".npy")):
        raise ValueError(f"{path}: prior knowledge must be a text file; save it as CSV")
    records, found = read_records(path)
    tell_notices(found)
    notices += found
    return records


def _given_edges(path: str, notices: list[str]) -> Any:
    if path.lower().endswith(".npz") or (
        zipfile.is_zipfile(path) and not path.lower().endswith(".xlsx")
    ):
        return load(path)
    return read_edges(partial(_knowledge_records, notices), path)


def read_regulators(path: str, names: Collection[str], notices: list[str]) -> list[str]:
    """The first cell of each line, or all those of the only one; but for a heading."""
    rows = [row for row in _knowledge_records(notices, path) if row and not row[0].startswith("#")]
    listed = list(filter(None, rows[0])) if len(rows) == 1 else [row[0] for row in rows]
    has_heading = listed and listed[0] not in names and _HEADING.fullmatch(listed[0])
    return listed[1:] if has_heading else listed


def variables_in(lists: list[str], tables: Tables, flag: str) -> list[str]:
    found = find_columns(lists, dict.fromkeys([*tables.names, *tables.set_aside]), flag)
    if labels := [name for name in found if name in tables.set_aside]:
        raise ValueError(
            f"{flag}: column {labels[0]!r} holds labels; use --kinds auto, or write it as 0 and 1"
        )
    return found


def covariates_of(args: Namespace, tables: Tables) -> list[str] | None:
    from .reading.covariates import named_covariates  # The readers load with the first file.

    return named_covariates(args.covariates, tables.levels) or None


def _dataset(values: FloatArray, tables: Tables, notices: list[str]) -> Dataset:
    size = len(tables.names)
    annotations: dict[Variable, Any] = {
        name: np.array(levels, dtype=object)[cells.astype(int)] if levels else cells
        for (name, levels), cells in zip(tables.levels.items(), values.T[size:], strict=True)
    }
    about = tuple(notices), tables.caveats, tables.sources
    labels = {
        j: tuple(tables.labels[name])
        for j, name in enumerate(tables.names)
        if name in tables.labels
    }
    return Dataset(
        values[:, :size], tables.names, False, *about, annotations=annotations, labels=labels
    )


def datasets(tables: Tables, notices: list[str]) -> dict[str, Dataset]:
    """One for each group."""
    return {
        label: _dataset(runs[0] if len(runs) == 1 else np.vstack(runs), tables, notices)
        for label, runs in tables.runs.items()
    }


def series(tables: Tables, lags: int, notices: list[str]) -> list[Dataset]:
    usable, lost = long_enough([run for runs in tables.runs.values() for run in runs], lags)
    tell_notices(lost)
    return [_dataset(run, tables, notices + lost) for run in usable]


def model_and_data(args: Namespace, method: str, tables: Tables) -> tuple[Any, Any]:
    notices = list(tables.notices)
    own = {name: getattr(args, name) for name in ("measure", "n_ordered") if getattr(args, name)}
    if args.tiers or args.forbidden or args.required:
        own["prior_knowledge"] = read_knowledge(
            partial(_knowledge_records, notices), args.tiers, args.forbidden, args.required
        )
    if args.regulators:
        regulators = read_regulators(args.regulators, tables.names, notices)
        own["prior_knowledge"] = replace(
            own.get("prior_knowledge", PriorKnowledge()), regulators=regulators
        )
        tell_notices(knowledge_notices(own["prior_knowledge"], tables.names, len(tables.names)))
    if args.randomized:
        chosen = variables_in(args.randomized, tables, "--randomized")
        own["prior_knowledge"] = replace(
            own.get("prior_knowledge", PriorKnowledge()), randomized=chosen
        )
    if args.covariates:
        own["covariates"] = covariates_of(args, tables)
    if isinstance(args.kinds, dict):
        own["kinds"] = {
            find_column(name, tables.names, "--kinds"): kind for name, kind in args.kinds.items()
        }
    elif args.kinds:
        own["kinds"] = args.kinds
    if args.curves:
        own["curves"] = True
    if args.factors is not None:
        own["n_factors"] = args.factors
    if method in _SEARCHES:
        own["robust"] = "auto" if args.robust else False
        own["missing"] = "impute" if args.missing == "impute" else "error"
    if args.min_share is not None:
        own["min_share"] = args.min_share
    if args.graph:
        own["graph"] = _given_edges(args.graph, notices)
    kind = KnownGraph if args.graph else METHODS[method]
    pruning = args.pruning or kind(**own).pruning
    shared = {
        "pruning": None if pruning == "none" else pruning,
        "alpha": args.alpha,
        "correction": args.correction,
        "random_state": args.seed,
        "progress": sys.stderr is not None and sys.stderr.isatty(),
        "n_threads": args.threads,
    }
    if method in ("confounded", "known") and args.lags is None:
        del shared["pruning"]
    if args.lags is not None:
        model = VARLiNGAM(args.lags, args.criterion, lingam_model=kind(**own), **shared)
        return model, series(tables, args.lags, notices)
    groups = datasets(tables, notices)
    if tables.grouped:
        return _FOR_GROUPS[method](**own, **shared), groups
    return kind(**own, **shared), next(iter(groups.values()))

"""``fastlingam fit``."""

from __future__ import annotations

import warnings
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .._input.options import EXPORT_FORMATS
from .._support.files import write_atomically
from ..exceptions import LiNGAMWarning
from ..report import export_text
from ..report._summary import finding_text, summarize
from .destinations import check_outputs, print_result, suffix_of
from .file_flags import tables_from
from .messages import describe_error, hearing, in_flags, tell
from .models import choose_method, model_and_data, variables_in
from .reading import Tables
from .reading.names import find_column


def _format(args: Namespace) -> str:
    suffix = suffix_of(args.output or "")
    return args.format or (suffix if suffix in EXPORT_FORMATS else "table")


def _check_destinations(args: Namespace) -> None:
    if (
        args.output
        and not args.format
        and suffix_of(args.output) not in ("", "txt", *EXPORT_FORMATS)
    ):
        endings = ", ".join(f".{ending}" for ending in ("txt", *EXPORT_FORMATS))
        raise ValueError(f"--output {args.output} must end in one of {endings}, or have a --format")
    if args.report and suffix_of(args.report) not in ("", "html", "htm"):
        raise ValueError(f"--report writes a web page, so {args.report} must end in .html")
    inputs = [*args.files, args.tiers, args.forbidden, args.required, args.graph, args.regulators]
    check_outputs((args.output, args.report, args.save), inputs)


def _write_results(args: Namespace, model: Any, data: Any, record: dict[str, Any]) -> None:
    """An output that fails stops no other, and a result that cannot be written is printed."""
    format = _format(args)
    if format not in ("table", "json"):
        for finding in record["findings"] or ():
            tell("warning", f"{finding_text(finding)} {finding['advice']}")
    failures = []

    def attempt(write: Callable[[], object]) -> bool:
        try:
            write()
        except (OSError, ValueError, MemoryError) as error:
            failures.append(error)
            return False
        return True

    def text() -> str:
        return summarize(record) + "\n" if format == "table" else export_text(record, format)

    if args.save:
        attempt(lambda: model.save(args.save))
    if args.report:
        attempt(lambda: write_atomically(args.report, model._page(record, data)))
    if not (args.output and attempt(lambda: write_atomically(args.output, text()))):
        attempt(lambda: print_result(text(), format))
    # A reader that has seen enough is no failure beside a real one.
    failures = [error for error in failures if not isinstance(error, BrokenPipeError)] or failures
    for error in failures[:-1]:
        tell("error", describe_error(error))
    if failures:
        raise failures[-1]


def _beside(data: Any, text: str | None, flag: str, tables: Tables) -> Any:
    """The cells of the column that the flag names: for groups, those of each."""
    if text is None:
        return None
    name = find_column(text, tables.levels, flag)
    if isinstance(data, dict):
        return {label: own.annotations[name] for label, own in data.items()}
    return data.annotations[name]


def _fit(args: Namespace, model: Any, data: Any, tables: Tables) -> dict[str, Any]:
    causes, outcome = _question(args, tables)
    clusters = _beside(data, args.cluster, "--cluster", tables)
    weights = _beside(data, args.weights, "--weights", tables)
    model.fit(data)
    model._state = replace(model._state, **_transformed(args, tables))
    how = {} if clusters is None else {"clusters": clusters}
    draws = model.bootstrap(data, args.bootstrap, **how) if args.bootstrap else None
    try:
        model.diagnose(data)
    except ValueError as error:
        # A table too large to check must not cost its user the fit.
        warnings.warn(f"the assumptions were not checked: {error}", LiNGAMWarning, stacklevel=1)
    record: dict[str, Any] = model._record(
        data, draws, *model._asked(causes, outcome), clusters, weights
    )
    return record | {
        "interface": "command",
        "set_aside": list(tables.set_aside),
        "n_dropped_rows": tables.n_dropped,
    }


def _check_question(args: Namespace) -> None:
    asking = "--effects" if args.effects else "--outcome" if args.outcome is not None else None
    if asking and _format(args) not in ("table", "json") and not args.report:
        raise ValueError(f"{asking} shows only in the table, in JSON and on the page")
    if args.lags is not None and (args.cluster or args.weights):
        raise ValueError(f"--lags does not take {'--cluster' if args.cluster else '--weights'}")
    if args.weights and args.weights == args.cluster:
        raise ValueError(f"column {args.weights!r} is in both --cluster and --weights")
    if args.weights and not asking:
        raise ValueError("--weights applies to effects, so it needs --effects or --outcome")
    if args.cluster and not (asking or args.bootstrap):
        raise ValueError("--cluster needs --effects, --outcome or --bootstrap")


def _question(args: Namespace, tables: Tables) -> tuple[list[str], str | None]:
    causes = variables_in(args.effects, tables, "--effects")
    outcomes = variables_in([] if args.outcome is None else [args.outcome], tables, "--outcome")
    if len(outcomes) > 1:
        raise ValueError("--outcome takes one column")
    outcome = outcomes[0] if outcomes else None
    if outcome in causes and args.lags is None:
        raise ValueError(f"column {outcome!r} is in both --effects and --outcome")
    return causes, outcome


def _transformed(args: Namespace, tables: Tables) -> dict[str, list[str]]:
    from .reading.transforms import chosen_columns  # The readers load with the first file.

    return {
        "logarithms": chosen_columns(args.log, tables.names, "--log"),
        "differences": chosen_columns(args.difference, tables.names, "--difference"),
    }


def run_fit(args: Namespace) -> None:
    method = choose_method(args)
    _check_destinations(args)
    _check_question(args)
    args.labelled = list(args.kinds) if isinstance(args.kinds, dict) else [""] * bool(args.kinds)
    tables = tables_from(args)
    model, data = model_and_data(args, method, tables)
    heard: list[str] = []
    with hearing(heard):
        record = _fit(args, model, data, tables)
    # Advice to take logarithms is not for those that were taken.
    logged = set(record["logarithms"])
    record["findings"] = record["findings"] and [
        own
        for own in record["findings"]
        if own["kind"] != "logarithms" or logged.isdisjoint(own["variables"])
    ]
    record["warnings"] = list(map(in_flags, dict.fromkeys(record["warnings"] + heard)))
    for finding in record["findings"] or ():
        finding |= {key: in_flags(finding[key]) for key in ("message", "advice")}
    _write_results(args, model, data, record)

"""``fastlingam rank``."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._support.files import write_atomically
from .._support.text import counted, display_name, text_table
from ..report._export import csv_cell
from .destinations import check_outputs, print_result, suffix_of
from .file_flags import tables_from
from .messages import hearing, tell_notices
from .models import covariates_of, datasets, read_regulators

if TYPE_CHECKING:
    from .._ranking import EdgeRanking

PURPOSE = (
    "rank pairs by damped correlations, for tables on which LiNGAM's directions cannot be trusted, "
    "such as measured gene expression"
)
_SEPARATORS = {"csv": ",", "tsv": "\t"}
_MAX_SHOWN = 20


def _pairs(
    ranking: EdgeRanking, names: list[str], count: int | None = None
) -> Iterator[tuple[str, str, str]]:
    parts = (own[:count].tolist() for own in (ranking.cause, ranking.effect, ranking.score))
    return ((names[j], names[i], f"{score:.6g}") for j, i, score in zip(*parts, strict=True))


def _as_table(ranking: EdgeRanking, names: tuple[str, ...]) -> str:
    if not len(ranking):
        return "No pair is correlated at all.\n"
    causes, effects, scores = map(
        list, zip(*_pairs(ranking, list(map(display_name, names)), _MAX_SHOWN), strict=True)
    )
    more = f"These are the first {len(scores)}; --output FILE.csv writes them all.\n" * (
        len(ranking) > len(scores)
    )
    return (
        f"{counted(len(ranking), 'pair')} among {len(names)} variables, ranked by damped "
        "correlations.\nThey are leads to test: a score is no probability, and shows no direction."
        f"\n\n{text_table({'cause': causes, 'effect': effects}, {'score': scores})}\n{more}"
    )


def _as_text(ranking: EdgeRanking, names: tuple[str, ...], format: str) -> str:
    if format == "table":
        return _as_table(ranking, names)
    rows = [("cause", "effect", "score"), *_pairs(ranking, list(map(csv_cell, names)))]
    return "".join(_SEPARATORS[format].join(row) + "\n" for row in rows)


def run_rank(args: Namespace) -> None:
    from .._ranking import rank_edges

    suffix = suffix_of(args.output or "")
    if args.output and not args.format and suffix not in _SEPARATORS:
        raise ValueError(f"--output {args.output} must end in .csv or .tsv, or have a --format")
    check_outputs([args.output], [*args.files, args.regulators])
    tables = tables_from(args)
    (data,) = datasets(tables, []).values()
    heard: list[str] = []
    with hearing(heard):
        ranking = rank_edges(
            data,
            regulators=args.regulators and read_regulators(args.regulators, tables.names, []),
            covariates=covariates_of(args, tables),
            top=None if args.top == "all" else args.top,
            progress=sys.stderr is not None and sys.stderr.isatty(),
            n_threads=args.threads,
        )
    tell_notices(notice for notice in ranking.notices if notice not in heard)
    format = args.format or suffix or "table"
    text = _as_text(ranking, tables.names, format)
    if args.output:
        write_atomically(args.output, text)
    else:
        print_result(text, format)

"""From files to clean numeric tables.

The readers' libraries load with the first file, so ``--help`` and ``demo`` need none of them.
"""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass
from os import PathLike, fspath

from ..._types import FloatArray
from .options import DEFAULT_MAX_SIZE, Options, add_reading_arguments

__all__ = ["Tables", "add_reading_arguments", "read_records", "read_tables"]


@dataclass(frozen=True)
class Tables:
    names: tuple[str, ...]
    #: For each group (or the one table), its runs of consecutive rows. Dropped rows end a run.
    runs: dict[str, list[FloatArray]]
    #: Whether the user gave several files or a group column.
    grouped: bool


def read_tables(args: Namespace) -> Tables:
    from .formats import read_files
    from .runs import split_into_runs
    from .selection import select_variables

    options = Options.from_arguments(args)
    chosen, parts = select_variables(read_files(args.files, options), options)
    names, runs = split_into_runs(chosen, parts, options)
    return Tables(names, runs, options.group is not None or len(parts) > 1)


def read_records(path: str | PathLike[str], max_size: int = DEFAULT_MAX_SIZE) -> list[list[str]]:
    """The trimmed, non-empty rows of a small delimited file, with its header."""
    from .records import read_text_records

    return read_text_records(fspath(path), max_size)

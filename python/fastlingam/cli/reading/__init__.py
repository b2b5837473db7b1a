"""From files to clean numeric tables.

The readers' libraries load with the first file, so ``--help`` and ``demo`` need none of them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike, fspath

from ..._input.caveats import Caveat
from ..._support.types import FloatArray
from .notices import UnreadableError, taking_notes
from .options import DEFAULT_MAX_SIZE, Options

__all__ = [
    "DEFAULT_MAX_SIZE",
    "Options",
    "Tables",
    "UnreadableError",
    "read_records",
    "read_tables",
]


@dataclass(frozen=True)
class Tables:
    names: tuple[str, ...]
    #: For each group (or the one table), its runs of consecutive rows. Dropped rows end a run.
    runs: dict[str, list[FloatArray]]
    #: Whether the user gave several files or a group column.
    grouped: bool
    notices: tuple[str, ...]
    caveats: tuple[Caveat, ...] = ()
    sources: tuple[str, ...] = ()
    #: The runs' last columns, each with the label of each of its codes if it holds text.
    levels: Mapping[str, list[str]] = field(default_factory=dict)
    #: The columns of a few labels that were set aside, and so may be missing common causes.
    set_aside: tuple[str, ...] = ()
    #: A position in the first file, in words.
    locate: Callable[[int], str] = str
    #: How many rows were left out for a missing cell.
    n_dropped: int = 0
    #: For each variable that holds text, the label of each of its codes.
    labels: Mapping[str, list[str]] = field(default_factory=dict)


def read_tables(paths: Sequence[str], options: Options) -> Tables:
    from .formats import read_files
    from .runs import split_into_runs
    from .selection import select_variables
    from .transforms import take_differences, take_logarithms

    with taking_notes() as notices:
        chosen, levels, parts, aside, labels = select_variables(read_files(paths, options), options)
        parts = take_logarithms(chosen, parts, options)
        names, runs, caveats = split_into_runs(chosen, list(levels), parts, options)
        kept = sum(len(run) for pieces in runs.values() for run in pieces)
        dropped = sum(len(part.values) for part in parts) - kept
        runs = take_differences(names, runs, options)
    grouped = options.group is not None or len(parts) > 1
    sources = tuple(part.table.source for part in parts)
    about = tuple(notices), tuple(caveats), sources
    return Tables(
        names, runs, grouped, *about, levels, tuple(aside), parts[0].table.locate, dropped, labels
    )


def read_records(path: str | PathLike[str]) -> tuple[list[list[str]], tuple[str, ...]]:
    """The trimmed, non-empty rows of a small delimited file, with its header; and the notices."""
    from .records import read_text_records

    with taking_notes() as notices:
        return read_text_records(fspath(path)), tuple(notices)

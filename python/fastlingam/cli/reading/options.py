"""How to read a file. None means that it is detected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

DEFAULT_MAX_SIZE = 1000
#: No column has an empty name.
PLACE = ""


@dataclass(frozen=True)
class Options:
    columns: Sequence[str] = ()
    exclude: Sequence[str] = ()
    group: str | None = None
    covariates: Sequence[str] = ()
    #: Further columns that travel with the rows, as covariates do.
    cluster: str | None = None
    weights: str | None = None
    #: Whether each row's place in its file does too, as the column `PLACE`.
    with_places: bool = False
    #: The columns of text to keep as codes. An empty name stands for all with few labels.
    labelled: Sequence[str] = ()
    missing: str = "error"
    empty_rows: str = "skip"
    missing_values: Sequence[str] = ()
    transpose: bool = False
    #: Whether the order of the rows matters.
    is_series: bool = False
    time: str | None = None
    dates: str | None = None
    #: Lists of columns, where an empty one stands for all.
    log: Sequence[str] = ()
    difference: Sequence[str] = ()
    sheet: str | None = None
    header: str | None = None
    skip_rows: int | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    max_size: int = DEFAULT_MAX_SIZE
    threads: int | None = None

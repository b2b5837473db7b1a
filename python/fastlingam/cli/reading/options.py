"""How to read a file. None means that it is detected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

DEFAULT_MAX_SIZE = 1000


@dataclass(frozen=True)
class Options:
    columns: Sequence[str] = ()
    exclude: Sequence[str] = ()
    group: str | None = None
    missing: str = "error"
    empty_rows: str = "skip"
    sheet: str | None = None
    header: str | None = None
    skip_rows: int | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    max_size: int = DEFAULT_MAX_SIZE
    threads: int | None = None

"""What a fit, or the way to its data, has to say about how far to trust it."""

from __future__ import annotations

from dataclasses import dataclass

from .._support.types import Variable


@dataclass(frozen=True)
class Caveat:
    """It is a warning when it arises, and a finding in every output."""

    kind: str
    #: Both are clauses, in lower case and without a full stop.
    message: str
    advice: str
    variables: tuple[int, ...] = ()
    group: Variable | None = None

    def __str__(self) -> str:
        where = "" if self.group is None else f"in group {self.group!r}, "
        return f"{where}{self.message}; {self.advice}"

"""What a fit, or the way to its data, has to say about how far to trust it."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Caveat:
    """It is a warning when it arises, and afterwards a finding in every output."""

    kind: str
    #: Both are clauses, in lower case and without a full stop.
    message: str
    advice: str
    variables: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.message}; {self.advice}"

"""What the reader skipped, set aside or guessed. Its caller decides who hears of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_notices: ContextVar[list[str]] = ContextVar("notices")


class UnreadableError(ValueError):
    """A fault in a file, with the notices so far. A wrong guess among them is often its cause."""

    def __init__(self, message: str, notices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.notices = tuple(notices)


def note(notice: str) -> None:
    _notices.get().append(notice)


@contextmanager
def taking_notes() -> Iterator[list[str]]:
    notices: list[str] = []
    token = _notices.set(notices)
    try:
        yield notices
    except ValueError as error:
        raise UnreadableError(str(error), notices) from None
    finally:
        _notices.reset(token)

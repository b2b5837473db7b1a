"""Notices, warnings and errors. They go to standard error, so that results can be piped."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from .._support.advice import IN_FLAGS

_ARGUMENT = re.compile(r"\b(lags|pruning|measure)='?(\w+)'?")


def in_flags(message: str) -> str:
    """The library's advice names Python arguments; at the command line they are flags."""
    for phrase, flags in IN_FLAGS.items():
        message = message.replace(phrase, flags)
    return _ARGUMENT.sub(r"--\1 \2", re.sub(r"\bn_ordered\b", "--n-ordered", message))


def tell(kind: str, message: str) -> None:
    # With standard error closed, `print` would turn to standard output.
    with suppress(OSError, AttributeError):
        sys.stderr.write(f"fastlingam: {kind}: {' '.join(in_flags(message).splitlines())}\n")


def tell_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        tell("note", notice)


@contextmanager
def hearing(heard: list[str]) -> Iterator[None]:
    """Tells each warning, and adds it to the list."""

    def hear(message: Warning | str, *_: Any, **__: Any) -> None:
        heard.append(str(message))
        tell("warning", str(message))

    with warnings.catch_warnings():
        warnings.showwarning = hear
        yield


def describe_error(error: Exception) -> str:
    name = getattr(error, "filename", None)
    return f"{name}: {error.strerror}" if name and isinstance(error, OSError) else str(error)

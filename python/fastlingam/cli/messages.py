"""Notices, warnings and errors. They go to standard error, so that results can be piped."""

import re
import sys
from collections.abc import Iterable
from contextlib import suppress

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


def describe_error(error: Exception) -> str:
    name = getattr(error, "filename", None)
    return f"{name}: {error.strerror}" if name and isinstance(error, OSError) else str(error)

"""Where a command's results go."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterable


def suffix_of(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Before the work, so that a slip costs neither a long wait nor an input file."""
    taken = {os.path.realpath(path) for path in inputs if path}
    for path in filter(None, outputs):
        target = os.path.realpath(path)
        if target in taken:
            raise ValueError(f"{path} is also an input or another output; choose another name")
        taken.add(target)
        if os.path.isdir(target):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), path)
        if not os.path.exists(path) and not os.path.isdir(os.path.dirname(target)):
            raise OSError(errno.ENOENT, "its folder does not exist", path)


def print_result(text: str, format: str) -> None:
    if sys.stdout is None:
        raise OSError(errno.EBADF, "it is closed, so use --output", "standard output")
    if format != "table" and isinstance(sys.stdout, io.TextIOWrapper):
        # Programs read these formats as UTF-8, whatever the terminal's encoding.
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
    sys.stdout.write(text)
    sys.stdout.flush()

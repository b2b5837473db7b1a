"""Notices, warnings and errors. They go to standard error, so that results can be piped."""

import re
import sys
from collections.abc import Iterable
from contextlib import suppress

# The library's advice names Python arguments; at the command line they are flags.
_FLAGS = {
    r"DirectLiNGAM's n_ordered=q": "--n-ordered q",
    r"\buse (LiNGAM\b|lingam_model=LiNGAM\(\))": "use --method lingam",
    r"\b([Tt]ry) differencing the series\b": r"\1 --difference",
    r"\btaking logarithms\b": "--log",
    r"\bas ConfoundedLiNGAM does": "as --method confounded does",
    r"\buse it in the lingam_model of VARLiNGAM": "use --lags",
    r"\brobust=False\b": "--no-robust",
    r"\bin repaired_cells_ and dropped_rows_": 'under "repairs" with --format json',
    r"\bn_ordered\b": "--n-ordered",
    r"\b(lags|pruning|measure)='?(\w+)'?": r"--\1 \2",
}


def in_flags(message: str) -> str:
    for pattern, flag in _FLAGS.items():
        message = re.sub(pattern, flag, message)
    return message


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

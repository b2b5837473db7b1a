"""Notices, warnings and errors. They go to standard error, so that results can be piped."""

import re
import sys
from collections.abc import Iterable

# The library's advice names Python arguments; at the command line they are flags.
_FLAGS = {
    r"DirectLiNGAM's n_ordered=q": "--n-ordered q",
    r"\buse (LiNGAM\b|lingam_model=LiNGAM\(\))": "use --method lingam",
    r"\bn_ordered\b": "--n-ordered",
    r"\b(lags|pruning|measure)='?(\w+)'?": r"--\1 \2",
}


def tell(kind: str, message: str) -> None:
    for pattern, flag in _FLAGS.items():
        message = re.sub(pattern, flag, message)
    print(f"fastlingam: {kind}: {' '.join(message.splitlines())}", file=sys.stderr)


def tell_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        tell("note", notice)

"""Runs a subcommand, and turns mistakes into one line on standard error."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Sequence

from ..exceptions import LiNGAMWarning
from .arguments import build_parser
from .messages import describe_error, tell


def _fill_closed_streams() -> None:
    """A file opened later would otherwise get a closed stream's number, and its stray output."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:
            os.open(os.devnull, os.O_RDWR)


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0, 1 for bad input, 2 for bad usage, or 130 after Ctrl-C."""
    _fill_closed_streams()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    args = build_parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", LiNGAMWarning)
            warnings.showwarning = lambda message, *_, **__: tell("warning", str(message))
            args.run(args)
            if sys.stdout:
                sys.stdout.flush()
    except KeyboardInterrupt:
        tell("error", "interrupted")
        return 130
    except BrokenPipeError:
        # The reader has seen enough. This keeps Python's last flush from complaining too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except ModuleNotFoundError as error:
        tell("error", f"this needs {error.name}; install fastlingam with its 'cli' extra")
    except OSError as error:
        tell("error", describe_error(error))
    except MemoryError:
        tell("error", "out of memory; use fewer rows or columns")
    except ValueError as error:
        tell("error", str(error))
    else:
        return 0
    return 1

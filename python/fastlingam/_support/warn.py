"""Warnings that point at the user's line, however deep in the package they arise."""

from __future__ import annotations

import sys
import warnings

from ..exceptions import LiNGAMWarning


def warn(message: str, category: type[Warning] = LiNGAMWarning) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] == "fastlingam":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)

"""Plain-text tables."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from .types import Variable


def display_name(variable: Variable) -> str:
    """A name with no control characters; column number 3 reads as x3."""
    if not isinstance(variable, str):
        return f"x{variable}"
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in variable)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(bool(unicodedata.combining(c)) for c in text)


def text_table(words: dict[str, list[str]], numbers: dict[str, list[str]]) -> str:
    """Columns by heading: first the words, aligned left, then the numbers, aligned right."""
    columns = [[heading, *cells] for heading, cells in (words | numbers).items()]
    header, *rows = zip(*columns, strict=True)
    widths = [max(map(_width, column)) for column in columns]

    def line(cells: Sequence[str]) -> str:
        padded = []
        for k, cell in enumerate(cells):
            gap = " " * (widths[k] - _width(cell))
            padded.append(cell + gap if k < len(words) else gap + cell)
        return "  ".join(padded).rstrip()

    return "\n".join([line(header), line(["-" * width for width in widths]), *map(line, rows)])


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"

"""The first rows of a text file, and the separator that splits them best."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterator

from ..._input.delimited import SEPARATORS, evenest_separator, rows_under, split_records
from ..._input.naming import prefixed
from .encoding import to_utf8
from .options import DEFAULT_MAX_SIZE
from .source import Content, read_bytes, source_name
from .spelling import clean_name, is_comment, is_number

_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_DECLARATION = re.compile(rb'"?sep=([\t -~])"?[\r\n]', re.IGNORECASE)
_JUDGED_LINES = 30


def lines_of(data: Content, begin: int = 0) -> Iterator[str]:
    return (match[0].decode() for match in _LINE.finditer(data, begin))


def declared_separator(data: Content) -> str | None:
    """The separator of a first line such as ``sep=;``, which is written for Excel."""
    match = _DECLARATION.match(data)
    return match[1].decode() if match else None


def _fitness(rows: list[list[str]], separator: str) -> tuple[bool, int]:
    """Whether a header is as wide as the rows below it, and how much of those is numbers."""
    last = [row for row in rows[-_JUDGED_LINES:] if not is_comment(row)]
    widths = Counter(len(row) for row in last if any(map(is_number, row)))
    width = widths.most_common(1)[0][0] if widths else 0
    body = [row for row in last if len(row) == width]
    if width < 2 or 3 * len(body) < len(last) - last.index(body[0]):
        return False, 0
    cells = [cell for row in body for cell in row[:50]]
    if separator == " ":
        unsplit = sum(bool(re.search("[,;|]", cell)) and not is_number(cell) for cell in cells)
        if 2 * unsplit >= len(body):
            return False, 0
    first = next(
        index
        for index, row in enumerate(rows)
        if len(row) == width and any(map(is_number, row)) and not is_comment(row)
    )
    headed = first > 0 and len(rows[first - 1]) == width
    return headed, sum(len(cell) for cell in cells if is_number(cell))


def detect_separator(lines: list[str]) -> str:
    text = "".join(lines)
    fitness = {
        separator: _fitness(rows_under(lines, separator), separator)
        for separator in SEPARATORS.values()
        if separator in text
    }
    best = max(fitness, key=fitness.__getitem__, default=",")
    headed, digits = fitness.get(best, (False, 0))
    if not headed and _is_one_column(lines, best):
        return "\t"
    return best if digits else evenest_separator(lines)


def _is_one_column(lines: list[str], rival: str) -> bool:
    """Whether each line is one number, such as 1,5 or 1 000, under a name or with no rival."""
    cells = [line.strip() for line in lines if line.strip()]
    body = cells[1:][-_JUDGED_LINES:]
    numbers = [cell for cell in body if is_number(cell)]
    if 2 * len(numbers) <= len(body):
        return False
    # A cell such as "1 a" is more often two columns than a number with its unit.
    if not any(rival in cell for cell in numbers):
        return True
    return rival not in cells[0] and all(cell[-1].isdigit() for cell in numbers)


def read_text_records(path: str) -> list[list[str]]:
    source = source_name(path)
    with prefixed(source):
        data = to_utf8(read_bytes(path, DEFAULT_MAX_SIZE), None, source, advice="save it as UTF-8")
        declared = declared_separator(data)
        lines = list(itertools.islice(lines_of(data), 1 if declared else 0, None))
        return [list(map(clean_name, cells)) for cells in split_records(lines, declared)]

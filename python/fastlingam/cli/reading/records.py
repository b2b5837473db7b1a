"""The first rows of a text file, and the separator that splits them best."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ..._naming import prefixed
from .encoding import to_utf8
from .options import SEPARATORS
from .source import Content, read_bytes, source_name
from .spelling import clean_name, is_comment, is_number

_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_DECLARATION = re.compile(rb'"?sep=([\t -~])"?[\r\n]', re.IGNORECASE)
_JUDGED_LINES = 30


def lines_of(data: Content) -> Iterator[str]:
    return (match[0].decode() for match in _LINE.finditer(data))


def declared_separator(data: Content) -> str | None:
    """The separator of a first line such as ``sep=;``, which is written for Excel."""
    match = _DECLARATION.match(data)
    return match[1].decode() if match else None


def split_lines(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's trimmed cells, after the number of lines that lie above the row."""
    if separator == " ":
        lines = (" ".join(line.split()) + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    above = 0
    try:
        for cells in reader:
            yield above, [cell.strip() for cell in cells]
            above = reader.line_num
    except csv.Error:
        raise ValueError(f"line {above + 1} has an overlong cell or an unclosed quote") from None


def _rows(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return [cells for _, cells in split_lines(lines, separator) if any(cells)]
    except ValueError:
        return []  # under the wrong separator, a wide row is one overlong cell


def _evenest_separator(lines: list[str]) -> str:
    def evenness(separator: str) -> int:
        widths = Counter(len(row) for row in _rows(lines, separator))
        width, count = widths.most_common(1)[0] if widths else (0, 0)
        return count if width > 1 else 0

    best = max(SEPARATORS.values(), key=evenness)
    return best if evenness(best) else ","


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
        separator: _fitness(_rows(lines, separator), separator)
        for separator in SEPARATORS.values()
        if separator in text
    }
    best = max(fitness, key=fitness.__getitem__, default=",")
    headed, digits = fitness.get(best, (False, 0))
    if not headed and _is_one_column(lines, best):
        return "\t"
    return best if digits else _evenest_separator(lines)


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


def read_text_records(path: str, max_size: int) -> list[list[str]]:
    source = source_name(path)
    with prefixed(source):
        data = to_utf8(read_bytes(path, max_size), None, source, advice="save it as UTF-8")
        declared = declared_separator(data)
        lines = list(itertools.islice(lines_of(data), 1 if declared else 0, None))
        rows = split_lines(lines, declared or _evenest_separator(lines))
        return [[clean_name(cell) for cell in cells] for _, cells in rows if any(cells)]

"""Lines of text as rows of cells."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Iterable, Iterator

#: In the order of preference. A space stands for any run of spaces and tabs.
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}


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


def rows_under(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return [cells for _, cells in split_lines(lines, separator) if any(cells)]
    except ValueError:
        return []  # under the wrong separator, a wide row is one overlong cell


def evenest_separator(lines: list[str], among: Iterable[str] = SEPARATORS.values()) -> str:
    """The one that splits the most lines into the same number of cells."""

    def evenness(separator: str) -> int:
        widths = Counter(len(row) for row in rows_under(lines, separator))
        width, count = widths.most_common(1)[0] if widths else (0, 0)
        return count if width > 1 else 0

    best = max(among, key=evenness, default=",")
    return best if evenness(best) else ","


def split_records(lines: list[str], separator: str | None = None) -> list[list[str]]:
    """The non-empty rows of a small table of words that starts with its header."""
    header = next((line for line in lines if line.strip()), "")
    # Names may hold spaces, so those separate only where the header has nothing else.
    signs = [sign for sign in SEPARATORS.values() if sign in header and sign != " "]
    rows = split_lines(lines, separator or evenest_separator(lines, signs or " "))
    return [cells for _, cells in rows if any(cells)]

"""Picks jobs and sets by words of their names."""

from __future__ import annotations

import re
from collections.abc import Sequence


def _occurs(words: str, name: str) -> bool:
    """Only as whole words, so that "20 x 500" leaves out 20 x 50000."""
    return re.search(rf"(?<!\w){re.escape(words)}(?!\w)", name, re.IGNORECASE) is not None


class Choice:
    """With nothing wanted, it takes everything."""

    def __init__(self, wanted: Sequence[str] = ()) -> None:
        self.wanted = wanted
        self.offered: list[str] = []

    def takes(self, name: str) -> bool:
        self.offered.append(name)
        return not self.wanted or any(_occurs(words, name) for words in self.wanted)

    def unmatched(self) -> list[str]:
        return [
            words for words in self.wanted if not any(_occurs(words, name) for name in self.offered)
        ]

"""What can be saved. Files and pickles hold the same state, and share its migrations."""

from __future__ import annotations

import os
from typing import Any, ClassVar

from .._support.public import public
from .schema import Kind, NewerFormatError

FORMAT_VERSION = 2


class Storable:
    """Subclasses give their state as dictionaries, lists, arrays and plain values."""

    #: Which of the schema's layouts that state has.
    _saved_kind: ClassVar[Kind]

    def _dump(self) -> dict[str, Any]:
        raise NotImplementedError

    def _restore(self, state: dict[str, Any]) -> None:
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **self._dump()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format_version"] > FORMAT_VERSION:
            raise NewerFormatError(
                f"this was saved in format {state['format_version']}, and this release reads up to "
                f"{FORMAT_VERSION}; upgrade fastlingam"
            )
        if state["format_version"] < FORMAT_VERSION:
            from .migrations import migrated

            state = migrated(self._saved_kind, state)
        self._restore(state)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file that `fastlingam.load` reads, in this and every later release."""
        from .archive import write_archive

        write_archive(path, self)


@public
def load(path: str | os.PathLike[str]) -> Storable:
    """Reads an estimator or a bootstrap result that `save` wrote. No code in the file is run."""
    from .archive import read_archive

    return read_archive(path)

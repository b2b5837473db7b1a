"""Saving and loading without pickle: a NumPy ``.npz`` archive with one JSON entry.

Pickles hold the same state, so both pass through the same check of the format version.
"""

from __future__ import annotations

import dataclasses
import io
import os
import warnings
from typing import Any, ClassVar

import numpy as np

from ._naming import rows_like_columns
from ._prior import PriorKnowledge
from .exceptions import LiNGAMWarning

FORMAT_VERSION = 1


class Storable:
    """Subclasses give their state as dictionaries, lists, arrays and plain values."""

    _classes: ClassVar[dict[str, type[Storable]]] = {}

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if cls.__module__.startswith("fastlingam."):
            Storable._classes[cls.__name__] = cls

    def _dump(self) -> dict[str, Any]:
        raise NotImplementedError

    def _restore(self, state: dict[str, Any]) -> None:
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **self._dump()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format_version"] > FORMAT_VERSION:
            raise ValueError(
                f"this was saved in format {state['format_version']}, and this release reads up to "
                f"{FORMAT_VERSION}; upgrade fastlingam"
            )
        self._restore(state)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file that `fastlingam.load` reads, in this and every later release."""
        import json

        from ._files import write_atomically

        arrays: dict[str, Any] = {}
        text = json.dumps(_encode(self, arrays))
        buffer = io.BytesIO()
        np.savez_compressed(buffer, state=np.frombuffer(text.encode(), np.uint8), **arrays)
        write_atomically(path, buffer.getvalue())


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, list | range):
        return [_encode(item, arrays) for item in value]
    if isinstance(value, tuple):
        return {"tuple": _encode(list(value), arrays)}
    if isinstance(value, dict):
        return {"dict": {key: _encode(item, arrays) for key, item in value.items()}}
    if isinstance(value, PriorKnowledge):
        return {"knowledge": _encode(dataclasses.asdict(value), arrays)}
    if isinstance(value, Storable):
        name = next(c.__name__ for c in type(value).__mro__ if c in Storable._classes.values())
        return {"class": name, "state": _encode(value.__getstate__(), arrays)}
    if hasattr(value, "__array__"):
        array = np.asarray(rows_like_columns(value))
        array = array.astype(np.float64) if array.dtype == object else array
        key = f"array_{len(arrays)}"
        arrays[key] = array
        if all(isinstance(name, str) for name in getattr(value, "columns", [0])):
            return {"array": key, "columns": list(value.columns)}
        return {"array": key}
    warnings.warn(
        f"an argument of type {type(value).__name__} cannot be saved, and will be None when "
        "loaded; the results are saved whole. Use pickle to keep it",
        LiNGAMWarning,
        stacklevel=2,
    )
    return None


def _decode(value: Any, archive: Any) -> Any:
    if isinstance(value, list):
        return [_decode(item, archive) for item in value]
    if not isinstance(value, dict):
        return value
    if "tuple" in value:
        return tuple(_decode(value["tuple"], archive))
    if "dict" in value:
        return {key: _decode(item, archive) for key, item in value["dict"].items()}
    if "knowledge" in value:
        return PriorKnowledge(**_decode(value["knowledge"], archive))
    if "columns" in value:  # a data frame comes back as a structured array
        rows = list(map(tuple, archive[value["array"]]))
        return np.array(rows, [(name, np.float64) for name in value["columns"]])
    if "array" in value:
        return archive[value["array"]]
    restored = object.__new__(Storable._classes[value["class"]])
    restored.__setstate__(_decode(value["state"], archive))
    return restored


def load(path: str | os.PathLike[str]) -> Any:
    """Reads an estimator or a bootstrap result that `save` wrote. No code in the file is run."""
    import json
    import zipfile
    import zlib

    with open(path, "rb") as file:
        try:
            if not zipfile.is_zipfile(file):
                raise KeyError("state")
            file.seek(0)
            with np.load(file, allow_pickle=False) as archive:
                return _decode(json.loads(archive["state"].tobytes()), archive)
        except (KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise ValueError(
                f"{os.fspath(path)} is damaged, or is not a file that this fastlingam can read; "
                "load takes what save wrote, and not an export"
            ) from error

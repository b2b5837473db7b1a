"""A state as a NumPy ``.npz`` archive with one JSON entry, so that loading needs no pickle."""

from __future__ import annotations

import dataclasses
import io
import json
import os
import zipfile
from typing import Any

import numpy as np

from .._input.naming import rows_like_columns
from .._input.prior import PriorKnowledge
from .._support.files import write_atomically
from .._support.warn import warn
from .schema import NewerFormatError, saved_class, saved_name
from .soundness import check_soundness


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
    if name := saved_name(value):
        return {"class": name, "state": _encode(value.__getstate__(), arrays)}
    if hasattr(value, "__array__"):
        array = np.asarray(rows_like_columns(value))
        array = array.astype(np.float64) if array.dtype == object else array
        key = f"array_{len(arrays)}"
        arrays[key] = array
        if all(isinstance(name, str) for name in getattr(value, "columns", [0])):
            return {"array": key, "columns": list(value.columns)}
        return {"array": key}
    warn(
        f"an argument of type {type(value).__name__} cannot be saved, and will be None when "
        "loaded; the results are saved whole. Use pickle to keep it"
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
    restored = object.__new__(saved_class(value["class"]))
    restored.__setstate__(_decode(value["state"], archive))
    check_soundness(restored)
    return restored


def write_archive(path: str | os.PathLike[str], thing: object) -> None:
    arrays: dict[str, Any] = {}
    text = json.dumps(_encode(thing, arrays))
    buffer = io.BytesIO()
    np.savez_compressed(buffer, state=np.frombuffer(text.encode(), np.uint8), **arrays)
    write_atomically(path, buffer.getvalue())


def read_archive(path: str | os.PathLike[str]) -> Any:
    with open(path, "rb") as file:
        try:
            if not zipfile.is_zipfile(file):
                raise KeyError("state")
            file.seek(0)
            with np.load(file, allow_pickle=False) as archive:
                found = _decode(json.loads(archive["state"].tobytes()), archive)
            if saved_name(found) is None:
                raise KeyError("class")
            return found
        except NewerFormatError as error:
            raise ValueError(f"{os.fspath(path)}: {error}") from None
        # Damage can make zipfile, NumPy and json raise nearly anything.
        except Exception as error:
            raise ValueError(
                f"{os.fspath(path)} is damaged, or is not a file that this fastlingam can read; "
                "load takes what save wrote, and not an export"
            ) from error

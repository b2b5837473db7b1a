"""Variables that are categories, ratings or counts."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._support.text import counted
from .._support.types import FloatArray, Names
from .covariates import column_of, names_of, width_of
from .naming import VariableFinder, column_label, listing, prefixed
from .options import check_choice
from .tables import Dataset, as_dataset, as_number, from_cells, is_annotated

KINDS = ("continuous", "nominal", "ordered", "count")
MAX_LEVELS = 100
#: Text with more labels for its rows than this is taken for names or identifiers.
MIN_ROWS_PER_LEVEL = 5


@dataclass(frozen=True)
class Category:
    position: int
    kind: str
    #: Those of a column of text. Its values are positions among them.
    labels: Sequence[str] = ()


def _stated_order(column: Any) -> list[str] | None:
    """That of an ordered category of pandas, Polars or Arrow."""
    kind: Any = getattr(column, "dtype", None) if not hasattr(column, "type") else column.type
    if type(kind).__name__ == "Enum" or (
        getattr(kind, "ordered", False) and hasattr(kind, "categories")
    ):
        return [str(label) for label in kind.categories]
    if getattr(kind, "ordered", False):
        return [str(label) for label in column.combine_chunks().dictionary.to_pylist()]
    return None


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _coded(column: Any, is_named: bool) -> tuple[FloatArray, tuple[str, ...]] | None:
    """None unless it holds labels. Unless the user has named it, text that is mostly numbers is
    none, since the rest are likely marks such as "n/a", and nor is text that seldom repeats."""
    cells = np.asarray(column.to_pylist() if hasattr(column, "to_pylist") else column)
    if cells.dtype.kind not in "OU":
        return None
    is_text = [isinstance(cell, str) for cell in cells]
    if not all(
        text or as_number(cell) != as_number(cell)
        for text, cell in zip(is_text, cells, strict=True)
    ):
        return None
    seen = set(map(str, cells[is_text]))
    labels = [own for own in _stated_order(column) or sorted(seen) if own in seen]
    is_few = len(labels) <= min(MAX_LEVELS, max(2, len(cells) // MIN_ROWS_PER_LEVEL))
    is_words = 2 * sum(map(_is_number, labels)) <= len(labels)
    if not labels or not (is_named or (is_few and is_words)):
        return None
    codes = {label: float(code) for code, label in enumerate(labels)}
    return np.array(
        [
            codes.get(cell, np.nan) if text else np.nan
            for text, cell in zip(is_text, cells, strict=True)
        ]
    ), tuple(labels)


def _require_complete(values: FloatArray, subject: str) -> None:
    if count := int(np.isnan(values).sum()):
        raise ValueError(
            f"{subject} and has {counted(count, 'missing cell')}, which cannot be filled in; "
            "drop those rows, or give them a level of their own"
        )


def read_with_text(X: Any, named: Collection[Any], with_missing: bool) -> tuple[Dataset, set[int]]:
    """The table with its labels as codes, and the positions of those that have a stated order.
    `named` has the names or positions of columns that are known to be categories."""
    try:
        return as_dataset(X, with_missing=with_missing), set()
    except ValueError:
        is_frame = hasattr(X, "columns") and not is_annotated(X)
        if not (is_frame or (named and isinstance(X, np.ndarray))) or not width_of(X):
            raise
        names, columns = names_of(X), [column_of(X, j) for j in range(width_of(X))]
        coded = {
            j: found
            for j, column in enumerate(columns)
            if (found := _coded(column, j in named or bool(names and names[j] in named)))
        }
        if not coded:
            raise
    for j, (codes, _) in coded.items():
        if not with_missing:
            _require_complete(codes, f"column {column_label(names, j)} holds labels")
    cells = [coded[j][0] if j in coded else np.asarray(own) for j, own in enumerate(columns)]
    data = replace(
        from_cells(cells, names, with_missing), labels={j: own[1] for j, own in coded.items()}
    )
    return data, {j for j in coded if _stated_order(columns[j])}


def named_in(kinds: Any) -> list[Any]:
    if isinstance(kinds, Mapping):
        return list(kinds)
    if kinds is None or (isinstance(kinds, str) and kinds == "auto"):
        return []
    raise ValueError(f"kinds must be None, 'auto', or map variables to kinds; got {kinds!r}")


def _require_fitting(own: Category, data: Dataset, has_order: bool) -> None:
    values, column = (
        data.values[:, own.position],
        f"column {column_label(data.names, own.position)}",
    )
    if own.labels and own.kind != "nominal" and not (own.kind == "ordered" and has_order):
        raise ValueError(
            f"{column} holds text with no stated order, so it cannot be {own.kind}; make it an "
            "ordered category, or write it as numbers"
        )
    if own.kind == "continuous":
        return
    _require_complete(values, f"{column} is {own.kind}")
    if own.kind == "count" and (is_odd := (values < 0) | (values % 1 != 0)).any():
        row = int(is_odd.argmax())
        raise ValueError(f"{column} is a count, but row {row} holds {values[row]:g}")
    if own.kind != "count" and (count := len(np.unique(values))) > min(
        MAX_LEVELS, max(2, len(values) // 4)
    ):
        raise ValueError(
            f"{column} has {count} levels in {counted(len(values), 'row')}, which is too many; "
            "merge some, or leave it out"
        )


def find_categories(kinds: Any, data: Dataset, ordered: Collection[int]) -> list[Category]:
    chosen = {j: "ordered" if j in ordered else "nominal" for j in data.labels}
    if isinstance(kinds, Mapping):
        find = VariableFinder(data.names, data.n_columns)
        with prefixed("kinds"):
            chosen |= {
                find(v): check_choice(f"that of {v!r}", own, KINDS) for v, own in kinds.items()
            }
    elif kinds is not None:
        low, high = np.nanmin(data.values, axis=0), np.nanmax(data.values, axis=0)
        is_flag = ((data.values == low) | (data.values == high)).all(axis=0) & (low < high)
        chosen = dict.fromkeys(map(int, np.flatnonzero(is_flag)), "nominal") | chosen
    found = [Category(j, chosen[j], data.labels.get(j, ())) for j in sorted(chosen)]
    for own in found:
        _require_fitting(own, data, own.position in ordered)
    return [own for own in found if own.kind != "continuous"]


def level_name(category: Category, value: float) -> str:
    return category.labels[int(value)] if category.labels else f"{value:g}"


def with_labels(categories: Sequence[Category], variable: int, values: FloatArray) -> Any:
    """The values of that variable, as its labels if it has any."""
    for own in categories:
        if own.position == variable and own.labels:
            return np.array(own.labels, dtype=object)[values.astype(int)]
    return values


def _spelt_alike(labels: Sequence[str]) -> list[list[str]]:
    """The sets that differ only in case, width, spaces or a final stop."""
    sets: dict[str, list[str]] = {}
    for label in labels:
        plain = "".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        sets.setdefault(plain, []).append(label)
    return [own for own in sets.values() if len(own) > 1]


def category_notices(categories: Sequence[Category], data: Dataset) -> tuple[str, ...]:
    taken, rare, alike = [], [], []
    for own in categories:
        name = column_label(data.names, own.position)
        is_pair = len(own.labels) == 2
        taken.append(
            f"{name} as {own.kind}"
            + (f" ({own.labels[1]!r} against {own.labels[0]!r})" if is_pair else "")
        )
        alike += [
            f"{name} has {listing(list(map(repr, same)))} as separate levels; "
            "if they are one, spell them alike"
            for same in _spelt_alike(own.labels)
        ]
        values, counts = np.unique(data.values[:, own.position], return_counts=True)
        if own.kind == "nominal":
            rare += [
                f"{level_name(own, v)!r} of {name}" for v in values[counts < MIN_ROWS_PER_LEVEL]
            ]
    notices = [f"took {listing(taken)}"] * bool(taken)
    said = f"under {MIN_ROWS_PER_LEVEL} rows have {listing(rare)}; merge such rare levels"
    return (*notices, *alike, *[said] * bool(rare))


def with_the_fits_codes(data: Dataset, categories: Sequence[Category], names: Names) -> Dataset:
    """New data have only some of the labels, and so other codes."""
    values = data.values.copy() if data.labels else data.values
    by_name = names is not None and data.names is not None
    fitted = {names[own.position] if by_name and names else own.position: own for own in categories}
    for j, labels in data.labels.items():
        own, column = (
            fitted.get(data.names[j] if by_name and data.names else j),
            column_label(data.names, j),
        )
        if own is None or not own.labels:
            raise ValueError(f"column {column} holds text, but was fitted as a number")
        if unknown := [repr(label) for label in labels if label not in own.labels]:
            raise ValueError(f"column {column} has {listing(unknown)}, which the fit never saw")
        codes = np.array([*map(list(own.labels).index, labels), np.nan])
        values[:, j] = codes[np.nan_to_num(values[:, j], nan=-1).astype(int)]
    return replace(data, values=values, labels={})

"""One table, which may have categories, ratings and counts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..._graph.fitted import Fitted
from ..._graph.shaped import require_known_levels
from ..._input.kinds import (
    Category,
    category_notices,
    find_categories,
    named_in,
    read_with_text,
    with_the_fits_codes,
)
from ..._input.model import Model
from ..._input.tables import Dataset, matching
from ..._support.types import Progress
from .table import Table


class MixedTable(Table):
    #: As the user gave them.
    kinds: Any = None
    categories: Sequence[Category] = ()

    def read(self, *, quietly: bool = False) -> None:
        named = named_in(self.kinds)
        if self.wanted_covariates is not None and self.kinds is None:
            super().read(quietly=quietly)
            return
        if self.wanted_covariates is not None:
            raise ValueError("kinds does not go with covariates; make those nominal variables too")
        data, ordered = read_with_text(self.X, named, self.with_missing)
        if data.labels or self.kinds is not None:
            self.categories = find_categories(self.kinds, data, ordered)
            data = replace(data, notices=data.notices + category_notices(self.categories, data))
        self.tables = {0: data}

    def fit(self, model: Model, progress: Progress) -> Fitted:
        fitted = super().fit(model, progress)
        return replace(fitted, categories=tuple(self.categories)) if self.categories else fitted

    def matching(self, fitted: Fitted) -> list[Dataset]:
        if not fitted.categories:
            return super().matching(fitted)
        texts = [own.position for own in fitted.categories if own.labels]
        by_name = fitted.names and hasattr(self.X, "columns")
        data, _ = read_with_text(
            self.X, list(map(fitted.label, texts)) if by_name else texts, self.with_missing
        )
        data = matching(
            with_the_fits_codes(data, fitted.categories, fitted.names),
            fitted.names,
            fitted.n_variables,
        )
        for own in fitted.categories:
            require_known_levels(fitted, own.position, data.values[:, own.position])
        return [data]

"""A fit, with its diagnosis, as text, data, pictures and files."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from .._input.memory import check_memory
from .._input.naming import naming_columns
from .._input.options import EXPORT_FORMATS, check_choice
from .._support.types import Variable
from ..stats._diagnostics import Finding, diagnose
from ..stats._evidence import Evidence
from .base import Estimator
from .record import build_record


class Outputs(Estimator):
    """It imports `report` on first use, since a fit needs none of it."""

    def diagnose(self, X: Any) -> list[Finding]:
        """Checks the model's assumptions on the data. An empty list means that nothing stood out.

        Each finding names the variables at fault and says what to do. `summary` shows them too.
        """
        fitted = self._fitted
        tables = [data.values for data in self._tables_like_the_fit(X)]
        check_memory("diagnose", 20 * sum(map(np.size, tables)), "pass a sample of the rows")
        # Repairs would hide ties, rounding, and the skew that logarithms remove.
        is_repaired = any(group.repair for group in fitted.groups)
        plain = (
            [data.values for data in self._tables_like_the_fit(X, only_filled=True)]
            if is_repaired
            else tables
        )
        with naming_columns(fitted.column_labels()):
            findings = diagnose(fitted, tables, plain, self._resources())
        self._findings = [dict(vars(finding)) for finding in findings]
        return findings

    def _current_evidence(self) -> list[Evidence]:
        fitted = self._fitted
        if self._evidence is None or not all(
            evidence.is_for(group, self.correction)
            for evidence, group in zip(self._evidence, fitted.groups, strict=True)
        ):
            self._evidence = [
                Evidence.gather(fitted, group, self.correction, self._resources())
                for group in fitted.groups
            ]
        return self._evidence

    def to_dict(self, X: Any = None, *, bootstrap: Any = None) -> dict[str, Any]:
        """The result as plain data that can be written as JSON.

        Args:
            X: The data, to run `diagnose` on. Without it, the findings are those of the last such
                call, if any.
            bootstrap: What `bootstrap` returned, to add each edge's probability and interval.
        """
        if X is not None:
            self.diagnose(X)
        return build_record(
            type(self).__name__, self._fitted, self._current_evidence(), self._findings, bootstrap
        )

    def summary(self, X: Any = None, *, bootstrap: Any = None) -> str:
        """The order, the edges with their tests, the fit and the diagnostics, as text to print.

        The arguments are as in `to_dict`.
        """
        from ..report._summary import summarize

        return summarize(self.to_dict(X, bootstrap=bootstrap))

    def report(self, path: str | os.PathLike[str], X: Any = None, *, bootstrap: Any = None) -> None:
        """Writes an interactive page that needs no network. The arguments are as in `to_dict`."""
        from .._support.files import write_atomically
        from ..report import html_page

        write_atomically(path, html_page(self.to_dict(X, bootstrap=bootstrap)))

    def export(
        self, path: str | os.PathLike[str], *, format: str | None = None, bootstrap: Any = None
    ) -> None:
        """Writes "json", "csv", "dot" or "graphml"; by default as the path ends."""
        from .._support.files import write_atomically
        from ..report import export_text

        format = check_choice(
            "format", format or os.path.splitext(path)[1][1:].lower(), EXPORT_FORMATS
        )
        write_atomically(path, export_text(self.to_dict(bootstrap=bootstrap), format))

    def to_networkx(self, *, bootstrap: Any = None) -> Any:
        """A NetworkX ``DiGraph`` of the edges; with lags or groups, a ``MultiDiGraph``."""
        from ..report import to_networkx

        return to_networkx(self.to_dict(bootstrap=bootstrap))

    def plot(
        self,
        ax: Any = None,
        *,
        min_weight: float = 0.0,
        group: Variable | None = None,
        bootstrap: Any = None,
    ) -> Any:
        """Draws the graph with matplotlib, or a heat map if it is large. Returns the axes.

        Args:
            ax: The axes to draw on. None makes a figure.
            min_weight: Hides edges whose standardised weight is smaller in size.
            group: Shows only this group.
            bootstrap: As in `to_dict`.
        """
        from ..report import plot

        return plot(self.to_dict(bootstrap=bootstrap), ax, min_weight=min_weight, group=group)

    def _repr_html_(self) -> str | None:
        from ..report import notebook_html

        return notebook_html(self.to_dict()) if self.__sklearn_is_fitted__() else None

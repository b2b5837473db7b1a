"""A fit, with its diagnosis, as text, data, pictures and files."""

from __future__ import annotations

import numbers
import os
from typing import Any

import numpy as np

from ..._input.memory import check_memory
from ..._input.naming import naming_columns
from ..._input.options import EXPORT_FORMATS, check_choice
from ..._support.types import Variable, Variables
from ...stats._diagnostics import Finding, diagnose
from ...stats._evidence import Evidence
from .state import FitState


class Outputs(FitState):
    """It imports `report` on first use, since a fit needs none of it."""

    def diagnose(self, X: Any) -> list[Finding]:
        """Checks the model's assumptions on the data. An empty list means that nothing stood out.

        Each finding names the variables at fault and says what to do. `summary` shows them too.
        Given the data of the fit, it also checks each edge for its verdict. Other data change none.
        """
        with naming_columns(self._fitted.column_labels()):
            findings = self._examine(X)
        self._findings = [dict(vars(finding)) for finding in findings]
        return findings

    def _examine(self, X: Any) -> list[Finding]:
        fitted = self._fitted
        datasets, is_own = self._tables_to_examine(X)
        tables = [data.values for data in datasets]
        check_memory("diagnose", 20 * sum(map(np.size, tables)), "pass a sample of the rows")
        # Repairs and adjustments would hide ties, rounding, and the skew that logarithms remove.
        plain = tables
        if any(group.repair or group.background for group in fitted.groups):
            plain = [
                own.values for own in self._tables_like_the_fit(X, only_filled=True, adjusted=False)
            ]
        if is_own:
            self._check_edges(datasets)
        return diagnose(self._fitted, tables, plain, self._resources()) + self._table_findings(X)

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

    def to_dict(
        self, X: Any = None, *, bootstrap: Any = None, effects: Variables = ()
    ) -> dict[str, Any]:
        """The result as plain data that can be written as JSON.

        Args:
            X: The data, to run `diagnose` on. Without it, the findings are those of the last such
                call, if any.
            bootstrap: What `bootstrap` returned, to add each edge's probability and interval.
            effects: The variables whose total effects to list.
        """
        from ...report._record import build_record

        chosen: Any = [effects] if isinstance(effects, str | numbers.Integral) else effects
        causes = {v: self._undetermined(v) for v in map(self._fitted.ordered_index, chosen)}
        if causes and not self._fitted.is_linear:
            raise ValueError("a curved effect depends on the data; use estimate_total_effect")
        if X is not None:
            self.diagnose(X)
        record = build_record(
            type(self).__name__,
            self._fitted,
            self._current_evidence(),
            self._findings,
            bootstrap,
            causes,
            self._resources(),
        )
        return record | {"allows_hidden_causes": self._finds_hidden_causes}

    def summary(self, X: Any = None, *, bootstrap: Any = None, effects: Variables = ()) -> str:
        """A conclusion, the edges with their verdicts, and the diagnostics, as text to print.

        The arguments are as in `to_dict`.
        """
        from ...report._summary import summarize

        return summarize(self.to_dict(X, bootstrap=bootstrap, effects=effects))

    def report(
        self,
        path: str | os.PathLike[str],
        X: Any = None,
        *,
        bootstrap: Any = None,
        effects: Variables = (),
    ) -> None:
        """Writes an interactive page that needs no network. The arguments are as in `to_dict`.

        With `X` it has a scatter plot for each edge, as counts on a coarse grid. It holds no rows.
        """
        from ..._support.files import write_atomically

        write_atomically(path, self._page(self.to_dict(X, bootstrap=bootstrap, effects=effects), X))

    def _page(self, record: dict[str, Any], X: Any) -> str:
        from ...report import html_page
        from ...report._scatters import scatter_records

        if X is None:
            return html_page(record)
        tables = self._tables_like_the_fit(X, only_filled=True)
        scatters = scatter_records(self._fitted, tables, record, self._resources())
        return html_page(record | {"scatters": scatters})

    def export(
        self, path: str | os.PathLike[str], *, format: str | None = None, bootstrap: Any = None
    ) -> None:
        """Writes "json", "csv", "dot" or "graphml"; by default as the path ends."""
        from ..._support.files import write_atomically
        from ...report import export_text

        format = check_choice(
            "format", format or os.path.splitext(path)[1][1:].lower(), EXPORT_FORMATS
        )
        write_atomically(path, export_text(self.to_dict(bootstrap=bootstrap), format))

    def to_networkx(self, *, bootstrap: Any = None, unrolled: bool = False) -> Any:
        """A NetworkX ``DiGraph`` of the edges; with lags or groups, a ``MultiDiGraph``.

        `unrolled` makes a time series acyclic: each past value is a node of its own, named as in
        ``"rain[t-1]"``, with no causes.
        """
        from ...report import to_networkx

        return to_networkx(self.to_dict(bootstrap=bootstrap), unrolled=unrolled)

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
        from ...report import plot

        return plot(self.to_dict(bootstrap=bootstrap), ax, min_weight=min_weight, group=group)

    def _repr_html_(self) -> str | None:
        from ...report import notebook_html

        return notebook_html(self.to_dict()) if self.__sklearn_is_fitted__() else None

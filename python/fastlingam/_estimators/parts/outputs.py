"""A fit, with its diagnosis, as text, data, pictures and files."""

from __future__ import annotations

import numbers
import os
from typing import Any

import numpy as np

from ..._graph.shaped import Shaped
from ..._input.memory import check_memory
from ..._input.naming import naming_columns
from ..._input.options import EXPORT_FORMATS, check_choice
from ..._support.types import Variable, Variables
from ...stats._diagnostics import Finding, diagnose, diagnose_noises, separation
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
        if fitted.has_shapes:
            shaped = Shaped(fitted.groups[0], self._resources())
            advice = "Look for a hidden common cause, or for causes that do not simply add up."
            found = diagnose_noises(
                self._fitted, shaped.noises(tables[0]), advice, self._resources()
            )
            return found + separation(fitted, shaped.chances(tables[0])) + self._table_findings(X)
        return diagnose(self._fitted, tables, plain, self._resources()) + self._table_findings(X)

    def to_dict(
        self,
        X: Any = None,
        *,
        bootstrap: Any = None,
        effects: Variables = (),
        outcome: Variable | None = None,
        clusters: Any = None,
        weights: Any = None,
    ) -> dict[str, Any]:
        """The result as plain data that can be written as JSON.

        Args:
            X: The data, to run `diagnose` on and to estimate effects from. Without it, the findings
                are those of the last such call, if any.
            bootstrap: What `bootstrap` returned, to add each edge's probability and interval.
            effects: The variables whose total effects to list, as `estimate_effect` finds them.
            outcome: The variable that matters. Only the effects on it are listed, and they open the
                text and the page. With no `effects`, they are those of all its likely causes.
            clusters: For the effects, as in `estimate_effect`.
            weights: The same.
        """
        asked = self._asked(effects, outcome)
        if asked == ([], None) and not (clusters is None and weights is None):
            raise ValueError("clusters and weights apply to effects, so name effects or an outcome")
        if X is not None:
            self.diagnose(X)
        return self._record(X, bootstrap, *asked, clusters, weights)

    def _asked(self, effects: Any, outcome: Any) -> tuple[list[int], int | None]:
        fitted = self._fitted
        chosen: Any = [effects] if isinstance(effects, str | numbers.Integral) else effects
        causes = list(dict.fromkeys(map(fitted.ordered_index, chosen)))
        target = None if outcome is None else fitted.index(outcome)
        if target in causes and not fitted.lags:
            raise ValueError("the outcome must not be among the causes whose effects are asked for")
        return causes, target

    def _record(
        self,
        X: Any,
        bootstrap: Any,
        causes: list[int],
        outcome: int | None,
        clusters: Any = None,
        weights: Any = None,
    ) -> dict[str, Any]:
        from ...report._effect_records import effects_record
        from ...report._record import build_record

        is_asked = causes or outcome is not None
        inquiries = self._inquiries(X, bootstrap, clusters, weights) if is_asked else []
        record = build_record(
            type(self).__name__,
            self._fitted,
            self._current_evidence(),
            self._findings,
            bootstrap,
            effects_record(self._fitted, inquiries, causes, outcome),
            self._resources(),
        )
        return record | {"allows_hidden_causes": self._finds_hidden_causes}

    def summary(
        self,
        X: Any = None,
        *,
        bootstrap: Any = None,
        effects: Variables = (),
        outcome: Variable | None = None,
        clusters: Any = None,
        weights: Any = None,
    ) -> str:
        """A conclusion, the edges with their verdicts, and the diagnostics, as text to print.

        The arguments are as in `to_dict`.
        """
        from ...report._summary import summarize

        return summarize(
            self.to_dict(
                X,
                bootstrap=bootstrap,
                effects=effects,
                outcome=outcome,
                clusters=clusters,
                weights=weights,
            )
        )

    def report(
        self,
        path: str | os.PathLike[str],
        X: Any = None,
        *,
        bootstrap: Any = None,
        effects: Variables = (),
        outcome: Variable | None = None,
        clusters: Any = None,
        weights: Any = None,
    ) -> None:
        """Writes an interactive page that needs no network. The arguments are as in `to_dict`.

        With `X` it has a scatter plot for each edge, as counts on a coarse grid. It holds no rows.
        """
        from ..._support.files import write_atomically

        record = self.to_dict(
            X,
            bootstrap=bootstrap,
            effects=effects,
            outcome=outcome,
            clusters=clusters,
            weights=weights,
        )
        write_atomically(path, self._page(record, X))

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

    def to_networkx(
        self, *, bootstrap: Any = None, unrolled: bool = False, hidden_nodes: bool = False
    ) -> Any:
        """A NetworkX ``DiGraph`` of the edges; with lags or groups, a ``MultiDiGraph``.

        `unrolled` makes a time series acyclic: each past value is a node of its own, named as in
        ``"rain[t-1]"``, with no causes. `hidden_nodes` gives each confounded pair a node for its
        cause, with ``observed="no"``. Without that, other libraries take the pair for unconfounded.
        """
        from ...report import to_networkx

        return to_networkx(
            self.to_dict(bootstrap=bootstrap), unrolled=unrolled, hidden_nodes=hidden_nodes
        )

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

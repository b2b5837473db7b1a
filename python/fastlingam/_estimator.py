"""What every estimator offers: its results as text, data, pictures and files."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ._inference import Inference
from ._options import EXPORT_FORMATS, check_choice
from ._record import build_record
from ._summary import summarize
from ._types import Variable
from .stats._model_fit import stored_fit_test


class Estimator(Inference):
    def to_dict(self, X: Any = None, *, bootstrap: Any = None) -> dict[str, Any]:
        """The result as plain data that can be written as JSON.

        Args:
            X: The data, to run `diagnose` on. Without it, the findings are those of the last such
                call, if any.
            bootstrap: What `bootstrap` returned, to add each edge's probability and interval.
        """
        fitted = self._fitted
        if X is not None:
            self.diagnose(X)
        with np.errstate(all="ignore"):
            edge_tests = self._wald_tests(stacked=False)
        fit_tests = [stored_fit_test(group, self._resources()) for group in fitted.groups]
        return build_record(
            type(self).__name__, fitted, edge_tests, self.correction, fit_tests, bootstrap
        )

    def summary(self, X: Any = None, *, bootstrap: Any = None) -> str:
        """The order, the edges with their tests, the fit and the diagnostics, as text to print.

        The arguments are as in `to_dict`.
        """
        return summarize(self.to_dict(X, bootstrap=bootstrap))

    def report(self, path: str | os.PathLike[str], X: Any = None, *, bootstrap: Any = None) -> None:
        """Writes an interactive page that needs no network. The arguments are as in `to_dict`."""
        from ._files import write_atomically
        from .report import html_page

        write_atomically(path, html_page(self.to_dict(X, bootstrap=bootstrap)))

    def export(
        self, path: str | os.PathLike[str], *, format: str | None = None, bootstrap: Any = None
    ) -> None:
        """Writes "json", "csv", "dot" or "graphml"; by default as the path ends."""
        from ._files import write_atomically
        from .report import export_text

        format = check_choice(
            "format", format or os.path.splitext(path)[1][1:].lower(), EXPORT_FORMATS
        )
        write_atomically(path, export_text(self.to_dict(bootstrap=bootstrap), format))

    def to_networkx(self, *, bootstrap: Any = None) -> Any:
        """A NetworkX ``DiGraph`` of the edges; with lags or groups, a ``MultiDiGraph``."""
        from .report import to_networkx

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
        from .report import plot

        return plot(self.to_dict(bootstrap=bootstrap), ax, min_weight=min_weight, group=group)

    def _repr_html_(self) -> str | None:
        from .report import notebook_html

        return notebook_html(self.to_dict()) if self.__sklearn_is_fitted__() else None

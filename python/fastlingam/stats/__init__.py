"""Statistical tests of edges, of model fit and of independence."""

from ._results import GrangerResult, TestResult

__all__ = ["GrangerResult", "TestResult"]

"""Statistical tests of edges, of model fit and of independence."""

from ._edges import adjust_p_values
from ._model_fit import difference_test, fit_test
from ._moments import direction_test, independence_test
from ._results import DirectionResult, GrangerResult, TestResult, WaldResult

__all__ = [
    "DirectionResult",
    "GrangerResult",
    "TestResult",
    "WaldResult",
    "adjust_p_values",
    "difference_test",
    "direction_test",
    "fit_test",
    "independence_test",
]

# Pickles name a class by its module. The public name is the one that will never move.
for _result in (DirectionResult, GrangerResult, TestResult, WaldResult):
    _result.__module__ = __name__

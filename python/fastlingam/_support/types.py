"""Type aliases that the package shares."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

FloatArray: TypeAlias = "np.ndarray[Any, np.dtype[np.float64]]"
IntArray: TypeAlias = "np.ndarray[Any, np.dtype[np.integer[Any]]]"
BoolArray: TypeAlias = "np.ndarray[Any, np.dtype[np.bool_]]"
TextArray: TypeAlias = "np.ndarray[Any, np.dtype[np.str_]]"
Names: TypeAlias = tuple[str, ...] | None
#: A column's position or, after a fit to a data frame, its name.
Variable: TypeAlias = int | str
Variables: TypeAlias = "Variable | Sequence[Variable]"
RandomState: TypeAlias = "int | np.random.Generator | np.random.RandomState | None"
#: A graph from the core: its shape, its edges' places and weights, and its confounded pairs.
CoreGraph: TypeAlias = "tuple[tuple[int, int], IntArray, FloatArray, tuple[tuple[int, int], ...]]"
#: Each group's graph, the attempt that was kept, and whether the fit converged.
Draw: TypeAlias = "tuple[list[CoreGraph], int, bool]"
Progress: TypeAlias = bool | Callable[[int, int], object] | None
#: An array or, for a frame or named columns, a frame or series; for several tables, a list of them.
FloatTable: TypeAlias = Any
#: Weights, an intercept, residuals and any moving average.
Autoregression: TypeAlias = "tuple[FloatArray, FloatArray, FloatArray, FloatArray | None]"

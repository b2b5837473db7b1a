"""The helpers of ``lingam.utils``, with the same arguments and results."""

from ._dot import make_dot
from ._graphs import (
    calculate_total_effect,
    find_all_paths,
    get_exo_variables,
    get_sink_variables,
    make_prior_knowledge,
)
from ._hidden_causes import extract_ancestors, f_correlation
from ._printing import print_causal_directions, print_dagc
from ._regression import predict_adaptive_lasso, remove_effect

__all__ = [
    "calculate_total_effect",
    "extract_ancestors",
    "f_correlation",
    "find_all_paths",
    "get_exo_variables",
    "get_sink_variables",
    "make_dot",
    "make_prior_knowledge",
    "predict_adaptive_lasso",
    "print_causal_directions",
    "print_dagc",
    "remove_effect",
]

"""The helpers of ``lingam.utils``, with the same arguments and results."""

from .._compat import names as _names
from ._common_edges import get_common_edge_probabilities, print_common_edge_directions
from ._dot import make_dot
from ._fit_indices import evaluate_model_fit
from ._graphs import (
    calculate_distance_from_root_nodes,
    calculate_total_effect,
    find_all_paths,
    get_exo_variables,
    get_sink_variables,
    make_prior_knowledge,
)
from ._hidden_causes import extract_ancestors, f_correlation
from ._printing import print_causal_directions, print_dagc
from ._regression import predict_adaptive_lasso, remove_effect
from ._views import (
    make_dot_ancestors,
    make_dot_descendants,
    make_dot_for_nan_probability_matrix,
    make_dot_highlight,
    make_dot_paths,
)

__all__ = [
    "calculate_distance_from_root_nodes",
    "calculate_total_effect",
    "evaluate_model_fit",
    "extract_ancestors",
    "f_correlation",
    "find_all_paths",
    "get_common_edge_probabilities",
    "get_exo_variables",
    "get_sink_variables",
    "make_dot",
    "make_dot_ancestors",
    "make_dot_descendants",
    "make_dot_for_nan_probability_matrix",
    "make_dot_highlight",
    "make_dot_paths",
    "make_prior_knowledge",
    "predict_adaptive_lasso",
    "print_causal_directions",
    "print_common_edge_directions",
    "print_dagc",
    "remove_effect",
]


def __getattr__(name: str) -> object:
    raise _names.refusal(__name__, name, _names.ABSENT_FROM_UTILS)

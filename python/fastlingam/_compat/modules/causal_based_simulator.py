"""Says what to use in place of ``lingam.causal_based_simulator``."""

from fastlingam._compat.names import absence

raise ImportError(absence("CausalBasedSimulator"))

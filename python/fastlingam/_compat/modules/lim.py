"""Says what to use in place of ``lingam.lim``."""

from fastlingam._compat.names import absence

raise ImportError(absence("LiM"))

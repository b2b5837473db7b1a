"""Says what to use in place of ``lingam.lina``."""

from fastlingam._compat.names import absence

raise ImportError(absence("LiNA"))

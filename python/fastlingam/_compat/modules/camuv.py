"""Says what to use in place of ``lingam.camuv``."""

from fastlingam._compat.names import absence

raise ImportError(absence("CAMUV"))

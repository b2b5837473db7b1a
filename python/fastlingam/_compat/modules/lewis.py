"""Says what to use in place of ``lingam.lewis``."""

from fastlingam._compat.names import absence

raise ImportError(absence("LEWIS"))

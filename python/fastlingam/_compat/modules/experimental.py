"""Says what to use in place of ``lingam.experimental``."""

from fastlingam._compat.names import absence

raise ImportError(absence("experimental"))

"""Says what to use in place of ``lingam.longitudinal_resit``."""

from fastlingam._compat.names import absence

raise ImportError(absence("LongitudinalRESIT"))

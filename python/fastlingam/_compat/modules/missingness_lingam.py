"""Says what to use in place of ``lingam.missingness_lingam``."""

from fastlingam._compat.names import absence

raise ImportError(absence("mLiNGAM"))

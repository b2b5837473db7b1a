"""Says what to use in place of ``lingam.abic_lingam``."""

from fastlingam._compat.names import absence

raise ImportError(absence("ABICLiNGAM"))

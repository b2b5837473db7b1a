"""Says what to use in place of ``lingam.group_direct_lingam``."""

from fastlingam._compat.names import absence

raise ImportError(absence("GroupDirectLiNGAM"))

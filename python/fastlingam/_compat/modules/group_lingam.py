"""Says what to use in place of ``lingam.group_lingam``."""

from fastlingam._compat.names import absence

raise ImportError(absence("GroupLiNGAM"))

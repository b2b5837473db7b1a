"""Says what to use in place of ``lingam.multi_group_camuv``."""

from fastlingam._compat.names import absence

raise ImportError(absence("MultiGroupCAMUV"))

"""What prior knowledge says of which variables can affect which."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._input.model import Knowledge
from .._support.types import BoolArray


@dataclass(frozen=True, eq=False)
class KnownPaths:
    knowledge: Knowledge
    size: int

    def _absent(self, variable: int, *, outward: bool) -> BoolArray:
        """By variable: whether no path can lead there from this one, or if not `outward`, back."""
        own, absent = self.knowledge, np.zeros(self.size, dtype=bool)
        if own.paths is not None:
            out, back = own.paths[:, variable] == 0, own.paths[variable] == 0
            # In a matrix, zeros in both directions commonly mean just "no edge".
            absent |= out & ~back if outward else back & ~out
        if own.tiers and (tier := own.tiers[variable]) >= 0:
            tiers = np.array(own.tiers)
            absent |= (tiers >= 0) & (tiers < tier) if outward else tiers > tier
            edges = () if own.listed_edges is None else own.listed_edges.reshape(-1, 3)[:, 2]
            if tier in own.closed_tiers and tiers.min() >= 0 and not np.any(edges):
                absent |= tiers == tier
        if own.listed_paths is not None:
            effects, causes, claims = own.listed_paths.reshape(-1, 3).T
            near, far = (causes, effects) if outward else (effects, causes)
            absent[far[(near == variable) & (claims == 0)]] = True
        return absent

    def rules_out(self, cause: int, effect: int) -> bool:
        return bool(self._absent(cause, outward=True)[effect])

    def later_than(self, variable: int) -> BoolArray:
        """Those that cannot affect it, though it may affect them."""
        return self._absent(variable, outward=False) & ~self._absent(variable, outward=True)

"""The private members that scripts written for the lingam package read or assign."""

from __future__ import annotations

from typing import Any


class _Member:
    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, model: object, owner: type) -> Any:
        if model is None:
            return self
        from ..._compat.members.private import read

        return read(model, self.name)

    def __set__(self, model: object, value: Any) -> None:
        from ..._compat.members.private import assign

        assign(model, self.name, value)


class LingamMembers:
    _adjacency_matrix = _Member()
    _adjacency_matrices = _Member()
    _ancestors_list = _Member()
    _causal_order = _Member()
    _estimate_adjacency_matrix = _Member()
    _lags = _Member()
    _order = _Member()

"""scikit-learn's conventions for parameters, without importing it."""

from __future__ import annotations

import dataclasses
import inspect
from typing import Any, ClassVar, TypeVar

T = TypeVar("T", bound="Parameterized")


def constructor_only(kind: type[T]) -> type[T]:
    """Keeps nothing of a dataclass but its constructor.

    Libraries such as Dask identify a dataclass by its fields, and so would take two fits with the
    same arguments for one.
    """
    own: Any = kind
    for field in dataclasses.fields(own):
        if field.name in vars(kind):
            delattr(kind, field.name)
    del own.__dataclass_fields__, own.__dataclass_params__, own.__match_args__
    return kind


class Parameterized:
    """A class whose constructor only stores its arguments, under their own names."""

    #: The attributes that `fit` sets, which subclasses save as the schema says.
    _result_names: ClassVar[tuple[str, ...]]

    @classmethod
    def _defaults(cls) -> dict[str, Any]:
        parameters = list(inspect.signature(cls.__init__).parameters.values())[1:]
        return {parameter.name: parameter.default for parameter in parameters}

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments; with `deep`, also those of an estimator among them."""
        params = {name: getattr(self, name) for name in self._defaults()}
        for name, value in list(params.items()) if deep else ():
            if hasattr(value, "get_params"):
                params |= {f"{name}__{key}": inner for key, inner in value.get_params().items()}
        return params

    def set_params(self: T, **params: Any) -> T:
        """Changes constructor arguments, for the next `fit`. Returns the estimator."""
        known = self._defaults()
        for key in params:
            if key.partition("__")[0] not in known:
                raise ValueError(
                    f"{type(self).__name__} has no parameter {key!r}; it has {', '.join(known)}"
                )
        for key in sorted(params, key=lambda key: "__" in key):
            name, _, inner = key.partition("__")
            if inner:
                getattr(self, name).set_params(**{inner: params[key]})
            else:
                setattr(self, name, params[key])
        return self

    def _dump_parameters(self) -> dict[str, Any]:
        arguments, members = self._defaults(), vars(self)
        added = [key for key in members if key not in arguments and key not in self._result_names]
        return {
            "params": {key: value for key, value in members.items() if key in arguments},
            "attributes": {key: members[key] for key in added},
        }

    def _restore_parameters(self, state: dict[str, Any]) -> None:
        # An argument that is newer than the file gets its default.
        vars(self).update(self._defaults() | state["params"] | state["attributes"])

    def __repr__(self) -> str:
        changed = []
        for name, default in self._defaults().items():
            value = getattr(self, name)
            if type(value) is not type(default) or value != default:
                shown = f"<{value.shape} array>" if hasattr(value, "shape") else repr(value)
                changed.append(f"{name}={value if getattr(value, 'ndim', 1) == 0 else shown}")
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        # Only scikit-learn calls this, so it is already imported.
        from sklearn.utils import InputTags, Tags, TargetTags, TransformerTags

        return Tags(
            estimator_type=None,
            input_tags=InputTags(sparse=True),
            target_tags=TargetTags(required=False),
            transformer_tags=TransformerTags() if hasattr(self, "transform") else None,
        )

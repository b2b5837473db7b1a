"""The one list of what an edge can carry, and how each output shows it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

#: These say which edge it is. Every other key is a fact about it.
IDENTITY = ("cause", "effect", "lag", "group")


@dataclass(frozen=True)
class Field:
    #: On the page and in notebooks.
    heading: str
    #: In the summary, with its format. A field with none is not in it.
    brief: str | None
    style: str = ""
    #: Whether the summary leaves it out if no edge has a value.
    is_optional: bool = False


#: In the summary's order.
FIELDS = {
    "weight": Field("Weight", "weight", ".4g"),
    "weight_error": Field("Std. error", None),
    "standardized_weight": Field("Standardized", None),
    "share": Field("Share of variance", None),
    "unpruned_weight": Field("Unpruned weight", "unpruned", ".4g", is_optional=True),
    "standard_error": Field("Its std. error", "std err", ".2g", is_optional=True),
    "p_value": Field("Its p-value", "p-value", ".2g", is_optional=True),
    "reversal_cost": Field("Reversal cost", "reversal", ".1f"),
    "probability": Field("Probability", "bootstrap"),
    "lower": Field("Lower 95%", "[2.5%", ".4g"),
    "upper": Field("Upper 95%", "97.5%]", ".4g"),
    "link_probability": Field("Link", "link", is_optional=True),
    "total_effect": Field("Total effect", "total", ".4g", is_optional=True),
}
#: The test of the weight that the edge had before any was pruned.
UNPRUNED_TEST = ("unpruned_weight", "standard_error", "p_value")
# Programs read exports by position, so a new column goes last. Any other words come between these.
_EXPORTED_FIRST = (
    "weight",
    "standardized_weight",
    "standard_error",
    "p_value",
    "probability",
    "lower",
    "upper",
    "reversal_cost",
)
_EXPORTED_LAST = (
    "verdict",
    "link_probability",
    "total_effect",
    "weight_error",
    "unpruned_weight",
    "assumed",
    "reasons",
    "share",
)
_SHOWN = (
    "weight",
    "weight_error",
    "total_effect",
    "verdict",
    "assumed",
    "standardized_weight",
    "share",
    *UNPRUNED_TEST,
    "link_probability",
    "probability",
    "lower",
    "upper",
    "reversal_cost",
)


def has_values(result: Mapping[str, Any], key: str) -> bool:
    return any(edge.get(key) is not None for edge in result["edges"])


def has_weights(result: Mapping[str, Any]) -> bool:
    """If not, a weight only marks an edge."""
    return bool(result.get("is_linear", True) or result.get("has_shapes"))


def identity_fields(result: Mapping[str, Any]) -> list[str]:
    optional = ["lag"] * bool(result.get("lags")) + ["group"] * bool(result.get("groups"))
    return ["cause", "effect", *optional]


def text_fields(result: Mapping[str, Any]) -> list[str]:
    """The keys that hold words about an edge. They need no entry in `FIELDS`."""
    keys = {
        key: None
        for edge in result["edges"]
        for key, value in edge.items()
        if isinstance(value, str) and key not in IDENTITY
    }
    # Graph formats take nothing else for the name of an attribute.
    return [key for key in keys if key not in FIELDS and key.isascii() and key.isidentifier()]


def _present(result: Mapping[str, Any], keys: Iterable[str]) -> list[str]:
    return [key for key in dict.fromkeys(keys) if key == "weight" or has_values(result, key)]


def exported_fields(result: Mapping[str, Any]) -> list[str]:
    words = [key for key in text_fields(result) if key not in _EXPORTED_LAST]
    return identity_fields(result) + _present(result, [*_EXPORTED_FIRST, *words, *_EXPORTED_LAST])


def shown_fields(result: Mapping[str, Any]) -> list[str]:
    """The columns of a table for people. Beside a weight, only its own error makes sense."""
    hidden: tuple[str, ...] = UNPRUNED_TEST if has_values(result, "weight_error") else ()
    hidden += () if has_weights(result) else ("weight",)
    keys = [key for key in (*_SHOWN, *text_fields(result)) if key not in hidden]
    return identity_fields(result) + _present(result, keys)


def heading(result: Mapping[str, Any], key: str) -> str:
    if key == "probability" and has_values(result, "link_probability"):
        return "This direction"
    return FIELDS[key].heading if key in FIELDS else key.replace("_", " ").capitalize()

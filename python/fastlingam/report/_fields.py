"""The one list of what an edge can carry, and how each output shows it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

#: These say which edge it is. Every other key is a fact about it.
IDENTITY = ("cause", "effect", "lag", "group")


@dataclass(frozen=True)
class Field:
    #: On the page and in notebooks. A field with none is in no table or export but JSON.
    heading: str | None
    #: In the summary, with its format. A field with none is not in it.
    brief: str | None
    style: str = ""
    #: Whether it belongs to the test of the edge, which a fit may lack.
    is_test: bool = False


#: In the summary's order.
FIELDS = {
    "weight": Field("Weight", "weight", ".4g"),
    "standardized_weight": Field("Standardized", None),
    "unpruned_weight": Field(None, "unpruned", ".4g", is_test=True),
    "standard_error": Field("Std. error", "std err", ".2g", is_test=True),
    "p_value": Field("p-value", "p-value", ".2g", is_test=True),
    "reversal_cost": Field("Reversal cost", "reversal", ".1f"),
    "probability": Field("Probability", "bootstrap", ".0%"),
    "lower": Field("Lower 95%", "[2.5%", ".4g"),
    "upper": Field("Upper 95%", "97.5%]", ".4g"),
}
# Programs read exports by position, and there this column comes last of the numbers.
_EXPORT_ORDER = sorted(FIELDS, key=lambda key: key == "reversal_cost")


def has_values(result: Mapping[str, Any], key: str) -> bool:
    return any(edge.get(key) is not None for edge in result["edges"])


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


def edge_fields(result: Mapping[str, Any]) -> list[str]:
    """The keys that say something about this result's edges, in the order to show them."""
    numbers = [
        key
        for key in _EXPORT_ORDER
        if FIELDS[key].heading and (key == "weight" or has_values(result, key))
    ]
    return identity_fields(result) + numbers + text_fields(result)


def heading(key: str) -> str:
    return (key in FIELDS and FIELDS[key].heading) or key.replace("_", " ").capitalize()

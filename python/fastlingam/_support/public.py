"""Pickles name a class or function by its module. The public name is the one that never moves."""

from typing import TypeVar

T = TypeVar("T")


def public(member: T) -> T:
    member.__module__ = "fastlingam"
    return member

"""The ``fastlingam`` command. It sits on top of the library, which never imports it."""

from .main import main

__all__ = ["main"]

"""Chooses which fastlingam a process imports. It loads little, since imports are timed after it."""

import sys
from importlib.machinery import ModuleSpec, PathFinder


class _FolderFinder:
    def __init__(self, folder: str) -> None:
        self.folder = folder

    def find_spec(self, name: str, path: list[str] | None, _: object = None) -> ModuleSpec | None:
        if name.partition(".")[0] != "fastlingam":
            return None
        return PathFinder.find_spec(name, path or [self.folder])


def import_fastlingam_from(folder: str | None) -> None:
    """None leaves the installed one."""
    if folder is None:
        return
    if "fastlingam" in sys.modules:
        raise RuntimeError(f"fastlingam is imported already, so it cannot come from {folder}")
    # An editable install has a finder of its own, which would win over an entry in sys.path.
    sys.meta_path.insert(0, _FolderFinder(folder))

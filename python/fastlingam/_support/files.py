"""Writes a file whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import stat
import sys
from typing import BinaryIO


def write_atomically(path: str | os.PathLike[str], data: bytes | str) -> None:
    """Puts `data` at `path`, or leaves what was there. Text is written as UTF-8.

    A link is followed, and a file that exists keeps its permissions, owner and group. A pipe or a
    device such as ``/dev/stdout`` cannot be replaced, so it is written to directly.
    """
    name = os.fspath(path)
    content = data.encode() if isinstance(data, str) else data
    try:
        _write(name, content)
    except OSError as error:
        # The temporary file's name would mean nothing to the user.
        raise OSError(error.errno, error.strerror or str(error), name) from None


def _write(path: str, content: bytes) -> None:
    try:
        existing = os.stat(path)
    except FileNotFoundError:
        if not os.path.basename(path):
            raise
        _replace(os.path.realpath(path), content, None)
        return

    descriptor = _standard_stream(existing)
    if descriptor is not None or not stat.S_ISREG(existing.st_mode):
        with open(descriptor or path, "wb", closefd=descriptor is None) as stream:
            stream.write(content)
    elif os.access(path, os.W_OK):
        _replace(os.path.realpath(path), content, existing)
    else:
        # Renaming needs only the folder's permission, and would defeat a read-only file's.
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))


def _standard_stream(file: os.stat_result) -> int | None:
    """The descriptor, flushed, of the standard stream that goes to `file`.

    Replacing or reopening a file that the shell has redirected to would lose the other output.
    """
    for descriptor, stream in ((1, sys.stdout), (2, sys.stderr)):
        with contextlib.suppress(OSError):
            # Windows gives every device the number zero.
            if file.st_ino and os.path.samestat(file, os.fstat(descriptor)):
                if stream is not None:
                    stream.flush()
                return descriptor
    return None


def _take_on(path: str, existing: os.stat_result) -> bool:
    """Gives a new file the other's owner, group and permissions. False if it may not have them."""
    # Some file systems have neither to set.
    with contextlib.suppress(OSError, AttributeError):
        os.chown(path, existing.st_uid, existing.st_gid)
    with contextlib.suppress(OSError):
        os.chmod(path, stat.S_IMODE(existing.st_mode))
    own = os.stat(path)
    return (own.st_uid, own.st_gid) == (existing.st_uid, existing.st_gid)


def _fill(file: BinaryIO, content: bytes) -> None:
    file.write(content)
    file.truncate()
    file.flush()
    os.fsync(file.fileno())


def _replace(target: str, content: bytes, existing: os.stat_result | None) -> None:
    temporary = os.path.join(os.path.dirname(target), f".fastlingam-{os.urandom(8).hex()}.tmp")
    try:
        # Unlike tempfile, open() gives the permissions that the umask asks for.
        with open(temporary, "xb") as file:
            can_stand_in = existing is None or _take_on(temporary, existing)
            _fill(file, content)
        if can_stand_in:
            os.replace(temporary, target)
            return
        # Only root may give a file away. The trial has shown that there is room to write in place.
        os.unlink(temporary)
        with open(target, "r+b") as file:
            _fill(file, content)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise

"""The refusal of work that would not fit in memory."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_VARIABLE = "FASTLINGAM_MEMORY_LIMIT"
_UNITS = {"": 1, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
# Estimates are rough, and the rest of the program needs room too.
_SHARE_OF_FREE = 0.8
_ALWAYS_FITS = 5e7
_WHERE_UNKNOWN = 8e9


def _number_after(label: str, path: Path) -> int:
    found = re.search(rf"^{label}\s*(\d+)", path.read_text(), re.MULTILINE)
    if found is None:
        raise ValueError(label)
    return int(found[1])


def _room_in_control_groups(root: Path) -> Iterator[float]:
    """What each of this process's groups still allows, and each group above those."""
    for line in (root / "proc/self/cgroup").read_text().splitlines():
        _, controllers, path = line.split(":", 2)
        if controllers == "":
            folder, names = "", ("memory.max", "memory.current", "inactive_file")
        elif "memory" in controllers.split(","):
            folder = "memory"
            names = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")
        else:
            continue
        own = Path(path.lstrip("/"))
        for group in (root / "sys/fs/cgroup" / folder / part for part in (own, *own.parents)):
            with suppress(OSError, ValueError):
                limit, used = (_number_after("", group / name) for name in names[:2])
                yield limit - used + _number_after(names[2], group / "memory.stat")


def free_memory(root: Path = Path("/")) -> float:
    """The bytes that this process could still take."""
    amounts: list[float] = []
    with suppress(OSError, ValueError):
        amounts.append(1024 * _number_after("MemAvailable:", root / "proc/meminfo"))
        amounts += _room_in_control_groups(root)
    with suppress(OSError, ValueError, AttributeError):
        amounts.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError, ImportError):
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            amounts.append(cap - 1024 * _number_after("VmSize:", root / "proc/self/status"))
    return max(0, min(amounts, default=_WHERE_UNKNOWN))


def memory_limit() -> float:
    """In bytes: what the user has set, or else most of what is free."""
    text = os.environ.get(_VARIABLE, "").strip()
    if not text:
        return _SHARE_OF_FREE * free_memory()
    parts = re.fullmatch(r"(\d+\.?\d*(?:E\+?\d+)?) *([KMGT]?)B?", text.upper())
    if parts is None:
        raise ValueError(f"{_VARIABLE} must be a size such as 500MB or 64GB; got {text!r}")
    return float(parts[1]) * _UNITS[parts[2]]


def _size(n_bytes: float) -> str:
    amount, unit = (n_bytes / 1e6, "MB") if n_bytes < 1e9 else (n_bytes / 1e9, "GB")
    return f"{amount:.2g} {unit}" if amount < 10 else f"{amount:.0f} {unit}"


def refusal(work: str, need: str, limit: float, alternative: str) -> ValueError:
    return ValueError(
        f"{work} would need {need}, and the limit is {_size(limit)}; {alternative} "
        f"({_VARIABLE} sets the limit)"
    )


def check_memory(work: str, n_bytes: float, alternative: str) -> None:
    """Refuses work that would not fit, before any of it is allocated."""
    # Asking the system would take longer than a small fit does.
    if n_bytes < _ALWAYS_FITS and _VARIABLE not in os.environ:
        return
    if n_bytes > (limit := memory_limit()):
        raise refusal(work, f"about {_size(n_bytes)}", limit, alternative)

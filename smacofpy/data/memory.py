"""Refusing a problem that cannot fit in memory, before allocating for it."""

from pathlib import Path

from ..errors import SmacofError
from ..messages import Either, Message, Use
from .pairs import pair_count

_ALWAYS_FITS = 2**28
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_bytes() -> int:
    import psutil

    limits = [psutil.virtual_memory().available]
    for path in _CONTAINER_LIMITS:
        try:
            limits.append(int(Path(path).read_text()))
        except (OSError, ValueError):
            continue
    return min(limits)


def require_memory(n: int, vectors: float) -> None:
    """Refuse unless this many further vectors of all pairs of n objects fit."""
    needed = 8 * vectors * pair_count(n)
    if needed > _ALWAYS_FITS and needed > (available := available_bytes()):
        raise SmacofError(
            f"all pairs of {n:,} objects need {needed / 1e9:,.1f} GB of memory, and "
            f"{available / 1e9:,.1f} GB are available. Fit a subset and place the rest: ",
            Either(
                "mds(features, landmarks=2000)",
                Message(Use(features=True), " ", Use(landmarks=2000)),
            ),
        )

"""Refusing a problem that cannot fit in memory, before allocating for it."""

import math
import sys

from ..errors import SmacofError
from ..messages import Message, Part
from . import cgroups

# Smaller arrays are not checked, since asking the system would take as long as filling them.
_ALWAYS_FITS = 2**24


def left_under(ulimit: str) -> float:
    """The bytes left under ``ulimit -v``, on addresses, or ``-d``, on data."""
    if sys.platform != "linux":  # Other systems do not enforce these.
        return math.inf
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS if ulimit == "v" else resource.RLIMIT_DATA)[0]
    if limit == resource.RLIM_INFINITY:
        return math.inf
    import psutil

    used = psutil.Process().memory_info()
    return limit - (used.vms if ulimit == "v" else used.data)


def _bytes_left_by_limit() -> dict[str, float]:
    """The bytes that are left under each limit, by the words that name it."""
    import psutil

    room = {
        "": psutil.virtual_memory().available,
        " under the limit of this container or control group": cgroups.memory_left(),
    }
    return room | {f" under this process's limit (ulimit -{k})": left_under(k) for k in "vd"}


def available_bytes() -> int:
    return int(max(0, min(_bytes_left_by_limit().values())))


def size(count: float) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{count / 1e6:.0f} MB"


def require_bytes(needed: float, what: str, remedy: Part = "") -> None:
    """``what`` is a subject with its verb, such as "this file needs"."""
    if needed > _ALWAYS_FITS and needed > (available := available_bytes()):
        room = _bytes_left_by_limit()
        raise SmacofError(
            f"{what} {size(needed)} of memory, and {size(available)} are available"
            f"{min(room, key=room.__getitem__)}",
            Message(". ", remedy) if remedy else "",
        )

"""Refusing a problem that cannot fit in memory, before allocating for it."""

import sys

from ..errors import SmacofError
from ..messages import Either, Message, Part, Use
from . import cgroups
from .pairs import pair_count

# Less than this takes hardly longer to fill than to ask about.
_ALWAYS_FITS = 2**24
_FEWER = Message(
    "Fit a subset and place the rest: ",
    Either("mds(features, landmarks=2000)", Message(Use(features=True, landmarks=2000))),
)


def _room() -> dict[str, float]:
    """The bytes that are left under each limit, by the words that name it."""
    import psutil

    room = {
        "": psutil.virtual_memory().available,
        " under the limit of this container or control group": cgroups.memory_left(),
    }
    if sys.platform == "linux":  # Other systems do not enforce these.
        import resource

        used = psutil.Process().memory_info()
        for flag, kind, taken in (
            ("-v", resource.RLIMIT_AS, used.vms),
            ("-d", resource.RLIMIT_DATA, used.data),
        ):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                room[f" under this process's limit (ulimit {flag})"] = limit - taken
    return room


def available_bytes() -> int:
    return int(max(0, min(_room().values())))


def size(count: float) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{count / 1e6:.0f} MB"


def require_bytes(needed: float, what: str, remedy: Part = "") -> None:
    """``what`` is a subject with its verb, such as "this file needs"."""
    if needed > _ALWAYS_FITS and needed > (available := available_bytes()):
        room = _room()
        raise SmacofError(
            f"{what} {size(needed)} of memory, and {size(available)} are available"
            f"{min(room, key=room.__getitem__)}",
            Message(". ", remedy) if remedy else "",
        )


def require_memory(n: int, vectors: float) -> None:
    """Refuse unless this many further vectors of all pairs of n objects fit."""
    require_bytes(8 * vectors * pair_count(n), f"all pairs of {n:,} objects need", _FEWER)

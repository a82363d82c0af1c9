"""Refusing a problem that cannot fit in memory, before allocating for it."""

import math
import sys

from ..errors import SmacofError
from ..messages import Either, Message, Part, Use
from . import cgroups
from .pairs import pair_count

# Less than this takes hardly longer to fill than to ask about.
_ALWAYS_FITS = 2**24
# Below this many pairs a NumPy fit ends before Numba has loaded its cache.
COMPILE_FROM = 80_000
# What loading Numba takes. Short of it, the errors speak of missing libraries.
_COMPILER_MEMORY, _COMPILER_ADDRESSES = 100e6, 330e6
_FEWER = Message(
    "Fit a subset and place the rest: ",
    Either("mds(features, landmarks=2000)", Message(Use(features=True, landmarks=2000))),
)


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


def _room() -> dict[str, float]:
    """The bytes that are left under each limit, by the words that name it."""
    import psutil

    room = {
        "": psutil.virtual_memory().available,
        " under the limit of this container or control group": cgroups.memory_left(),
    }
    return room | {f" under this process's limit (ulimit -{k})": left_under(k) for k in "vd"}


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
    needed, what = 8 * vectors * pair_count(n), f"all pairs of {n:,} objects need"
    require_bytes(needed, what, _FEWER)
    if pair_count(n) >= COMPILE_FROM and "numba" not in sys.modules:
        compiler = _COMPILER_ADDRESSES if left_under("v") < math.inf else _COMPILER_MEMORY
        require_bytes(
            needed + compiler, f"with the compiled kernels, {what}", "Free some, or raise the limit"
        )

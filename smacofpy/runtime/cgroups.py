"""The limits that Linux's control groups, and so containers and job schedulers, put on us."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

PROCESS = Path("/proc/self")
# For cgroup versions 2 and 1: the files of the limit and of the memory in use, and the entries of
# memory.stat that count file cache, which the kernel would give up.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ("active_file", "inactive_file")),
    (
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
)


def memory_left() -> float:
    """The bytes left under the tightest limit of our group and of the groups above it."""
    left = math.inf
    for folder in _folders("memory"):
        for limit, use, caches in _MEMORY_FILES:
            # An absent file, or the word "max", is no limit.
            with suppress(OSError, ValueError):
                room = int((folder / limit).read_text())
                with suppress(OSError, ValueError):
                    room -= int((folder / use).read_text())
                    counts = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                    room += sum(int(counts.get(cache, 0)) for cache in caches)
                left = min(left, room)
    return left


def cpu_quota() -> float:
    """How many cores' worth of time we may use."""
    cores = math.inf
    for folder in _folders("cpu"):
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
                if quota > 0 and period > 0:
                    cores = min(cores, quota / period)
    return cores


def _folders(controller: str) -> Iterator[Path]:
    """Our group and each above it, as far up as is mounted."""
    with suppress(OSError, ValueError):
        lines = (PROCESS / "cgroup").read_text(errors="replace").splitlines()
        entries = (line.split(":", 2) for line in lines)
        groups = {name: path for _, names, path in entries for name in names.split(",")}
        for line in (PROCESS / "mountinfo").read_text(errors="replace").splitlines():
            mount, _, system = line.partition(" - cgroup")
            if not system:
                continue
            unified, options = system.startswith("2"), system.split()[-1].split(",")
            own = groups.get("" if unified else controller)
            if own is None or not (unified or controller in options):
                continue
            root, top = map(_unescaped, mount.split()[3:5])
            # A container may see its own group at the top, under the host's name for it.
            group = PurePosixPath(own)
            below = group.relative_to(root).parts if group.is_relative_to(root) else ()
            yield from (Path(top, *below[:depth]) for depth in range(len(below) + 1))


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)

"""The folders and files of the compiler's cache. Importing this module does not load Numba."""

import hashlib
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def user_folder() -> Path:
    """Where this system keeps a user's cached files for smacofpy."""
    variable, fallback = {
        "win32": ("LOCALAPPDATA", "~/AppData/Local"),
        "darwin": ("XDG_CACHE_HOME", "~/Library/Caches"),
    }.get(sys.platform, ("XDG_CACHE_HOME", "~/.cache"))
    return Path(os.path.expanduser(os.environ.get(variable) or fallback), "smacofpy")


def folders() -> list[Path]:
    """All are read, so that a cache that root filled in an image serves its other users too."""
    installation = f"compiled-{digest(PACKAGE, sys.version)}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "smacofpy", installation)]
    return [PACKAGE / "__pycache__" / installation, user_folder() / installation]


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def names() -> frozenset[str]:
    found: list[str] = []
    for folder in folders():
        with suppress(OSError):
            found += os.listdir(folder)
    return frozenset(found)


def read(name: str, key: str) -> Iterator[bytes]:
    """Each undamaged copy of a file that was written with this key."""
    for folder in folders():
        with suppress(OSError):
            checksum, _, content = (folder / name).read_bytes().partition(b"\n")
            if checksum == _checksum(name, key, content):
                yield content


def write(name: str, key: str = "", content: bytes = b"") -> Path | None:
    """Write to the first folder that allows it, and return that folder.

    The file appears whole or not at all, so processes that compile at once need no lock.
    """
    for folder in folders():
        draft = folder / f"{uuid.uuid4().hex}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(name, key, content) + b"\n" + content)
            draft.replace(folder / name)
        except OSError:
            with suppress(OSError):
                draft.unlink()
        else:
            return folder
    return None


def _checksum(name: str, key: str, content: bytes) -> bytes:
    return hashlib.sha256(f"{name} {key} ".encode() + content).hexdigest().encode()

"""The record of what a run wrote, by which the next one tells its files from the user's."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path

NAME = ".smacofpy-files.json"


def digest(path: Path) -> str | None:
    """The SHA-256 of a plain file that can be read."""
    if path.is_symlink() or not path.is_file():
        return None
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def write(folder: Path, digests: Mapping[str, str | None]) -> None:
    (folder / NAME).write_text(json.dumps({"sha256": digests}, indent=1), encoding="utf-8")


def unchanged(folder: Path) -> dict[str, str]:
    """The files that are still as a run wrote them. A damaged record vouches for none."""
    try:
        recorded = dict(json.loads((folder / NAME).read_bytes())["sha256"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    return {
        name: recorded[name]
        for name in os.listdir(folder)
        if recorded.get(name) and digest(folder / name) == recorded[name]
    }

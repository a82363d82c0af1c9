"""Where the author's R files are. They are not ours, and never enter the repository."""

import hashlib
import os
from pathlib import Path

from smacofpy.testing import RUnavailable

ROOT = Path(__file__).resolve().parents[1]

FILES = {
    "individual": ["smacofIDIOSCAL", "smacofINDSCAL", "smacofDerivatives", "smacofEllipses"],
    "regions": ["smacofEllipseRC"],
    "inverse": ["inverseMDS"],
    "anarchic": ["auxilary", "asmacof", "bsmacof", "psmacof", "ismacof", "ssmacof", "zsmacof"],
    "power": ["smacofPO"],
}


def paths(paper: str) -> list[Path]:
    """One paper's files, in the folder that ``SMACOFPY_R_SOURCES`` names."""
    if paper not in FILES:
        raise ValueError(f"paper is {paper!r}: choose from {', '.join(FILES)}")
    named = os.environ.get("SMACOFPY_R_SOURCES")
    folder = Path(named or ROOT.parent / "shared" / "original-r")
    files = [folder.expanduser().resolve() / paper / f"{name}.R" for name in FILES[paper]]
    if missing := [file.name for file in files if not file.is_file()]:
        fault = f"{folder / paper} lacks" if named or folder.is_dir() else "there is no"
        raise RUnavailable(
            f"{fault} {', '.join(missing)}: set SMACOFPY_R_SOURCES to a folder that has the "
            f"listings in its subfolder {paper} (docs/development/harness.md says where they "
            "are published)"
        )
    return files


def hashes(paper: str) -> dict[str, str]:
    """The SHA-256 of each of one paper's files."""
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in paths(paper)}

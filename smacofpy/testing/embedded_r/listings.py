"""Where the author's R files are. They are not ours, and never enter the repository."""

import os
from pathlib import Path

from ...errors import SmacofError

_BESIDE_A_CLONE = Path(__file__).resolve().parents[4] / "shared" / "original-r"

FILES = {
    "individual": ["smacofIDIOSCAL", "smacofINDSCAL", "smacofDerivatives", "smacofEllipses"],
    "regions": ["smacofEllipseRC"],
    "inverse": ["inverseMDS"],
    "anarchic": ["auxilary", "asmacof", "bsmacof", "psmacof", "ismacof", "ssmacof", "zsmacof"],
    "power": ["smacofPO"],
}


class RUnavailable(SmacofError, RuntimeError):
    """R, rpy2, an R package, cddlib or a listing is missing. The message says which.

    See Also
    --------
    compare : The function that needs them.
    cases : R's recorded answers, which need none of them.

    Examples
    --------
    >>> import smacofpy
    >>> from smacofpy import testing
    >>> isinstance(testing.RUnavailable("R is not installed"), smacofpy.SmacofError)
    True
    """


def paths(paper: str) -> list[Path]:
    """One paper's files, in the folder that ``SMACOFPY_R_SOURCES`` names."""
    if paper not in FILES:
        raise ValueError(f"paper is {paper!r}: choose from {', '.join(FILES)}")
    named = os.environ.get("SMACOFPY_R_SOURCES")
    folder = Path(named or _BESIDE_A_CLONE)
    files = [folder.expanduser().resolve() / paper / f"{name}.R" for name in FILES[paper]]
    if missing := [file.name for file in files if not file.is_file()]:
        fault = f"{folder / paper} lacks" if named or folder.is_dir() else "there is no"
        raise RUnavailable(
            f"{fault} {', '.join(missing)}: set SMACOFPY_R_SOURCES to a folder that has the "
            f"listings in its subfolder {paper} (docs/development/harness.md says where they "
            "are published)"
        )
    return files

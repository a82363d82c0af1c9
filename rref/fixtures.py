"""What R returned, kept as JSON so that the port can be checked without R."""

import functools
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from smacofpy.files import replacing

from . import listings, session
from .case import Case, Outcome

FOLDER = listings.ROOT / "fixtures" / "r"


def record(cases: Iterable[Case], folder: Path = FOLDER) -> list[Path]:
    """Run the cases in R and write one file a paper. If any case cannot run, write nothing."""
    papers: dict[str, list[str]] = {}
    for case in cases:
        outcome = {name: _encode(value) for name, value in case.recordable(case.in_r()).items()}
        line = f"{json.dumps(case.name)}: {json.dumps(outcome, allow_nan=False)}"
        papers.setdefault(case.paper, []).append(line)
    folder.mkdir(parents=True, exist_ok=True)
    for paper, lines in papers.items():
        # One case a line keeps diffs readable. JSON floats round-trip exactly.
        text = (
            f'{{"r_version": {json.dumps(session.r_version())},\n'
            f'"sha256": {json.dumps(listings.hashes(paper))},\n'
            '"cases": {\n' + ",\n".join(lines) + "\n}}\n"
        )
        with replacing(folder / f"{paper}.json") as scratch:
            scratch.write_text(text, encoding="utf-8")
    read.cache_clear()
    return [folder / f"{paper}.json" for paper in papers]


@functools.cache
def read(paper: str, folder: Path = FOLDER) -> dict[str, Any]:
    """One paper's file: ``r_version``, ``sha256`` and ``cases``."""
    return json.loads((folder / f"{paper}.json").read_text(encoding="utf-8"))


def recorded(case: Case, folder: Path = FOLDER) -> Outcome:
    """What R gave for one case."""
    return {
        name: value if isinstance(value, str) else np.reshape(value["values"], value["shape"])
        for name, value in read(case.paper, folder)["cases"][case.name].items()
    }


def _encode(value: Any) -> Any:
    if isinstance(value, str):
        return value
    return {"shape": value.shape, "values": value.ravel().tolist()}

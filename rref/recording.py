"""Writes the cases, with R's answers, where `smacofpy.testing` reads them."""

from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path
from typing import Any

from smacofpy import testing
from smacofpy.files import made_folder
from smacofpy.testing.case import NORM_OF, silenced, with_norms
from smacofpy.testing.embedded_r import listings, session
from smacofpy.testing.values import encode, write_cases

from .recipe import Recipe

FOLDER = Path(testing.__file__).parent / "recorded" / "port"

_SHOWN = ("printed", "points", "labels", "lines")


def record(recipes: Iterable[Recipe], folder: Path = FOLDER) -> list[Path]:
    """Run the cases in R and write one file a paper. If any case cannot run, write nothing."""
    papers: dict[str, list[dict[str, Any]]] = {}
    for recipe in recipes:
        papers.setdefault(recipe.paper, []).append(_entry(recipe))
    target = made_folder(folder)
    return [
        write_cases(target / f"{paper}.json", origin(paper), entries)
        for paper, entries in papers.items()
    ]


def origin(paper: str) -> dict[str, Any]:
    """R's version, and the SHA-256 of each of one paper's files."""
    hashes = {file.name: sha256(file.read_bytes()).hexdigest() for file in listings.paths(paper)}
    return {"R": session.r_version(), "sha256": hashes}


def _entry(recipe: Recipe) -> dict[str, Any]:
    with silenced():
        arguments = recipe.arguments()
    outcome = with_norms(recipe.in_r(), [NORM_OF + name for name in recipe.withheld])
    outcome |= {"itel": int(outcome["itel"])} if "itel" in outcome else {}
    # A function that returns nothing answers with its outlines, or else with its text.
    answers = [name for name in outcome if name not in _SHOWN]
    answers = answers or ["lines" if "lines" in outcome else "printed"]
    return {
        "function": recipe.function,
        "label": recipe.label,
        "tolerance": recipe.tolerance,
        "view": recipe.view,
        "patch": recipe.patch,
        "arguments": {name.removesuffix("_"): encode(value) for name, value in arguments.items()},
        "expected": {name: encode(outcome[name]) for name in answers},
        "shown": {name: encode(value) for name, value in outcome.items() if name not in answers},
    }

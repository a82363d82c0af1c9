"""Writes the cases, with R's answers, where `smacofpy.testing` reads them."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from smacofpy import testing
from smacofpy.files import replacing
from smacofpy.testing.case import NORM_OF, as_recorded, unwarned
from smacofpy.testing.values import document, encode

from . import listings, session
from .recipe import Recipe

FOLDER = Path(testing.__file__).parent / "recorded" / "port"

_SHOWN = ("printed", "points", "labels", "lines")


def record(recipes: Iterable[Recipe], folder: Path = FOLDER) -> list[Path]:
    """Run the cases in R and write one file a paper. If any case cannot run, write nothing."""
    papers: dict[str, list[dict[str, Any]]] = {}
    for recipe in recipes:
        papers.setdefault(recipe.paper, []).append(_entry(recipe))
    texts = {
        folder / f"{paper}.json": document(
            {"R": session.r_version(), "sha256": listings.hashes(paper)}, entries
        )
        for paper, entries in papers.items()
    }
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in texts.items():
        with replacing(path) as scratch:
            scratch.write_text(text, encoding="utf-8")
    return list(texts)


def _entry(recipe: Recipe) -> dict[str, Any]:
    with unwarned():
        arguments = recipe.arguments()
    outcome = as_recorded(recipe.in_r(), [NORM_OF + name for name in recipe.withheld])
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

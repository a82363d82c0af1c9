"""The flags that set the look of the figures which ``--out`` writes."""

import inspect
from contextlib import AbstractContextManager
from typing import Annotated, Any

import typer

from ...data.arguments import whole_number

# Each flag's name, what follows it, the type of that, and its help.
_FLAGS: tuple[tuple[str, str | None, type, str], ...] = (
    ("title", "TEXT", str, "The map's title."),
    ("figsize", "SIZE", str, "A width such as 85mm, or a width and height such as 17x12cm."),
    ("font_size", "POINTS", float, "The size of all text; 7 in a figure narrower than 114 mm."),
    (
        "palette",
        "COLOURS",
        str,
        "The groups' colours: grey, a colour map such as Dark2, a list such as navy,orange, or "
        "one for each group, such as hay=navy,wild=orange.",
    ),
    (
        "markers",
        "SHAPES",
        str,
        "The groups' markers, as a list such as 'o,s,^,open o', or one for each group, such as "
        "hay=o,wild=s.",
    ),
    ("legend", "PLACE", str, "right, below, none, or a place inside, such as upper-left."),
    ("notes", "WHICH", str, "The small print above a plot: all (default), stress or none."),
    ("no_labels", None, bool, "Leave the points of maps unnamed."),
    ("dpi", "N", int, "The resolution of the PNG files; 200 by default."),
)
FIGURE = tuple(name for name, *_ in _FLAGS)


def figure_parameters() -> list[inspect.Parameter]:
    def parameter(name: str, metavar: str | None, kind: Any, text: str) -> inspect.Parameter:
        shown: dict[str, Any] = {"rich_help_panel": "Figures", "show_default": False}
        option = typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=text, **shown)
        order = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(
            name, order, default=None, annotation=Annotated[kind | None, option]
        )

    return [parameter(*row) for row in _FLAGS]


def figure_look(given: dict[str, Any]) -> AbstractContextManager[Any]:
    """The look of every figure that is drawn inside the block. The title is the map's alone."""
    from ...plots.drawing.look import using

    if "dpi" in given:
        whole_number(given["dpi"], "--dpi", 10)
    return using(**look_options(given), dpi=given.get("dpi"))


def look_options(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords of ``fit.plot`` that stand for the flags which all figures share."""
    same = {k: given[k] for k in ("figsize", "font_size", "legend", "notes") if k in given}
    lists = {name: _listed(given[name]) for name in ("palette", "markers") if name in given}
    return same | lists | ({"labels": False} if "no_labels" in given else {})


def _listed(text: str) -> Any:
    """One word, a list of words, or a dict if each has a name and an equals sign before it."""
    items = [item.strip() for item in text.split(",")]
    if all("=" in item for item in items):
        return {
            name.strip(): value.strip() for name, _, value in (x.rpartition("=") for x in items)
        }
    return items if len(items) > 1 else items[0]

"""``smacofpy fit --help`` and ``smacofpy help MODEL``."""

import inspect
import re
from typing import Any

from ..errors import SmacofError
from .fit.request import Choice, choices, flag, model_named
from .plain_help import page, panels, row, section, wrapped

_EXAMPLES = """\
Examples:
  A table of dissimilarities, with a report to open in your browser
    smacofpy fit table.csv --best --out results
  Non-metric MDS (NMDS) of counts, with what you measured at each site
    smacofpy fit counts.csv --features --metric braycurtis --type ordinal \\
        --best --metadata sites.csv --out results
  Principal coordinates (PCoA)
    smacofpy fit distances.tsv --model classical --out results
  Correlations, and how much the map hangs on any one object
    smacofpy fit r.xlsx --similarities corr --best --jackknife --out results"""
_COMMON = ("out", "best", "type", "ndim", "features", "metric", "similarities", "metadata", "model")
SINGLE_MODELS = "Single models"
# For each kind of input: what FILE holds, and the files of an example.
_INPUT = {
    "symmetric": (
        "one symmetric table of dissimilarities, or with --features raw rows",
        "table.csv",
    ),
    "pairs": ("a list of pairs: two labels and their dissimilarity on each line", "pairs.csv"),
    "subjects": ("a table for each subject, as several files or sheets", "ann.csv bob.csv"),
    "directed": ("a square table whose two halves may differ", "table.csv"),
    "rectangular": ("a row for each person and a column for each thing", "preferences.csv"),
    "maps": ("coordinates or a saved fit", "coordinates.csv"),
}


def fit_help(params: list[Any], about: str) -> str:
    flags = {one.name: one for one in params if one.param_type_name == "option"}
    own = {name for name, one in flags.items() if _panel(one) == SINGLE_MODELS}
    rest = [one for name, one in flags.items() if name not in {*_COMMON, *own}]
    of_models = [
        (name, ", ".join(flag(one.keyword) for one in choice.model.flags) or "none")
        for name, choice in choices().items()
    ]
    return page(
        "Usage: smacofpy fit FILE... [FLAGS]",
        wrapped(about),
        _EXAMPLES,
        section("The flags that most people need", (row(flags[name]) for name in _COMMON)),
        wrapped(
            "To see how a file will be read, run: smacofpy inspect FILE. The other flags follow."
        ),
        *panels(rest),
        section("The models and their own flags, which `smacofpy help MODEL` explains", of_models),
    )


def _panel(param: Any) -> str | None:
    return getattr(param, "rich_help_panel", None)


def model_list() -> str:
    rows = ((name, _purpose(choice)) for name, choice in choices().items())
    return page(
        section("Models, for smacofpy fit FILE --model NAME", rows),
        wrapped("NMDS is mds with --type ordinal, and PCoA is classical."),
        wrapped("For one model's flags, run: smacofpy help MODEL"),
    )


def model_help(typed: str, params: list[Any]) -> str:
    try:
        choice, implied = model_named(typed)
    except SmacofError as error:
        raise SmacofError(str(error).replace("--model", "MODEL", 1)) from None
    model, flags = choice.model, {one.name: one for one in params}
    holds, files = _INPUT[model.takes]
    example = [f"smacofpy fit {files} --model {choice.name}"]
    example += [f"{flag(name)} {value}" for name, value in implied.items()]
    example += [
        f"{flag(one.keyword)} {one.metavar}"
        for one in model.flags
        if model.keywords[one.keyword].default is inspect.Parameter.empty
    ]
    own = {one.keyword: (row(flags[one.keyword])[0], one.help) for one in model.flags}
    shared = [name for name in flags if name in choice.flags and name not in own]
    fitting = [n for n in shared if _panel(flags[n]) in ("Model", "Search")]
    others = ", ".join(flag(name) for name in shared if name not in fitting)
    return page(
        wrapped(f"{choice.name}: {_purpose(choice)}"),
        *map(wrapped, _paragraphs(choice)[1:2]),
        wrapped(f"FILE holds {holds}."),
        "Example:\n  " + " ".join([*example, *["--best"] * ("best" in shared), "--out results"]),
        section("Its own flags", own.values()),
        section("Flags that it shares with other models", (row(flags[name]) for name in fitting)),
        wrapped(
            f"It also takes {others + ', ' * bool(others)}--out, --json and the flags for reading "
            "files. `smacofpy fit --help` explains them."
        ),
        wrapped(f"In Python: help(smacofpy.{_function(choice).__name__})"),
    )


def _function(choice: Choice) -> Any:
    """A name that fixes a keyword may have a function of its own, which says what it is for."""
    import smacofpy

    own = choice.model.function
    return getattr(smacofpy, choice.name, own) if choice.model.names[choice.name] else own


def _paragraphs(choice: Choice) -> list[str]:
    """The opening of the function's docstring, without its markup."""
    opening = re.split(r"\n\w[\w ]*\n---", inspect.getdoc(_function(choice)) or "")[0]
    return opening.replace("`", "").strip().split("\n\n")


def _purpose(choice: Choice) -> str:
    function, fixed = _function(choice), choice.model.names[choice.name]
    if function is not choice.model.function or not fixed:
        return _paragraphs(choice)[0]
    # The function's summary covers its other names too, so the keyword says what this one does.
    keyword, value = next(iter(fixed.items()))
    meaning = re.findall(rf"^{keyword} : .*\n((?: .*\n)+)", inspect.getdoc(function) or "", re.M)
    return " ".join([f"The {function.__name__} whose {keyword} is {value}.", *meaning])

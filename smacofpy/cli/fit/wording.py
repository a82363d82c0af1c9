"""The arguments and remedies in errors and warnings, spelled as the command line has them."""

import shlex
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ...errors import SmacofError
from ...fitting.registry import short_name
from ...messages import Arg, Message, Use
from .request import KEYWORDS, READING, choices, flag

# The names under which functions take what FILE holds.
_DATA = ("delta", "s", "features", "x", "table")
# Where these come from if their flag was not given.
_WITHOUT_FLAG = {"weightmat": "the weight column", "init": "the start"}
_CONVERSIONS = {"sim2diss": "--similarities METHOD", "standardize": "--standardize METHOD"}
_CONTROLS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029], " ")


def _option(keyword: str) -> str | None:
    """The command's name for a function's keyword, if it has one."""
    names = set(READING).union(*(choice.flags for choice in choices().values()))
    return ({name: name for name in names} | {v: k for k, v in KEYWORDS.items()}).get(keyword)


def _function(name: str) -> str:
    if short_name(name) in choices():
        return f"--model {short_name(name)}"
    return _CONVERSIONS.get(name, name)


def _argument(part: Arg, given: Collection[str]) -> str:
    places = [] if part.cell is None else [f"the cell ({part.cell})"]
    if part.name in _DATA:
        places += [] if part.subject is None else [f"subject {part.subject}"]
        return " of ".join(places) or "the table"
    if part.name == "fit":
        return "--ellipses: the fit" if "ellipses" in given else "the fit"
    option = _option(part.name)
    name = part.name if option is None else flag(option)
    if option not in given:
        name = _WITHOUT_FLAG.get(part.name, name)
    return " of ".join([*places, name if part.subject is None else f"{name} ({part.subject})"])


def _setting(keyword: str, value: Any) -> str:
    """A list repeats its flag, and a tuple follows it."""
    name = flag(_option(keyword) or keyword)
    if value is True or value is ...:
        return name
    if isinstance(value, list):
        return " ".join(_setting(keyword, item) for item in value)
    return f"{name} {shlex.join(map(str, value if isinstance(value, tuple) else [value]))}"


def _spell(part: Arg | Use, given: Collection[str]) -> str:
    if isinstance(part, Arg):
        return _argument(part, given)
    words = [_function(part.function)] if part.function else []
    return " ".join(words + [_setting(*setting) for setting in part.settings.items()])


def worded(said: object, given: Collection[str] = ()) -> str:
    """A message, error or warning for someone who typed the flags in ``given``."""
    message = getattr(said, "message", said)
    if isinstance(message, Message):
        return printable(message.worded(partial(_spell, given=given)))
    return printable(str(said))


def printable(text: str) -> str:
    """Control characters in a label would otherwise be obeyed by the terminal."""
    return text.translate(_CONTROLS)


@contextmanager
def in_terms_of_flags(given: Collection[str] = ()) -> Iterator[list[str]]:
    """Word what the block raises and warns of, and yield the list of its warnings."""
    show = warnings.showwarning
    seen: list[str] = []

    def show_worded(message: object, *details: Any, **more: Any) -> None:
        text = worded(message, given)
        of_fonts = text.startswith(("Glyph ", "Matplotlib currently does not support"))
        if of_fonts and not hasattr(message, "message"):
            text = "no installed font has all the labels' letters, so the plots show boxes"
        if text not in seen:
            seen.append(text)
            show(text, *details, **more)

    with warnings.catch_warnings():
        warnings.showwarning = show_worded  # type: ignore[assignment]
        try:
            yield seen
        except SmacofError as error:
            raise SmacofError(worded(error, given)) from None

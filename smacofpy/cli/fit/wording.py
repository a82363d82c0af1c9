"""The library's errors and warnings, reworded to name flags where they name Python's arguments."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import SmacofError
from .fitting import KEYWORDS
from .request import flag

_FLAGS = {keyword: flag(name) for name, keyword in KEYWORDS.items()} | {
    "weightmat": "--weights",
    **{name: flag(name) for name in ("init", "metric", "bounds", "constant", "groups", "cweights")},
}
_ANY = "|".join(_FLAGS)
# Whole phrases and openings only: elsewhere "delta" or "type" may be a user's label.
_PHRASES = (
    (r'\b\w+=(?:"[^"]*"|\[[^]]*\]|\w*) \((--[^)]*)\)', r"\1"),
    (r"(onvert (?:them|similarities) with) sim2diss", r"\1 --similarities METHOD"),
    (r"Average the two, \(delta \+ delta\.T\) / 2,", "Average the two with --symmetrize,"),
    (
        r"for rows by columns give --layout rectangular",
        "for feature rows give --features, "
        "and for rows against other columns --model scaled-dimensions --unfolding",
    ),
    (
        r"if direction matters, give --layout directed-pairs",
        "to average the two, give --symmetrize; to model the difference, --model slide-vector",
    ),
    (r"(is negative for .*: (-\d+))\. ", r"\1. If that means missing, give --na \2. "),
    (r"pass metric='euclidean' to mds", "pass --features"),
    (r"for several subjects use indscal", "for several subjects give several files"),
    (r"mds\(features, landmarks=(\d+)\)", r"--features --landmarks \1"),
    (r"scaled_dimensions(?: with unfolding=True|$)", "--model scaled-dimensions --unfolding"),
    (r"\bwith slide_vector\b", "with --model slide-vector"),
    (r"pass relative=False, with eps in the units of fit\.raw_stress", "drop --ellipses"),
    (r"init=fit, (accelerate=True and a larger) itmax", r"\1 --itmax"),
    (r"which is the result's \.fit", "so their centres differ from the map's points"),
    (r" is nan: fill it in", " is missing: fill it in"),
    (r"^fit (?=is|has)", "--ellipses: the fit "),
    (r"^(layout|labels|sep|decimal|encoding|skip)(?= is )", r"--\1"),
    (rf"\b({_ANY})=True\b", lambda found: _FLAGS[found[1]]),
    (rf"\b({_ANY})='?([\w.]*\w)'?", lambda found: f"{_FLAGS[found[1]]} {found[2]}"),
    (r"\bup_to_scale=True\b", "--up-to-scale"),
    (rf"^({_ANY})\b", lambda found: _FLAGS[found[1]]),
    (r"\b(raise|lower|but|pass|of) (itmax|ndim|cweights|interval)\b", r"\1 --\2"),
    (r"^(?:delta|s|features|x)\[([^]]*, [^]]*)\]", r"the cell (\1)"),
    (r"^delta\[([^]]*)\]\[([^]]*)\]", r"the cell (\2) of subject \1"),
    (r"^delta\[([^]]*)\]", r"subject \1"),
    (r"^(?:delta|s|features|x)\b(?=[ '])", "the table"),
    (r"(use|with|set it to) NaN\b", r"\1 NA"),
    (r", or pass a plain array to go by position", ""),
)


def reworded(message: object) -> str:
    text = str(message)
    for pattern, replacement in _PHRASES:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    return printable(text)


def printable(text: str) -> str:
    """Control characters in a label would otherwise be obeyed by the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)


@contextmanager
def in_terms_of_flags() -> Iterator[list[str]]:
    """Reword what the block raises and warns of, and yield the list of its warnings."""
    show = warnings.showwarning
    seen: list[str] = []

    def show_reworded(message: object, *details: Any, **more: Any) -> None:
        text = reworded(message)
        if re.match(r"Glyph \d+ .* missing from|Matplotlib currently does not support", text):
            text = "no installed font has all the labels' letters, so the plots show boxes"
        if text not in seen:
            seen.append(text)
            show(text, *details, **more)

    with warnings.catch_warnings():
        warnings.showwarning = show_reworded  # type: ignore[assignment]
        try:
            yield seen
        except SmacofError as error:
            raise SmacofError(reworded(error)) from None

"""Signs that a table or list holds similarities, in its words or in its values."""

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np

from ..arrays import Floats
from .networks.headings import suggested_by
from .pair_lists.pair_list import PairList
from .readings import Read, amended
from .table import Table

Sign = tuple[str, str | float]  # the reason, and a method of sim2diss

_SIMILAR = re.compile(r"(?<![a-z])(?<!dis[- ])(similarit|correlation)|^sim$", re.I)
_CONVERTED = re.compile(r"dis[- ]?similarit|distance|minus|\d ?[-\u2212\u2013] ?(sim|corr)", re.I)
_DISTANCE = re.compile(r"dist|diss|delta|^d$|bray|jaccard|unifrac", re.I)
_IDENTITY = re.compile(r"[pf]ident|ani|(percent|pct|%)?.?identity( ?\(?%\)?)?", re.I)
_JUDGED_OBJECTS = 60


def with_signs(found: Read, name: str, words: Sequence[Sequence[str]], square: bool) -> Read:
    """Record the range of the values, and any sign that they are similarities.

    ``words`` has groups of texts that came with them, such as titles or headings.
    """
    reading, (smallest, largest) = found.readings[0], _range(found, square)
    found = amended(found, file=name, smallest=smallest, largest=largest)
    if reading.similar or not square or reading.layout == "card-sort":
        return found
    texts = [reading.format, reading.file, reading.part or "", *chain(*words)]
    sign = _sign_in_words(words) or _sign_in_values(_corner(found), smallest, largest, texts)
    if not sign and reading.values and _IDENTITY.fullmatch(reading.values[0]):
        sign = f"it says {reading.values[0]!r}", 1 if largest <= 1 else 100
    if not sign and len(reading.values) == 1 and suggested_by(reading.values[0]) == "strengths":
        sign = f"{reading.values[0]!r} sounds like a similarity", "reciprocal"
    return amended(found, similar=sign[0], conversion=sign[1]) if sign else found


def _sign_in_words(groups: Sequence[Sequence[str]]) -> Sign | None:
    """A text that speaks of similarities, unless another of its group says they were converted."""
    for texts in groups:
        said = next(filter(_SIMILAR.search, texts), None)
        if said and not any(map(_CONVERTED.search, texts)):
            return f"it says {said[:80]!r}", "reverse"
    return None


def _sign_in_values(
    corner: Floats, smallest: float, largest: float, texts: Sequence[str]
) -> Sign | None:
    """A diagonal would show similarities at once. Without one, judge how the values relate."""
    size, top = len(corner), 1 if largest <= 1 else 100
    if size < 4 or not np.isnan(corner.diagonal()).all() or not smallest < largest <= top:
        return None
    if any(map(_DISTANCE.search, texts)) or not np.isfinite(smallest):
        return None
    table = np.nan_to_num(np.fmax(corner, corner.T), nan=smallest) / top
    np.fill_diagonal(table, 1)
    if smallest >= 0.7 * top and largest >= 0.9 * top:
        # Similarities are much like inner products. Large distances are like their negatives.
        centred = table - table.mean(0) - table.mean(1)[:, None] + table.mean()
        lowest, highest = np.linalg.eigvalsh(centred)[[0, -1]]
        if -lowest < 0.3 * highest:
            return f"its values are bunched under {top}, as identities and correlations are", top
    elif top == 1 and largest >= 0.5 and np.linalg.eigvalsh(table)[0] > -0.01:
        detours = (np.abs(table)[:, :, None] + np.abs(table)).min(axis=1)
        if np.mean(detours < table * ~np.eye(size, dtype=bool)) > 0.05:
            return "its values fit together as correlations do, and not as distances", "corr"
    return None


def _range(found: Table | PairList, square: bool) -> tuple[float, float]:
    """Of the values off the diagonal."""
    if isinstance(found, Table):
        arrays = [frame.select_dtypes(float).to_numpy() for frame in found.frames.values()]
        masks = [~np.eye(len(array), dtype=bool) if square else np.True_ for array in arrays]
    else:
        arrays, masks = [found.values], [found.first != found.second if square else np.True_]
    both = list(zip(arrays, masks, strict=True))
    low, high = (
        end.reduce([end.reduce(a, None, where=m, initial=np.nan) for a, m in both])
        for end in (np.fmin, np.fmax)
    )
    return float(low), float(high)


def _corner(found: Table | PairList) -> Floats:
    """The first subject's values for the first few objects."""
    if isinstance(found, Table):
        return next(iter(found.frames.values())).to_numpy()[:_JUDGED_OBJECTS, :_JUDGED_OBJECTS]
    found = found.of_subject(found.subjects[0])
    size = min(_JUDGED_OBJECTS, len(found.labels))
    inside = (found.first < size) & (found.second < size)
    corner = np.full((size, size), np.nan)
    corner[found.first[inside], found.second[inside]] = found.values[inside]
    return corner

"""Orderings, which name a respondent's first, second, ... choice, as tables of ranks."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ...errors import SmacofError
from ...runtime.memory import require_bytes

Ordering = list[list[str]]  # groups of tied items, the best group first

_PLACES = "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth"
_PLACE = re.compile(
    r"(choice|pick|place|position)[\W_]?(\d+)|"
    rf"(?:(\d+)(?:st|nd|rd|th)|({_PLACES}))([\W_]?(choice|place))?",
    re.I,
)


def place_in(heading: str) -> int | None:
    """The 2 of a heading such as choice2, 2nd or "second choice"."""
    if not (found := _PLACE.fullmatch(heading)):
        return None
    if found[4]:
        return _PLACES.split("|").index(found[4].lower()) + 1
    return int((found[2] or found[3])[:9])


def choice_columns(columns: dict[int, list[str]], header: Sequence[str] = ()) -> list[int]:
    """Which of these columns of text name choices, in the order of their places.

    They draw on one set of items, with no item twice in a row. Answers such as "agree" also share
    their words, but a respondent repeats them.
    """
    places = {k: place for k in columns if header and (place := place_in(header[k])) is not None}
    if len(set(places.values())) == len(places) > 1:
        return sorted(places, key=places.__getitem__)
    words = {k: set(cells) - {""} for k, cells in columns.items()}
    uses = Counter(word for own in words.values() for word in own)
    chosen = [k for k, own in words.items() if any(uses[word] > 1 for word in own)]
    rows = [list(filter(None, row)) for row in zip(*(columns[k] for k in chosen), strict=True)]
    if len(chosen) < 2 or 4 * sum(len(set(row)) < len(row) for row in rows) >= len(rows):
        return []
    # If everyone has the same favourite, its column shares no word, but its heading is like theirs.
    stems = [re.sub(r"\d+", "", heading) for heading in header]
    alike = [k for k in words if len(words[k]) == 1 and (not stems or stems[k] == stems[chosen[0]])]
    return sorted({*chosen, *alike})


def ranks_of(
    orderings: Sequence[Ordering],
    place: Callable[[int], str],
    items: Sequence[str] = (),
    by_group: bool = False,
) -> pd.DataFrame:
    """Tied items share their mean rank, and an item that an ordering omits is NaN.

    ``place`` says where an ordering stands. The items are sorted, unless they are given.
    With ``by_group``, an item gets the number of its group in place of a rank.
    """
    named = {item for ordering in orderings for tied in ordering for item in tied}
    items = items or sorted(named, key=lambda item: (len(item) * item.isdecimal(), item))
    require_bytes(8 * len(orderings) * len(items), f"ranks of {len(items):,} items need")
    column = {item: k for k, item in enumerate(items)}
    ranks = np.full((len(orderings), len(items)), np.nan)
    for k, (row, ordering) in enumerate(zip(ranks, orderings, strict=True)):
        above = 0
        for group, tied in enumerate(ordering, 1):
            for item in tied:
                if item not in column:
                    raise SmacofError(
                        f"{place(k)}: {item[:40]!r} is none of the {len(items)} items"
                    )
                if not np.isnan(row[column[item]]):
                    raise SmacofError(f"{place(k)}: {item[:40]!r} is chosen twice: keep one")
                row[column[item]] = group if by_group else above + (len(tied) + 1) / 2
            above += max(len(tied), 1)
    return pd.DataFrame(ranks, columns=list(items), copy=False)

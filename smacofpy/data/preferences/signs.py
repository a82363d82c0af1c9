"""Signs of what the numbers in a table of preferences mean, in its headings and its values."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arrays import Floats
from ..inputs.column_kinds import PEOPLE, role_of

_JUDGED_ROWS = 500
_COUNT = re.compile(
    r"n|n[or]|wt?|weights?|counts?|freq(uency|uencies|s)?|number|cases|votes|"
    r"((n|num|number|no)[ _.]?(of[ _.])?)?(voters|people|persons|respondents|judges|subjects)",
    re.I,
)
_LIKING = re.compile(
    r"(?<![a-z])(liking|likes?|rat(e|ed|ings?)|scores?|stars|hedonic|satisf|appeal|acceptab)"
    r"(action|ied|ing|ility)?(?![a-z])",
    re.I,
)
_RANK = re.compile(r"(?<![a-z])(rank|order|distance|dislik)", re.I)
_PERSON = re.compile(
    rf"({PEOPLE}|user|voter|customer|consumer|panell?ist|assessor)[ _.]?(id)?", re.I
)
_ITEM = re.compile(
    r"(item|product|movie|film|book|song|joke|brand|candidate|alternative|option|object|stimulus)"
    r"[ _.]?(id|name)?",
    re.I,
)


def person_and_item(header: Sequence[str]) -> tuple[int, int] | None:
    """The two columns that a long list of ratings heads such as user_id and item_id."""
    people, items = ([k for k, h in enumerate(header) if p.fullmatch(h)] for p in (_PERSON, _ITEM))
    # A wide table may have a column of people, and an item that is called film.
    listed = len(header) == 3 or any(map(names_preference, header))
    return (people[0], items[0]) if listed and len(people) == len(items) == 1 else None


def beside_person(header: Sequence[str], cells: Sequence[list[str]]) -> tuple[int, int] | None:
    """The same two of three columns, whatever heads the items, if each person has several lines."""
    people = [k for k, heading in enumerate(header) if _PERSON.fullmatch(heading)]
    items = [k for k, h in enumerate(header) if k not in people and not names_preference(h)]
    if len(header) != 3 or len(people) != 1 or len(items) != 1:
        return None
    return (people[0], items[0]) if len(set(own := cells[people[0]])) < len(own) else None


def names_count(heading: str) -> bool:
    return bool(_COUNT.fullmatch(heading))


def names_preference(heading: str) -> bool:
    """Whether a column of a long list is headed as its ratings or ranks."""
    return bool(_LIKING.search(heading) or _RANK.search(heading)) or role_of(heading) == "value"


def speaks_of_liking(text: str) -> bool:
    """Whether a heading or title names a scale on which more is better."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return bool(_LIKING.search(spaced)) and not _RANK.search(spaced)


def are_rankings(values: Floats, ties: Sequence[Any] = ("average", "min", "dense")) -> bool:
    """Whether nearly every row holds the ranks 1, 2, ... of the cells that it fills."""
    rows = pd.DataFrame(values[:_JUDGED_ROWS]).dropna(how="all")
    ways = (rows.rank(axis=1, method=way) for way in ties)
    fitting = np.any([((ranks == rows) | rows.isna()).all(axis=1) for ranks in ways], axis=0)
    return bool(len(rows)) and fitting.mean() >= 0.9


def unranked_cells(values: Floats) -> NDArray[np.bool_] | None:
    """If rows rank only their top few, the other cells: blank, or with a code such as 0 or 99."""
    blank = np.isnan(values)
    if blank.all():
        return None
    low, high = np.nanmin(values), np.nanmax(values)
    code = low if low <= 0 else high if high > values.shape[1] else np.nan
    left_out = blank | (values == code)
    partial = left_out.any(axis=1)
    rest = np.where(left_out, np.nan, values)
    # The largest of a column of ages is no code, though its own row then looks like a ranking.
    only_ranks = np.nanmax(rest, initial=0) <= values.shape[1] or are_rankings(rest)
    return left_out if only_ranks and are_rankings(rest[partial]) else None


def count_column(frame: pd.DataFrame) -> tuple[int, bool] | None:
    """A column that seems to count the people who gave each row, and whether that is certain."""
    top, width = frame.to_numpy(float)[:_JUDGED_ROWS], frame.shape[1]
    names = [str(name) for name in frame.columns]
    if width < 3 or _rank_strictly(top):
        return None
    headed = [k for k, name in enumerate(names) if names_count(name)]
    lettered = sum(len(name) == 1 for name in names) > 2  # Items may be called l, m, n and so on.
    for k in dict.fromkeys([*headed, width - 1, 0]):
        if (top[:, k] < 0).any() or np.isnan(top[:, k]).mean() > 0.5:
            continue
        ranked = len(top) > 2 and _rank_strictly(np.delete(top, k, axis=1))
        by_heading = k in headed and not (lettered and len(names[k]) == 1)
        if by_heading or (ranked and (k in headed or width > 3)):
            return k, ranked and k in headed
    return None


def _rank_strictly(values: Floats) -> bool:
    """Ranks such as 1, 2, 2, 3 do not count here: any small count beside a ranking makes those."""
    return are_rankings(np.where(values == 0, np.nan, values), ("average", "min"))

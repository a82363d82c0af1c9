"""Matching by label, and naming labels in messages."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Integers
from ..errors import SmacofError, warn
from ..messages import Either, Name, named


def listing(items: Iterable[Any], most: int = 6) -> str:
    names = list(items)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def list_groups(groups: Sequence[Integers], labels: pd.Index) -> str:
    return listing((f"{{{listing(labels[group])}}}" for group in groups), most=4)


def dimension_names(ndim: int) -> list[str]:
    return [f"D{s + 1}" for s in range(ndim)]


def label_keys(labels: pd.Index) -> list[str]:
    """Labels match as text, because ``read_csv`` makes 434 a number in rows and text in columns."""
    return [str(label) for label in labels]


def is_numbering(labels: pd.Index) -> bool:
    """Whether the labels only count the rows, from 0 as in pandas or from 1 as in R."""
    if isinstance(labels, pd.RangeIndex) and labels.step == 1:
        return labels.start in (0, 1)
    keys = label_keys(labels)
    return any(all(key == str(k) for k, key in enumerate(keys, first)) for first in (0, 1))


def go_by_position(one: pd.Index, other: pd.Index) -> bool:
    """Whether two sets of labels differ only because one of them merely numbers its rows.

    A numbering that shares some labels with the other side is a real set of labels with a typo,
    unless it is the index that pandas makes up.
    """
    if is_numbering(one) == is_numbering(other):
        return is_numbering(one)
    numbering = one if is_numbering(one) else other
    made_up = isinstance(numbering, pd.RangeIndex) and numbering.start == 0
    return made_up or (positions(one, other) < 0).all().item()


def positions(given: pd.Index, wanted: pd.Index) -> Integers:
    """Where each wanted label stands among the given, unique ones, or -1."""
    if given.dtype.kind in "iuf" and wanted.dtype.kind in "iuf":
        return given.get_indexer(wanted)
    return pd.Index(label_keys(given)).get_indexer(pd.Index(label_keys(wanted)))


def require_unique(labels: pd.Index, name: Name, side: str = "") -> None:
    if isinstance(labels, pd.RangeIndex):
        return
    keys = pd.Index(label_keys(labels))
    if keys.has_duplicates:
        repeated = listing(keys[keys.duplicated()].unique())
        raise SmacofError(
            named(name),
            f", in its {side}," if side else "",
            f" repeats the label {repeated}: give each a label of its own",
        )


def match(given: pd.Index | None, count: int, wanted: pd.Index, name: Name) -> Integers | slice:
    """Where each wanted label stands among the given ones, which may include others.

    Goes by position if one side has no real labels.
    """
    if given is not None and not given.equals(wanted):
        require_unique(given, name)
        found = positions(given, wanted)
        if (found >= 0).all():
            return found
        if not go_by_position(given, wanted):
            absent = listing(wanted[np.flatnonzero(found < 0)])
            raise SmacofError(
                named(name),
                f" lacks the label {absent}; it has {listing(given)}. "
                "Use the same labels on both sides",
                Either(", or pass a plain array to go by position"),
            )
    if count != len(wanted):
        raise SmacofError(named(name), f" covers {count} objects, but the data have {len(wanted)}")
    return slice(None)


def warn_of_spellings(labels: Iterable[str], name: str) -> None:
    spellings: dict[str, str] = {}
    for label in labels:
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        other = spellings.setdefault(plain, label)
        if other != label and len(label) > 1:
            warn(
                f"{name}: {other!r} and {label!r} were read as two labels: spell them alike if one"
            )

"""A partition of the pairs into labelled groups."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError
from ...messages import Arg
from ..coerce import in_pandas
from ..dissimilarities import Dissimilarities
from ..labels import listing
from ..table import Table
from .symmetric import pair_values


def pair_groups(groups: Any, data: Dissimilarities) -> tuple[Floats, pd.Index]:
    """Each pair's group number (NaN for none), and the groups' names."""
    groups = groups.frame if isinstance(groups, Table) else in_pandas(groups)
    if not isinstance(groups, Mapping) and _holds_masks(groups, data):
        groups = dict(enumerate(groups))
    codes, names = (
        _from_masks(groups, data) if isinstance(groups, Mapping) else _named(groups, data)
    )
    used = data.full_weights > 0
    if np.isnan(codes[used]).any():
        place = data.name(np.argmax(used & np.isnan(codes)))
        raise SmacofError(
            Arg("groups"), f" leaves out the pair {place}: put every observed pair in one"
        )
    empty = np.setdiff1d(np.arange(len(names)), codes[used])
    if len(empty):
        raise SmacofError(f"group {listing(names[empty])} has no observed pair: merge or drop it")
    return codes, names


def _holds_masks(groups: Any, data: Dissimilarities) -> bool:
    if not isinstance(groups, list | tuple | np.ndarray) or np.isscalar(groups) or not len(groups):
        return False
    inner = np.shape(groups[0])
    return len(inner) == 2 or (inner == data.values.shape and len(groups) != data.n)


def _from_masks(masks: Mapping[Any, Any], data: Dissimilarities) -> tuple[Floats, pd.Index]:
    codes = np.full(data.values.shape, np.nan)
    for number, (name, mask) in enumerate(masks.items()):
        member = np.nan_to_num(pair_values(mask, data.labels, Arg("groups", name))) != 0
        twice = member & ~np.isnan(codes)
        if twice.any():
            raise SmacofError(
                Arg("groups"), f" has the pair {data.name(twice.argmax())} in two groups"
            )
        codes[member] = number
    return codes, pd.Index(list(masks), tupleize_cols=False)


def _named(groups: Any, data: Dissimilarities) -> tuple[Floats, pd.Index]:
    cells = np.array(groups, dtype=object)
    if cells.ndim not in (1, 2):
        raise SmacofError(
            Arg("groups"),
            f" has shape {cells.shape}: give a table or condensed vector with each pair's "
            "group, or a list or dict with one mask a group",
        )
    numbers, names = pd.factorize(cells.ravel(), sort=True)
    coded: Any = np.where(numbers < 0, np.nan, numbers).reshape(cells.shape)
    if isinstance(groups, pd.DataFrame):
        coded = pd.DataFrame(coded, groups.index, groups.columns)
    codes = pair_values(coded, data.labels, Arg("groups", "numbered in sorted order"))
    # A name that stands only on the diagonal, or on missing pairs, is no group.
    present = np.unique(codes[(data.full_weights > 0) & ~np.isnan(codes)])
    renumbered = np.where(np.isin(codes, present), np.searchsorted(present, codes), np.nan)
    return renumbered, pd.Index(list(names[present.astype(int)]))

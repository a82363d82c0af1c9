"""Lists of pairs that stay lists: when, and what the flags do to them."""

import numpy as np
import pandas as pd

from ...data.inputs.pair_lists import Listed
from ...data.inputs.similarities import NEED_A_TABLE, listed_sim2diss
from ...data.pairs import pair_count
from ...readers.layouts.pairs import PairList
from .conversion import Method, method_of
from .request import Request

# Beyond this, factorising the weights of all pairs takes many seconds and most of a gigabyte.
MOST_SQUARED, MOST_SHARE = 4000, 0.1


def is_thin(pairs: PairList, request: Request) -> bool:
    """Whether a list is too large and thin to be made square, and the flags let it stay a list."""
    n, given = len(pairs.labels), request.given
    count = int(np.count_nonzero(~np.isnan(pairs.values)))
    return (
        n > MOST_SQUARED
        and count <= MOST_SHARE * pair_count(n)
        and len(pairs.subjects) == 1
        and method_of(given.get("similarities")) not in NEED_A_TABLE
        and request.may_stay_listed
    )


def route_line(pairs: Listed) -> str:
    return (
        f"{len(pairs.labels):,} objects with so few pairs are too many for a full table, so only "
        "the listed pairs were fitted, as by --model sparse; --model mds makes the table"
    )


def converted_list(pairs: PairList, method: Method, average: bool) -> Listed:
    found = pairs.listed()
    if method is not None:
        found = listed_sim2diss(found, method)
    return _averaged(found) if average else found


def _averaged(pairs: Listed) -> Listed:
    """The mean of each pair's two directions. One that is missing or has no weight gives way."""
    ends = np.sort([pairs.first, pairs.second], axis=0)
    weights = 1.0 if pairs.weights is None else pairs.weights
    rows = pd.DataFrame({"i": ends[0], "j": ends[1], "value": pairs.values, "weight": weights})
    means = rows[rows["value"].notna() & (rows["weight"] != 0)].groupby(["i", "j"]).mean()
    first, second, values, weights = (own.to_numpy() for _, own in means.reset_index().items())
    return Listed(pairs.labels, first, second, values, None if pairs.weights is None else weights)

"""Lists of pairs that stay lists: when they do, and how the output says so."""

import numpy as np

from ...data.inputs.similarities import NEED_A_TABLE
from ...data.pair_lists.pair_list import PairList
from ...data.pairs import pair_count
from .conversion import method_of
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


def route_line(pairs: PairList) -> str:
    return (
        f"{len(pairs.labels):,} objects with so few pairs are too many for a full table, so only "
        "the listed pairs were fitted, as by --model sparse; --model mds makes the table"
    )

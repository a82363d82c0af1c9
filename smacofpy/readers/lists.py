"""Reading a file for a model that takes the observed pairs alone."""

import inspect
import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..data.pair_lists.pair_list import PairList
from ..data.table import Table
from ..errors import SmacofError
from ..messages import Arg
from .reading import read, read_unsquared


def read_as_pairs(path: str | os.PathLike[str], **options: Any) -> Table | PairList:
    """`read_unsquared`, where what is no square table is a list, even of bare numbers."""
    if options.get("blank") is not None:
        raise SmacofError(Arg("blank"), " fills in every absent pair: drop it, or fit with mds")
    if options.get("layout") is None:
        with suppress(SmacofError):
            found = read_unsquared(path, **options)
            if isinstance(found, PairList) or found.shape[-1] == found.shape[-2]:
                return found
        options["layout"] = "pairs"
    return read_unsquared(path, **options)


def check_read_options(options: Mapping[str, Any]) -> None:
    known = list(inspect.signature(read).parameters)[1:]
    for name in set(options) - set(known):
        raise SmacofError(Arg("read_options"), f" has {name!r}, and takes {', '.join(known)}")

"""``--network``."""

from typing import Any

from ...data.pair_lists.pair_list import PairList
from ...data.table import Table
from ...errors import SmacofError
from ...readers.networks import graph_distances
from .request import NETWORK, Request


def shortest_paths(request: Request, reading: dict[str, Any]) -> Table | PairList:
    if len(request.files) > 1:
        raise SmacofError("--network takes one file: put all the edges in it")
    return graph_distances(request.files[0], **path_options(request), read_options=reading)


def path_options(request: Request) -> dict[str, Any]:
    """The keywords of `graph_distances`."""
    options = {name: request.given[name] for name in NETWORK if name in request.given}
    needs_all_pairs = request.takes != "pairs" and not request.may_stay_listed
    if needs_all_pairs and options.setdefault("pivots", 0):
        raise SmacofError("--pivots keeps only some pairs: drop it, or give --model sparse")
    return options

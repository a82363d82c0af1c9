"""From edges as they were given, with loops, repeats and weights of either kind, to lengths."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import SmacofError, warn
from ...messages import Message, Use
from ..pair_lists.pair_list import PairList
from ..readings import Reading
from .headings import suggested_by
from .network import Network

MEANINGS = ("lengths", "strengths", "ignore")
_EXPLAINED = {
    "lengths": "so a large one puts its nodes far apart",
    "strengths": "so a large one puts its nodes close together",
}
_IGNORE = Message("to count steps alone, give ", Use(edge_weights="ignore"))


def network_of(edges: PairList, meaning: str | None) -> tuple[Network, str]:
    """The network, and a remark on how its lengths were found."""
    edges = edges.take(edges.first != edges.second)
    if meaning != "ignore":
        _refuse_weights(edges, meaning)
    zeros = np.count_nonzero(edges.values == 0)
    absent = (edges.values == 0) | ((edges.values == np.inf) & (meaning != "ignore"))
    if not len((edges := edges.take(~absent)).values):
        raise SmacofError("the network has no edge between two different nodes")
    if meaning == "ignore":
        edges = replace(edges, values=np.ones(len(edges.values)))
    plain = bool((edges.values == 1).all())
    if not plain:
        _question(edges.readings[0], meaning, varied=bool(np.ptp(edges.values)))
    if zeros and not plain and meaning != "strengths":
        warn(
            f"a length of 0 was taken as no edge, in {zeros:,} rows: if such nodes are in one "
            "place, give them a tiny length, and otherwise delete those rows"
        )
    keys, pair = np.unique(replace(edges, directed=False).keys(), return_inverse=True)
    if meaning == "strengths":
        with np.errstate(over="ignore"):
            lengths = 1 / _total_strengths(edges, pair)
        how = "1 / strength as their lengths"
    else:
        np.minimum.at(lengths := np.full(len(keys), np.inf), pair, edges.values)
        how = "length 1" if plain else "their weights as lengths"
    if not 1e-50 < lengths.min() <= lengths.max() < 1e50:
        said = f"the edges' lengths run from {lengths.min():g} to {lengths.max():g}"
        raise SmacofError(f"{said}: rescale the weights towards 1")
    ends = np.array(np.divmod(keys, len(edges.labels)))
    return Network(edges.labels, ends, lengths), how


def _total_strengths(edges: PairList, pair: np.ndarray) -> Floats:
    """Ties add up, unless every edge is only given again in the other direction."""
    forward = edges.first < edges.second
    there, back = (np.bincount(pair, edges.values * way) for way in (forward, ~forward))
    return (there + back) / (2 if np.allclose(there, back, rtol=1e-5, atol=0) else 1)


def _refuse_weights(edges: PairList, meaning: str | None) -> None:
    values = edges.values
    wrong = ~(values >= 0) | ((values == np.inf) & (meaning == "strengths"))
    for row in np.flatnonzero(wrong)[:1]:
        said = "no weight" if np.isnan(values[row]) else f"the weight {values[row]:g}"
        raise SmacofError(
            f"the edge ({edges.name(row)}) has {said}, which gives no length: make it a positive "
            "number, or 0 for no edge; ",
            _IGNORE,
        )


def _question(reading: Reading, meaning: str | None, varied: bool) -> None:
    """Warn if the caller has not said what the weights are, or a heading says otherwise."""
    heading = reading.values[0] if len(reading.values) == 1 else ""
    hint, reason = suggested_by(heading), f"the heading {heading!r}"
    if not hint and reading.similar and reading.similar.startswith(("it says", "this format")):
        hint, reason = "strengths", f"the file ({reading.similar})"
    taken = meaning or "lengths"
    said = f"the edges' weights are taken as {taken}, {_EXPLAINED[taken]}"
    if hint and hint != taken:
        remedy = Message(": if they are, give ", Use(edge_weights=hint))
        warn(Message(f"{said}, but {reason} suggests {hint}", remedy))
    elif varied and not (hint or meaning):
        warn(
            Message(
                f"{said}. Say so with ",
                Use(edge_weights="lengths"),
                "; if large means close, as with counts, give ",
                Use(edge_weights="strengths"),
                "; ",
                _IGNORE,
            )
        )

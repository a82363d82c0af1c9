"""The record of how a file was read."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, TypeVar

from ..errors import warn
from ..messages import Either, Message, Use
from .labels import listing

Read = TypeVar("Read", bound=Any)  # a Table or a PairList
_LAYOUTS = {
    "square": "square table",
    "triangle": "triangle, mirrored",
    "triangle-no-diagonal": "triangle without a diagonal, mirrored",
    "pairs": "list of pairs",
    "directed-pairs": "list of directed pairs",
    "edges": "list of edges",
    "pair-columns": "a column for each pair",
    "condensed": "a vector of pairs for each subject",
    "card-sort": "card sort",
    "rectangular": "rows by columns",
    "long": "long table of rows by columns",
    "orderings": "orderings, as ranks",
    "metadata": "metadata",
    "mixed": "rows by columns of text and numbers",
}
_IF_TIES = Message(
    "; if they are the ties of a network, turn them into lengths with ",
    Either(
        Message(Use("graph_distances", edge_weights="strengths")),
        Message(Use(network=True, edge_weights="strengths")),
    ),
)


@dataclass(frozen=True)
class Reading:
    """What was taken for what, in one file, sheet or R object.

    Columns go by their headings, or as "column 3" where they have none. ``smallest`` and
    ``largest`` leave out a diagonal. ``similar`` is the reason, if there is one, to think that
    the values are similarities, and ``conversion`` the method of `sim2diss` that would suit them.
    """

    layout: str
    labels: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    weights: str | None = None
    subjects: str | None = None
    left_out: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    file: str = ""
    part: str | None = None
    format: str = ""
    smallest: float = float("nan")
    largest: float = float("nan")
    similar: str | None = None
    conversion: str | float | None = None

    def as_dict(self) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}


def amended(found: Read, **changes: Any) -> Read:
    """A table or list, with these changes to the record of how it was read."""
    return replace(found, readings=tuple(replace(one, **changes) for one in found.readings))


def described(readings: Sequence[Reading]) -> list[str]:
    """Two lines for all the files or sheets that were read alike."""
    alike: dict[Reading, list[Reading]] = {}
    for one in readings:
        how = replace(one, file="", part=None, smallest=0, largest=0, similar=None, conversion=None)
        alike.setdefault(how, []).append(one)
    return [line for how, group in alike.items() for line in _lines(how, group)]


def _lines(how: Reading, group: list[Reading]) -> list[str]:
    files = listing(dict.fromkeys(one.file for one in group), 3)
    parts = listing(dict.fromkeys(one.part for one in group if one.part), 3)
    ends = [end for one in group for end in (one.smallest, one.largest) if end == end]
    span = f"{min(ends):.6g} to {max(ends):.6g}" if ends else "none"
    roles = {
        "labels": listing(how.labels) or "none, so numbered",
        "values": f"{listing(how.values, 4)} ({span})" if how.values else span,
        "weights": how.weights,
        "subjects": how.subjects,
        "left out": listing(how.left_out),
    }
    if how.layout == "metadata":  # Its columns have no common range.
        roles["values"] = listing(how.values)
    return [
        f"read {files}{f' ({parts})' * bool(parts)}: {how.format}, {_LAYOUTS[how.layout]}",
        "  " + "; ".join([*(f"{k}: {v}" for k, v in roles.items() if v), *how.remarks]),
    ]


def warn_of_similarities(readings: Sequence[Reading]) -> None:
    """Warn if values that look like similarities are about to be fitted as they stand."""
    for one in [one for one in readings if one.similar][:1]:
        method = one.conversion
        remedy = Either(
            Message("convert them with ", Use("sim2diss", method=method)),
            Message("add --similarities METHOD, such as ", Use(similarities=method)),
        )
        said = f"{one.file}: {one.similar}, but its numbers are fitted as dissimilarities, so "
        said += "large ones are drawn far apart. If large means alike, "
        warn(Message(said, remedy, _IF_TIES if method == "reciprocal" else ""))

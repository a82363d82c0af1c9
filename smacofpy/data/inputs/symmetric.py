"""Symmetric input: one table or condensed vector, or one for each subject."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...arrays import Floats
from ...errors import SmacofError
from ...messages import NAN, Arg, Either, Message, Name, Part, Use, named
from ..coerce import Labelled, in_pandas, labelled, pair_labels, square
from ..dissimilarities import Dissimilarities
from ..labels import is_numbering, listing, match, positions, require_unique
from ..networks.network import network_behind
from ..networks.signs import warn_of_adjacency
from ..pairs import (
    ROUNDING,
    agree,
    largest_finite,
    object_count,
    pair_at,
    pair_count,
    require_memory,
    to_square,
    upper_triangle,
)
from ..readings import warn_of_similarities
from ..table import Table, weights_for
from .pair_lists import from_pairs, side_table

_TILE = 256
_OTHER_SHAPES = Message(
    ". For feature rows pass ",
    Either("metric='euclidean' to mds", Message(Use(features=True))),
    "; for several subjects ",
    Either("use indscal", "give several files"),
    "; for rows against other columns use ",
    Use("unfolding"),
)
_IF_ASYMMETRIC = Message(
    "Average the two",
    Either(", (delta + delta.T) / 2", Message(" with ", Use(symmetrize=True))),
    ", or model the difference with ",
    Use("slide_vector"),
)
_ONE_HALF = Message(
    ". If one half holds something else, such as standard errors, read only the other, with ",
    Use(half="lower"),
    " or ",
    Use(half="upper"),
)


def symmetric(delta: Any, weightmat: Any = None) -> Dissimilarities:
    """Validate one symmetric table or condensed vector."""
    if isinstance(delta, Dissimilarities):
        if delta.values.ndim != 1:
            raise SmacofError(Arg("delta"), " must be one symmetric table")
        if weightmat is None:
            return delta
        return replace(delta, weights=pair_values(weightmat, delta.labels, "weightmat"))
    _refuse_catch_trials(delta := from_pairs(delta, "delta"))
    weightmat = weights_for(delta, weightmat)
    labels, found = _objects(delta, "delta", _OTHER_SHAPES)
    require_memory(len(labels), 1 if weightmat is None else 3)
    readings = delta.readings if isinstance(delta, Table) else ()
    warn_of_similarities(readings)
    if weightmat is None:  # With weights, the zeros may well stand for pairs that are left out.
        warn_of_adjacency(found.values)
    halves = _ONE_HALF if readings and readings[0].layout == "square" else ""
    values = _condensed_dissimilarities(found.values, labels, "delta", halves)
    weights = None if weightmat is None else pair_values(weightmat, labels, "weightmat")
    return Dissimilarities(labels, values, weights, network=network_behind(delta, labels))


def three_way(delta: Any, weightmat: Any = None) -> Dissimilarities:
    """Validate one table for each subject, matched by label to the first that has labels."""
    if isinstance(delta, Dissimilarities) and delta.subjects is not None and weightmat is None:
        return delta
    _refuse_catch_trials(delta := from_pairs(delta, "delta", "subjects"))
    if weightmat is None and isinstance(delta, Table):
        weightmat = delta.weights
    subjects, sources = _by_subject(delta, "delta")
    names = [Arg("delta", subject) for subject in subjects]
    sources = [from_pairs(source, name) for source, name in zip(sources, names, strict=True)]
    warn_of_similarities([r for s in (delta, *sources) if isinstance(s, Table) for r in s.readings])
    brought = [source.weights if isinstance(source, Table) else None for source in sources]
    if weightmat is None and any(brought):
        each = (next(iter(own.values())) if own else 1.0 for own in brought)
        weightmat = dict(zip(subjects, each, strict=True))
    tables = [_objects(s, name) for s, name in zip(sources, names, strict=True)]
    labels = _shared_labels([found.rows for _, found in tables], tables[0][0])
    require_memory(len(labels), 3 * len(tables))
    rows = []
    for (own, found), name in zip(tables, names, strict=True):
        if len(own) != len(labels):
            raise SmacofError(
                named(name),
                f" has {len(own)} objects, and another subject has {len(labels)} "
                f"({listing(labels)}): give all the same objects, with ",
                NAN,
                " for what is missing",
            )
        rows.append(_condensed_dissimilarities(_reordered(found, labels, name), labels, name))
    weights = None if weightmat is None else _subject_weights(weightmat, subjects, labels)
    return Dissimilarities(labels, np.stack(rows), weights, subjects)


def pair_values(source: Any, labels: pd.Index, name: Name) -> Floats:
    """A number, or a symmetric table matched by label, as a new condensed vector."""
    source = side_table(source, name)
    if (found := labelled(source, name)).values.ndim == 0:
        return np.full(pair_count(len(labels)), float(found.values))
    _, found = _objects(source, name)
    return _condense(_reordered(found, labels, name), labels, name, "Make it symmetric")


def check_diagonal(
    diagonal: NDArray[Any], labels: pd.Index, among: NDArray[Any], name: Name
) -> None:
    """Refuse an object's dissimilarity to itself, unless it is tiny ``among`` all the values."""
    sizes = np.fmax(np.abs(diagonal.astype(float)), 0.0)
    if sizes.any() and sizes.max() > ROUNDING * largest_finite(among):
        label, value = labels[sizes.argmax()], diagonal[sizes.argmax()]
        remedy = Message("These look like similarities: convert them with ", Use("sim2diss"))
        raise SmacofError(
            named(name, f"{label}, {label}"),
            f" is {value:g}, but an object's dissimilarity to itself is 0. ",
            remedy if 0 < value < np.inf else "Set the diagonal to 0",
        )


def _refuse_catch_trials(delta: Any) -> None:
    """A list that compares only a few objects with themselves is no table of similarities."""
    if isinstance(delta, Table) and any(one.layout == "pairs" for one in delta.readings):
        for frame in delta.frames.values():
            values, own = frame.to_numpy(), np.diag(frame)
            if np.isnan(own).any() and np.fmax.reduce(own) > ROUNDING * largest_finite(values):
                label = frame.index[np.nanargmax(own)]
                raise SmacofError(
                    Arg("delta", cell=f"{label}, {label}"),
                    f" is {np.nanmax(own):g}, but an object's dissimilarity to itself is 0: remove "
                    "such trials, ",
                    Either("or read the file with ", "or give "),
                    Use(average_repeats=True),
                    ". Convert similarities with ",
                    Use("sim2diss"),
                )


def _shared_labels(candidates: list[pd.Index | None], otherwise: pd.Index) -> pd.Index:
    """The objects' real labels, in the order of the first table that has them."""
    given = [labels for labels in candidates if labels is not None]
    real = next((labels for labels in given if not is_numbering(labels)), None)
    if real is None:
        return given[0] if given else otherwise
    return next(labels for labels in given if (positions(labels, real) >= 0).all())


def _objects(source: Any, name: Name, other_shapes: Part = "") -> tuple[pd.Index, Labelled]:
    found = labelled(source, name)
    if (labels := pair_labels(source)) is not None:
        return labels, Labelled(found.values, labels)
    if found.values.ndim != 1:
        found = square(found, name, other_shapes)
        return found.row_labels, found
    length = len(found.values)
    n = object_count(length)
    if pair_count(n) != length:
        raise SmacofError(
            named(name),
            f" has {length} values, but a condensed vector has n(n - 1)/2: "
            f"{pair_count(n)} for {n} objects, {pair_count(n + 1)} for {n + 1}",
        )
    return pd.RangeIndex(n), Labelled(found.values)


def _reordered(found: Labelled, labels: pd.Index, name: Name) -> NDArray[Any]:
    values = found.values
    count = object_count(len(values)) if values.ndim == 1 else len(values)
    order = match(found.rows, count, labels, name)
    if isinstance(order, slice):
        return values
    if values.ndim == 1:
        return upper_triangle(to_square(values)[np.ix_(order, order)])
    return values[np.ix_(order, order)]


def _condensed_dissimilarities(
    values: NDArray[Any], labels: pd.Index, name: Name, more: Part = ""
) -> Floats:
    if values.ndim == 2:
        check_diagonal(values.diagonal(), labels, values, name)
    return _condense(values, labels, name, Message(_IF_ASYMMETRIC, more))


def _condense(values: NDArray[Any], labels: pd.Index, name: Name, remedy: Part) -> Floats:
    if values.ndim == 1:
        return np.array(values, dtype=float)
    if _equals_transpose(values):
        return upper_triangle(values.T if values.flags.f_contiguous else values)
    upper, lower = upper_triangle(values), upper_triangle(values.T)
    np.copyto(upper, lower, where=np.isnan(upper))
    differing = np.flatnonzero((upper != lower) & ~np.isnan(lower))
    above, below = upper[differing], lower[differing]
    close = agree(above, below, upper)
    if not close.all():
        worst = np.argmax(np.abs(above - below) * ~close)
        first, second = (labels[k] for k in pair_at(differing[worst], len(labels)))
        if not (upper.any() and np.nan_to_num(lower).any()):
            remedy = Message(
                "One half is all zeros: set it to ", NAN, " and the other half is mirrored"
            )
        raise SmacofError(
            named(name),
            f" is not symmetric: ({first}, {second}) is {above[worst]:g} but "
            f"({second}, {first}) is {below[worst]:g}. ",
            remedy,
        )
    upper[differing] = (above + below) / 2
    return upper


def _equals_transpose(table: NDArray[Any]) -> bool:
    """Compares tile by tile, which keeps the transposed reads in cache."""
    edges = range(0, len(table), _TILE)
    for i in edges:
        for j in edges[i // _TILE :]:
            one, other = table[i : i + _TILE, j : j + _TILE], table[j : j + _TILE, i : i + _TILE].T
            if not (np.array_equal(one, other) or np.array_equal(one, other, equal_nan=True)):
                return False
    return True


def _by_subject(source: Any, name: Name) -> tuple[pd.Index, list[Any]]:
    source = source.frames if isinstance(source, Table) else in_pandas(source)
    if isinstance(source, Mapping):
        subjects, tables = pd.Index(list(source), tupleize_cols=False), list(source.values())
        require_unique(subjects, name)
    elif isinstance(source, list | tuple | np.ndarray) and not _is_one_table(source):
        subjects, tables = pd.RangeIndex(len(source)), list(source)
        shape: tuple[int, ...] = getattr(source, "shape", ())
        if len(shape) == 3 and shape[0] == shape[1] != shape[2]:
            raise SmacofError(
                named(name),
                f" has shape {shape}, R's order. Subjects come first here: "
                f"pass np.moveaxis({name}, 2, 0)",
            )
    else:
        tables = []
    if len(tables) < 2:
        raise SmacofError(
            named(name),
            " must hold the tables of two or more subjects, as a list, a dict or an "
            "m x n x n array. For one table use ",
            Use("mds"),
        )
    return subjects, tables


def _is_one_table(source: Any) -> bool:
    """Tells a table or vector from a collection of them. A square of numbers is one table."""
    source = in_pandas(source)
    if isinstance(source, Table):
        return len(source.frames) == 1
    if isinstance(source, Mapping):
        return False
    if not isinstance(source, list | tuple | np.ndarray) or np.isscalar(source):
        return True
    if getattr(source, "ndim", 1) == 0 or len(source) == 0:
        return True
    first = source[0].frame if isinstance(source[0], Table) else source[0]
    name = "the first subject's table"
    inner = labelled(from_pairs(first, name), name).values.shape
    return inner in ((), (len(source),))


def _subject_weights(weightmat: Any, subjects: pd.Index, labels: pd.Index) -> Floats:
    weightmat = side_table(weightmat, "weightmat")
    if _is_one_table(weightmat):
        return np.tile(pair_values(weightmat, labels, "weightmat"), (len(subjects), 1))
    given, tables = _by_subject(weightmat, "weightmat")
    if len(tables) != len(subjects):
        raise SmacofError(
            Arg("weightmat"), f" has {len(tables)} tables for {len(subjects)} subjects"
        )
    order = np.arange(len(tables))[match(given, len(given), subjects, "weightmat")]
    return np.stack([pair_values(tables[k], labels, Arg("weightmat", given[k])) for k in order])

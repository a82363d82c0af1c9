"""From ranks, ratings or orderings to a table in which a small value is a strong preference."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError, warn
from ...messages import Arg, Either, Message, Use
from ..arguments import one_of
from ..coerce import labelled
from ..dissimilarities import Dissimilarities
from ..inputs.directed import directed
from ..inputs.pair_lists import from_pairs
from ..labels import label_keys, match
from ..readings import Reading
from ..table import Table
from .orderings import choice_columns, ranks_of
from .signs import count_column, speaks_of_liking, unranked_cells


@dataclass(frozen=True)
class Coding:
    """What the caller's numbers mean. A fit keeps it, to read new rows in the same way."""

    preferred: str | None = None
    unranked: str | None = None
    mirror: float = 0.0  # Where large numbers are preferred, they are subtracted from this.

    def __post_init__(self) -> None:
        if self.preferred is not None:
            one_of(self.preferred, "preferred", ("small", "large"))
        if self.unranked is not None:
            one_of(self.unranked, "unranked", ("missing", "last"))

    def applied(self, values: Floats) -> Floats:
        values = self.with_unranked(values)
        return self.mirror - values if self.preferred == "large" else values

    def with_unranked(self, values: Floats) -> Floats:
        if self.unranked is None:
            return values
        partial = unranked_cells(values)
        cells = np.isnan(values) | (values == 0) if partial is None else partial
        if self.unranked == "missing" or not cells.any():
            return np.where(cells, np.nan, values)
        if partial is None or self.preferred == "large":
            raise SmacofError(
                Use(unranked="last"),
                " needs rows that rank their top few as 1, 2, ..., and these do not: give ",
                Use(unranked="missing"),
                ", or fill the gaps with the worst rating",
            )
        # The unranked share the mean of the ranks that are left.
        ranked = np.count_nonzero(~cells, axis=1, keepdims=True)
        return np.where(cells, (ranked + 1 + values.shape[1]) / 2, values)


def preference_table(delta: Any, weightmat: Any, coding: Coding) -> tuple[Dissimilarities, Coding]:
    """Validate a row for each respondent, and warn of what may be read wrongly."""
    if isinstance(delta, Dissimilarities):
        if coding.preferred != "large" and coding.unranked is None:
            return directed(delta, weightmat, unfolding=True), coding
        delta = delta.frame(delta.values)
    source = from_pairs(_from_orderings(delta), "delta", "rectangular")
    found = labelled(source, "delta")
    if found.values.ndim != 2 or not found.values.size:
        return directed(source, weightmat, unfolding=True), coding
    frame = pd.DataFrame(found.values.astype(float), found.row_labels, found.column_labels)
    table = source if isinstance(source, Table) else Table({"delta": frame})
    reading = next(iter(table.readings), Reading(""))
    if coding.preferred == "large" and reading.layout == "orderings":
        said = "the data name each respondent's choices in order, so rank 1 is the best: drop "
        raise SmacofError(said, Use(preferred="large"))
    if coding.preferred is None and reading.layout != "orderings":
        _warn_of_liking(frame, reading)
    if coding.unranked is None and coding.preferred != "large":
        _warn_of_unranked(frame.to_numpy())
    if weightmat is None and not table.weights and reading.layout not in ("long", "orderings"):
        _warn_of_counts(frame, bool(table.readings), named=found.columns is not None)
    given = coding.with_unranked(frame.to_numpy())
    if coding.preferred == "large" and np.isfinite(given).any():
        # Ratings from 1 to 7 become 7 to 1, and a scale with negative numbers comes to start at 0.
        finite = given[np.isfinite(given)]
        coding = replace(coding, mirror=float(finite.max() + max(finite.min(), 0.0)))
    frame = pd.DataFrame(coding.applied(frame.to_numpy()), frame.index, frame.columns)
    table = replace(table, frames=dict.fromkeys(table.frames, frame))
    return directed(table, _by_row(weightmat, frame), unfolding=True), coding


def _by_row(weightmat: Any, frame: pd.DataFrame) -> Any:
    """One weight for each row stands for all its cells."""
    vector = isinstance(weightmat, pd.Series | np.ndarray | list | tuple)
    if not vector or getattr(getattr(weightmat, "index", None), "nlevels", 1) > 1:
        return weightmat
    weights, rows, _ = labelled(weightmat, "weightmat")
    # Three bare numbers for a 3 x 3 table are its condensed pairs.
    if weights.ndim != 1 or len(weights) != len(frame) or (frame.shape == (3, 3) and rows is None):
        return weightmat
    own = weights[match(rows, len(weights), frame.index, "weightmat")]
    return np.broadcast_to(own[:, None], frame.shape)


def _from_orderings(source: Any) -> Any:
    """A DataFrame whose cells all name choices becomes a Table of ranks."""
    if not isinstance(source, pd.DataFrame) or any(kind.kind != "O" for kind in source.dtypes):
        return source
    cells = source.astype(object).where(source.notna(), "").map(str)
    if pd.to_numeric(cells[:50].stack(), errors="coerce").notna().any():
        return source
    columns = dict(enumerate(cells.to_numpy().T.tolist()))
    if not (chosen := choice_columns(columns, label_keys(source.columns))):
        return source
    orderings = [[[c] * bool(c) for c in row] for row in cells.iloc[:, chosen].to_numpy().tolist()]
    ranks = ranks_of(orderings, lambda k: str(Arg("delta", cell=str(source.index[k]))))
    others = (cells.iloc[:, k] for k in columns if k not in chosen)
    labels = next((pd.Index(own) for own in others if own.is_unique), source.index)
    return Table({"delta": ranks.set_axis(labels)}, readings=(Reading("orderings"),))


def _warn_of_liking(frame: pd.DataFrame, reading: Reading) -> None:
    headings = list(reading.values or label_keys(frame.columns))
    said = list(filter(speaks_of_liking, headings))
    around = filter(speaks_of_liking, [reading.part or "", *reading.remarks])
    if text := (said[0] if 2 * len(said) > len(headings) else next(around, None)):
        warn(
            Message(
                f"the data say {text.removeprefix('title: ')[:80]!r}, but small numbers were read "
                "as preferred. If large means well liked, the map is inside out: give ",
                Use(preferred="large"),
                "; otherwise confirm with ",
                Use(preferred="small"),
            )
        )


def _warn_of_unranked(values: Floats) -> None:
    if (cells := unranked_cells(values)) is None:
        return
    code = next(iter(values[cells & ~np.isnan(values)]), None)
    if code == 0 and (cells.sum(axis=1) == 1).all():
        return  # These are whole rankings that count from 0.
    fate = "were left out as missing"
    if code is not None:
        fate = f"have {code:g}, which counts as " + ("the favourite" if code <= 0 else "a rank")
    warn(
        Message(
            f"the rows seem to rank only their top few, and the other items {fate}: give ",
            Use(unranked="last"),
            " to tie them for last place, or ",
            Use(unranked="missing"),
            " if nothing is known of them",
        )
    )


def _warn_of_counts(frame: pd.DataFrame, from_file: bool, named: bool) -> None:
    if not named or (found := count_column(frame)) is None:
        return
    name = frame.columns.tolist()[found[0]]
    remedy = Message(Either("read the file with ", "give "), Use(weight_column=name))
    if not from_file:
        remedy = Message(f"pass delta.drop(columns=[{name!r}]) and weightmat=delta[{name!r}]")
    said = f"column {name!r} seems to count the people who gave each row, but was fitted as one "
    other = Message("give ", Use(drop=name)) if from_file else "only drop it"
    remedy = Message(remedy, "; if it describes them, as an age does, ", other)
    warn(Message(said, "more thing to prefer. If it is a count, ", remedy))

"""A list of pairs, and what is done to it whatever it came from."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...errors import SmacofError
from ...messages import Message, Name, Use, named
from ..pairs import agree, mean_of_directions, require_memory
from ..readings import Reading, amended
from ..table import Table


class ConflictingPair(SmacofError):
    """Two rows of a list give one pair different values or weights."""

    rows: tuple[int, int]  # the earlier, and the later
    role: str  # "value" or "weight"
    opposite: bool  # whether they are the two directions of the pair


@dataclass(frozen=True, eq=False)
class PairList:
    """Row k pairs ``labels[first[k]]`` with ``labels[second[k]]``, for ``subjects[layers[k]]``.

    A value is NaN where it is missing, and an object may be paired with itself. In a list of rows
    by columns, ``second`` counts ``column_labels`` instead.
    """

    labels: pd.Index
    first: Integers
    second: Integers
    values: Floats
    weights: Floats | None = None
    subjects: list[Any] = field(default_factory=lambda: ["pairs"])
    layers: Integers | None = None  # None if there is one subject
    directed: bool = False
    readings: tuple[Reading, ...] = ()
    column_labels: pd.Index | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        """That of its `table`."""
        sides = len(self.labels), len(self._columns)
        return sides if len(self.subjects) == 1 else (len(self.subjects), *sides)

    @property
    def _columns(self) -> pd.Index:
        return self.labels if self.column_labels is None else self.column_labels

    def name(self, row: int) -> str:
        return f"{self.labels[self.first[row]]}, {self._columns[self.second[row]]}"

    def take(self, rows: Any) -> Self:
        arrays = {k: getattr(self, k) for k in ("first", "second", "values", "weights", "layers")}
        return replace(self, **{k: array[rows] for k, array in arrays.items() if array is not None})

    def of_subject(self, subject: str) -> Self:
        own = (
            self if self.layers is None else self.take(self.layers == self.subjects.index(subject))
        )
        return replace(own, subjects=[subject], layers=None)

    def for_subjects(self, subjects: list[Any], values: Floats) -> Self:
        """These pairs once for each subject, whose values are one row of ``values``."""
        count, size = values.shape
        repeated = self.take(np.tile(np.arange(size), count))
        layers = np.arange(count).repeat(size)
        return replace(repeated, values=values.ravel(), subjects=subjects, layers=layers)

    def keys(self) -> Integers:
        """One number for each subject and pair, which sorts the pairs as ``pdist`` does."""
        first, second = self.first, self.second
        keys = (first if self.directed else np.minimum(first, second)).astype(np.int64)
        if self.layers is not None:
            keys += self.layers.astype(np.int64) * len(self.labels)
        keys *= len(self._columns)
        keys += second if self.directed else np.maximum(first, second)
        return keys

    def each_once(self, name: Name, sort: bool = False) -> Self:
        """A pair may come again, as in a melted matrix, if its numbers differ only by rounding."""
        keys = self.keys()
        ordered = np.sort(keys)
        starts = np.ones(len(keys), bool)
        starts[1:] = ordered[1:] != ordered[:-1]
        del ordered
        if starts.all() and not sort:
            return self
        keys *= 2
        keys += np.isnan(self.values)  # A row with a value then comes before one without.
        order = np.argsort(keys, kind="stable")
        del keys
        kept, again = order[starts], order[~starts]
        earlier = kept[np.cumsum(starts)[~starts] - 1]
        del order
        if not (given := ~np.isnan(self.values[again])).all():
            again, earlier = again[given], earlier[given]
        merged = {}
        for role, numbers in ("value", self.values), ("weight", self.weights):
            if numbers is not None and (unequal := numbers[again] != numbers[earlier]).any():
                new, old = again[unequal], earlier[unequal]
                if (wrong := ~agree(numbers[new], numbers[old], numbers)).any():
                    k = new[wrong].argmin()
                    raise self._conflict(name, role, int(old[wrong][k]), int(new[wrong][k]))
                excess = np.bincount(old, numbers[new] - numbers[old], len(numbers))
                copies = 1 + np.bincount(earlier, None, len(excess))
                merged[f"{role}s"] = numbers + excess / copies
        return replace(self, **merged).take(kept if sort else np.sort(kept))  # type: ignore[arg-type]

    def _conflict(self, name: Name, role: str, *rows: int) -> ConflictingPair:
        numbers = getattr(self, f"{role}s")
        said = " and ".join(f"{numbers[row]:.10g} for ({self.name(row)})" for row in rows)
        remedy = Message("if they are different subjects', add a column 'subject'")
        if opposite := self.first[rows[0]] != self.first[rows[1]]:
            remedy = Message("to model the difference, use ", Use("slide_vector"))
        error = ConflictingPair(
            named(name), f" lists the {role}s {said}: keep one or their mean or, ", remedy
        )
        vars(error).update(rows=rows, role=role, opposite=opposite)
        return error

    def mean_of_trials(self) -> Self:
        """Each pair once, at the mean of its trials. Those of an object with itself are dropped."""
        own = self.first == self.second
        trials = self.take(~own)
        _, firsts, pair = np.unique(trials.keys(), return_index=True, return_inverse=True)
        weighted = True if trials.weights is None else trials.weights != 0
        counted = ~np.isnan(trials.values) & weighted
        counts = np.bincount(pair[counted], minlength=len(firsts))

        def mean(numbers: Floats) -> Floats:
            sums = np.bincount(pair[counted], numbers[counted], len(firsts))
            return np.divide(sums, counts, out=np.full(len(firsts), np.nan), where=counts > 0)

        weights = None if trials.weights is None else mean(trials.weights)
        means = replace(trials.take(firsts), values=mean(trials.values), weights=weights)
        remarks = (
            f"{counts.sum():,} trials averaged into {np.count_nonzero(counts):,} values",
            f"trials of an object with itself left out: {np.count_nonzero(own):,}",
        )
        return amended(means, remarks=remarks)

    def averaged(self) -> Self:
        """The undirected list of a directed one that has each pair once."""
        opposite = replace(self, first=self.second, second=self.first)
        back = pd.Index(self.keys()).get_indexer(pd.Index(opposite.keys()))
        values, weights = mean_of_directions(
            self.values, self.weights, lambda numbers: np.append(numbers, np.nan)[back]
        )
        means = replace(self, values=values, weights=weights, directed=False)
        return means.take((back < 0) | (back >= np.arange(len(back))))

    def table(self, blank: float | None = None) -> Table:
        """One table a subject. Absent pairs are ``blank``, or missing."""
        shape = len(self.subjects), len(self.labels), len(self._columns)
        require_memory(
            int(np.sqrt(shape[1] * shape[2])), 2 * shape[0] * (2 - (self.weights is None))
        )
        layers = 0 if self.layers is None else self.layers

        def frames(values: Floats, absent: float, diagonal: float) -> dict[Any, pd.DataFrame]:
            array = np.full(shape, float(absent))
            if self.column_labels is None:
                array[:, range(shape[1]), range(shape[1])] = diagonal
            array[layers, self.first, self.second] = values
            if not self.directed:
                array[layers, self.second, self.first] = values
            tables = (pd.DataFrame(one, self.labels, self._columns, copy=False) for one in array)
            return dict(zip(self.subjects, tables, strict=True))

        weights = None
        if self.weights is not None:
            counted = np.where(np.isnan(self.values), 0.0, self.weights)
            weights = frames(counted, float(blank is not None), 0.0)
        values = frames(self.values, np.nan if blank is None else blank, np.nan)
        return Table(values, weights, readings=self.readings)

"""Labelled tables as they come from a file or a data set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..display import notebook_html
from ..errors import SmacofError
from .readings import Reading, described


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """One or more labelled tables, as `read` and `datasets.load` return them.

    Every model accepts a Table, and `frame` gives its data as a DataFrame. The numbers may be
    dissimilarities, similarities or features: the model checks them.

    Parameters
    ----------
    frames : mapping of str to DataFrame
        One table a subject, in order. A single table has one entry. NaN is missing.
    weights : mapping of str to DataFrame, or None
        Weights that came with the data, under the same keys. Models use them unless ``weightmat``
        is given.
    credit : str
        Who collected the data, where that is known.
    readings : tuple
        How each file or sheet was read: its ``format`` and ``layout``, the columns taken as
        ``labels``, ``values``, ``weights`` and ``subjects``, those ``left_out``, and the
        ``smallest`` and ``largest`` value. Printing the table shows them.

    See Also
    --------
    read : Read a table from a file.
    datasets.load : Load an example data set.

    Examples
    --------
    >>> import smacofpy
    >>> import pandas as pd
    >>> table = smacofpy.Table({"road": pd.DataFrame([[0, 3], [3, 0]], ["A", "B"], ["A", "B"])})
    >>> table.labels, table.shape
    (['A', 'B'], (2, 2))
    """

    frames: Mapping[str, pd.DataFrame]
    weights: Mapping[str, pd.DataFrame] | None = None
    credit: str = ""
    readings: tuple[Reading, ...] = ()

    @property
    def frame(self) -> pd.DataFrame:
        """The data as a DataFrame. If there are several subjects, use ``frames`` instead."""
        if len(self.frames) != 1:
            raise SmacofError(
                f"these data hold {len(self.frames)} tables ({', '.join(self.subjects[:5])}"
                f"{', ...' * (len(self.frames) > 5)}), and one is needed: pick it with "
                "table.frames[name], or fit them together with indscal"
            )
        return self._first

    @property
    def subjects(self) -> list[str]:
        """The names of the tables."""
        return list(self.frames)

    @property
    def labels(self) -> list[Any]:
        """The row labels of the first table."""
        return list(self._first.index)

    @property
    def shape(self) -> tuple[int, ...]:
        """(rows, columns) for one table, and (subjects, rows, columns) for several."""
        count = len(self.frames)
        return self._first.shape if count == 1 else (count, *self._first.shape)

    def to_numpy(self) -> Floats:
        """Copy the numbers to an array, with every subject's objects in the first one's order.

        Returns
        -------
        ndarray
            An array of this table's `shape`.

        See Also
        --------
        frame : The data with their labels.

        Examples
        --------
        >>> import smacofpy
        >>> smacofpy.datasets.load("ekman").to_numpy().shape
        (14, 14)
        """
        first = self._first
        if len(self.frames) == 1:
            return first.to_numpy(dtype=float, copy=True)
        for name, frame in self.frames.items():
            if set(frame.index) != set(first.index) or set(frame.columns) != set(first.columns):
                raise SmacofError(
                    f"table {name!r} has other labels than {self.subjects[0]!r}, so they make "
                    "no single array: take them one by one from table.frames"
                )
        aligned = (frame.loc[first.index, first.columns] for frame in self.frames.values())
        return np.stack([frame.to_numpy(dtype=float) for frame in aligned])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.asarray(self.to_numpy(), dtype=dtype)

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self._first!r}"

    def _repr_html_(self) -> str:
        return notebook_html(self._heading(), [self._first])

    def _heading(self) -> str:
        lines = [f"Table, {' x '.join(map(str, self.shape))}" + ", weighted" * bool(self.weights)]
        lines += described(self.readings)
        if self.credit:
            lines.append(f"Data: {self.credit}")
        if len(self.frames) > 1:
            lines.append(f"Subjects: {', '.join(self.subjects)}. The first:")
        return "\n".join(lines)

    @property
    def _first(self) -> pd.DataFrame:
        return next(iter(self.frames.values()))


def joined(tables: Sequence[tuple[str, Table]]) -> Table:
    """The subjects of several named tables as one. A table without weights counts in full."""
    if len(tables) == 1:
        return tables[0][1]
    weighted = any(table.weights for _, table in tables)
    frames, weights = {}, {}
    for number, (name, table) in enumerate(tables, 1):
        for subject, frame in table.frames.items():
            key = name if len(table.frames) == 1 else f"{name}: {subject}"
            key += f" ({number})" * (key in frames)
            frames[key] = frame
            if weighted:
                weights[key] = table.weights[subject] if table.weights else frame.notna() * 1.0
    readings = tuple(reading for _, table in tables for reading in table.readings)
    return Table(frames, weights or None, readings=readings)


def weights_for(delta: Any, weightmat: Any) -> Any:
    """The caller's weights or, if there are none, those that came with one table of data."""
    if weightmat is None and isinstance(delta, Table) and delta.weights:
        return next(iter(delta.weights.values()))
    return weightmat

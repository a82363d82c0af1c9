"""R's ``dist`` objects and lists."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
import pandas as pd

from ...data.coerce import labelled
from ...data.pairs import object_count, pair_count, to_square, upper_triangle
from ...errors import SmacofError
from ..docstrings import filled


def numbering(count: int) -> pd.Index:
    """The labels that R gives to objects without names."""
    return pd.RangeIndex(1, count + 1)


class Dist(np.ndarray):
    """R's ``dist``: a vector of pairs in the order of SciPy's ``pdist``, with ``labels``.

    Arithmetic keeps the labels, as in ``7 - wish``. Indexing gives plain numbers.
    """

    labels: pd.Index
    diag = upper = False
    """Whether it prints with its diagonal, and with its upper triangle."""

    def __new__(
        cls, values: Any, labels: pd.Index | None = None, diag: bool = False, upper: bool = False
    ) -> Self:
        made = np.array(values, dtype=float).view(cls)
        made.diag, made.upper = bool(diag), bool(upper)
        made.labels = numbering(object_count(made.size)) if labels is None else labels
        return made

    def __array_finalize__(self, source: Any) -> None:
        same = isinstance(source, Dist) and source.size == self.size
        self.labels = source.labels if same else numbering(object_count(self.size))
        self.diag, self.upper = (source.diag, source.upper) if same else (False, False)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        if array.shape != self.shape or array.dtype.kind != "f":
            return np.asarray(array)[()]
        return super().__array_wrap__(array, context, False)

    def __getitem__(self, index: Any) -> Any:
        return np.asarray(self)[index]

    def __reduce__(self) -> Any:
        return Dist, (np.asarray(self), self.labels, self.diag, self.upper)

    def __repr__(self) -> str:
        if self.shape != (pair_count(len(self.labels)),):
            return repr(np.asarray(self))
        lower = np.tri(len(self.labels), k=0 if self.diag else -1, dtype=bool)
        shown = lower | lower.T if self.upper else lower
        table = as_matrix(self).where(shown).iloc[shown.any(axis=1), shown.any(axis=0)]
        return table.to_string(na_rep="", max_rows=40, max_cols=20)

    __str__ = __repr__


class NamedList(list[Any]):
    """R's list: ``x[0]``, ``x["name"]`` and ``x.name`` reach a member; ``names`` lists them."""

    def __init__(self, members: Iterable[Any], names: Iterable[Any]) -> None:
        super().__init__(members)
        self.names = [str(name) for name in names]

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return NamedList(super().__getitem__(key), self.names[key])
        if not isinstance(key, str):
            return super().__getitem__(key)
        if key not in self.names:
            raise KeyError(f"this list has no {key!r}: it holds {', '.join(self.names)}")
        return self[self.names.index(key)]

    def __getattr__(self, name: str) -> Any:
        for own in vars(self).get("names", ()):
            if own.replace(".", "_") == name:
                return self[own]
        raise AttributeError(f"this list has no {name!r}")

    def keys(self) -> list[str]:
        """The names, which let ``dict(x)`` work."""
        return list(self.names)

    def values(self) -> list[Any]:
        return list(self)

    def items(self) -> list[tuple[str, Any]]:
        return list(zip(self.names, self, strict=True))


def pairs_of(source: Any, name: str) -> Dist:
    """A new `Dist` from a vector of pairs, or from the lower triangle of a square table."""
    if isinstance(source, Dist):
        return Dist(source, source.labels)
    values, rows, columns = labelled(source, name)
    if values.ndim == 1 and pair_count(object_count(len(values))) == len(values):
        return Dist(values)
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise SmacofError(
            f"{name} has shape {values.shape}, and must be a square table or a vector of "
            "n(n - 1)/2 pairs"
        )
    named = (side for side in (rows, columns) if not isinstance(side, pd.RangeIndex | None))
    return Dist(upper_triangle(values.T), next(named, None))


@filled
def as_dist(m: Any, diag: bool = False, upper: bool = False) -> Dist:
    """Take the lower triangle of a square table, as R's ``as.dist`` does.

    Parameters
    ----------
    m : (n, n) table, or vector of pairs
        The values. A table's diagonal and upper triangle are not read.
    $diag $upper

    Returns
    -------
    ``dist`` object
        A NumPy vector with one value for each pair, which keeps the table's ``labels``.

    See Also
    --------
    as_matrix : Make a square table from a ``dist`` object.
    dist : Compute the distances between rows.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.as_dist([[0, 9, 9], [1, 0, 9], [2, 3, 0]]).tolist()
    [1.0, 2.0, 3.0]
    """
    pairs = pairs_of(m, "m")
    return Dist(pairs, pairs.labels, diag, upper)


def as_matrix(x: Any) -> pd.DataFrame:
    """Turn a ``dist`` object, a vector or a table into a DataFrame, as R's ``as.matrix`` does.

    Parameters
    ----------
    x : ``dist`` object, vector or table
        A ``dist`` object becomes an (n, n) table with a diagonal of zeros. Any other vector becomes
        one column, so pass a plain vector of pairs through `as_dist` first.

    Returns
    -------
    DataFrame
        The values, as floats. Rows and columns without names are numbered from 1.

    See Also
    --------
    as_dist : Make a ``dist`` object from a square table.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.as_matrix(cran.as_dist([1, 2, 3])).loc[2, 3].item()
    3.0
    >>> cran.as_matrix([1, 2, 3]).shape
    (3, 1)
    """
    if not isinstance(x, Dist) and (found := labelled(x, "x")).values.ndim <= 1:
        column = found.values.reshape(-1, 1)
        rows = numbering(len(column)) if found.rows is None else found.rows
        return pd.DataFrame(column, rows, numbering(1), dtype=float, copy=True)
    return table_of(x, "x")


def table_of(source: Any, name: str) -> pd.DataFrame:
    """A new table of floats, numbered from 1 where it has no labels. Pairs are made square."""
    found = None if isinstance(source, Dist) else labelled(source, name)
    if found is None or found.values.ndim == 1:
        pairs = pairs_of(source, name)
        return pd.DataFrame(to_square(np.asarray(pairs)), pairs.labels, pairs.labels)
    if found.values.ndim != 2 or found.values.size == 0:
        raise SmacofError(f"{name} has shape {found.values.shape}, and must be a table")
    rows, columns = (
        numbering(count) if side is None else side
        for side, count in zip(found[1:], found.values.shape, strict=True)
    )
    return pd.DataFrame(found.values, rows, columns, dtype=float, copy=True)

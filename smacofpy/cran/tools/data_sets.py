"""CRAN's data sets in R's own forms."""

from typing import Any, Self

import numpy as np
import pandas as pd

from ...datasets.loading import cran_objects
from ...errors import SmacofError
from ...readers.formats.r import _Converter, _pairlist
from ..docstrings import filled
from ..rbase.containers import Dist, NamedList, as_dist

# These attributes make an R object a table, and are read as its shape and labels.
_STRUCTURAL = ("names", "row.names", "class", "dim", "dimnames")


@filled
def data(name: str) -> Any:
    """Load a data set of CRAN's smacof from your copy of that package, as R's ``data`` does.

    `smacofpy.datasets.fetch` downloads such a copy.

    Parameters
    ----------
    name : str
        The data set's name in R, such as "wish".

    Returns
    -------
    DataFrame, ``dist`` object or list
        The data. Unlike in R, you must assign them to a name. A matrix or data frame becomes a
        DataFrame, text columns included, whose other attributes `attr` gives. A factor is
        categorical, with its levels in R's order. A list answers to positions and to names.

    Raises
    ------
    smacofpy.datasets.DataUnavailable
        If no copy on this machine has the data set.

    See Also
    --------
    smacofpy.datasets.load : Includes six data sets that need no copy.

    References
    ----------
    $deleeuw2009

    Examples
    --------
    >>> from smacofpy import cran
    >>> from contextlib import suppress
    >>> from smacofpy.datasets import DataUnavailable
    >>> with suppress(DataUnavailable):
    ...     nations = 7 - cran.data("wish")
    """
    if not isinstance(name, str):
        raise SmacofError(f"name must be text such as 'ekman', not {name!r}")
    objects = cran_objects(name, _ConverterWithAttributes)
    return _as_in_r(objects.get(name, objects))


def attr(x: Any, which: str) -> Any:
    """Get an attribute of a data set or of a ``dist`` object, as R's ``attr`` does.

    Parameters
    ----------
    x : DataFrame or ``dist`` object
        A table from `data`, or a vector of pairs.
    which : str
        The attribute's name, such as "Gender" or "Age" for ``data("PVQ40")``. A ``dist`` object has
        "Labels", "Size", "Diag" and "Upper".

    Returns
    -------
    object
        The attribute, or as in R None if there is none. One with a value for each row is a Series
        with the rows' labels. ``x.attrs`` holds the same values as plain lists.

    See Also
    --------
    data : The data sets.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.attr(cran.as_dist([3, 5, 4]), "Size")
    3
    """
    if isinstance(x, Dist):
        own = {"Labels": x.labels, "Size": len(x.labels), "Diag": x.diag, "Upper": x.upper}
        return own.get(which)
    found = getattr(x, "attrs", {}).get(which)
    return found.series.copy() if isinstance(found, Attribute) else found


class Attribute(list[Any]):
    """pandas compares ``attrs`` with == whenever it joins tables, which fails on a Series."""

    def __init__(self, series: pd.Series) -> None:
        super().__init__(series.tolist())
        self.series = series

    def __deepcopy__(self, memo: Any) -> Self:
        # pandas copies attrs in every operation.
        return self


class _ConverterWithAttributes(_Converter):
    def convert(self, node: Any) -> object:
        value, attributes = super().convert(node), dict(_pairlist(node.attributes))
        if isinstance(value, pd.Series):
            return self.as_factor(value, node)
        if not isinstance(value, pd.DataFrame) or "Size" in attributes:
            return value
        for position, column in enumerate(node.value if node.info.type.name == "VEC" else ()):
            value.isetitem(position, self.as_factor(value.iloc[:, position], column))
        for name in (name for name in attributes if name not in _STRUCTURAL):
            if isinstance(found := self.convert(attributes[name]), pd.Series):
                by_row = found.set_axis(value.index) if len(found) == len(value) else found
                value.attrs[name] = Attribute(by_row.rename(name))
        return value

    def as_factor(self, values: pd.Series, node: Any) -> pd.Series:
        """Categorical if R has it as a factor, and otherwise as it is."""
        attributes = dict(_pairlist(node.attributes))
        if not (levels := self.labels(attributes.get("levels"))):
            return values
        ordered = "ordered" in (self.labels(attributes.get("class")) or [])
        return values.astype(pd.CategoricalDtype(list(dict.fromkeys(levels)), ordered))


def _as_in_r(value: Any) -> Any:
    if isinstance(value, dict):
        return NamedList(map(_as_in_r, value.values()), value)
    if isinstance(value, pd.DataFrame) and value.index.equals(value.columns):
        table = value.to_numpy()
        # The reader gives a dist object as a symmetric table without a diagonal.
        hollow = table.dtype == float and np.isnan(table.diagonal()).all()
        if hollow and np.array_equal(table, table.T, equal_nan=True):
            return as_dist(value)
    return value

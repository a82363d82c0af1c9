"""CRAN's data sets in R's own forms."""

from typing import Any

import numpy as np
import pandas as pd

from ...datasets.loading import cran_objects
from ...errors import SmacofError
from ..rbase.containers import NamedList, as_dist


def data(name: str) -> Any:
    """R's ``data(name)``, from your copy of CRAN's smacof. It returns the object.

    A ``dist`` object is a vector of pairs with ``labels``. A matrix or data frame is a DataFrame,
    text columns included. A list answers to positions and to names. `smacofpy.datasets.fetch`
    gets the copy; without it, this raises ``DataUnavailable``.

    Examples
    --------
    >>> from contextlib import suppress
    >>> from smacofpy.datasets import DataUnavailable
    >>> with suppress(DataUnavailable):
    ...     nations = 7 - data("wish")
    """
    if not isinstance(name, str):
        raise SmacofError(f"name must be text such as 'ekman', not {name!r}")
    objects = cran_objects(name)
    return _as_in_r(objects.get(name, objects))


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

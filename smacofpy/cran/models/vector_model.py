"""``vmu``."""

from functools import cached_property
from typing import Any

import numpy as np

from ...data.arguments import whole_number
from ...data.coerce import Labelled
from ...errors import SmacofError
from ..docstrings import filled
from ..inputs import given_start
from ..rbase.containers import table_of
from ..results.base import Call, Result, configuration


class Vectors(Result):
    """The result of `vmu`."""

    @cached_property
    def ndim(self) -> int:
        """For results that were pickled without this field."""
        return self.conf_col.shape[1]

    def _lines(self) -> list[str]:
        return [
            f"Number of subjects: {len(self.conf_row)}",
            f"Number of objects: {len(self.conf_col)}",
            f"Number of dimensions: {self.ndim}",
            f"Variance accounted for: {round(100 * self.VAF, 2):g}%",
        ]


@filled
def vmu(
    delta: Any, ndim: int = 2, center: bool = True, scale: bool = False, col_coord: Any = None
) -> Vectors:
    """Map preferences by giving each respondent a direction: the vector model of unfolding.

    This is R's ``vmu``: the singular value decomposition Q = A diag(s) G' of the prepared table,
    cut to ``ndim`` terms. A row's vector points towards its large values.

    Parameters
    ----------
    delta : (n, m) table
        A row for each respondent, and a column for each item. No value may be missing.
    $ndim
    center : bool
        Subtract each row's mean.
    scale : bool
        Divide each row by sqrt(its sum of squares / (m - 1)).
    col_coord : (m, ndim) table, optional
        The columns' points. The product of the two sides then fits Q / sqrt(m - 1), and not Q.

    Returns
    -------
    Result
        ``conf_row`` holds the vectors, A diag(s) / sqrt(m - 1), and ``conf_col`` the items' points,
        sqrt(m - 1) G. ``VAF`` is the share of Q's sum of squares that they account for. It also has
        ``ndim``.

    See Also
    --------
    unfolding : An ideal point for each respondent.
    smacofpy.vector_model : Also takes weights and missing values.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> round(cran.vmu([[1, 2, 3], [2, 4, 6], [3, 2, 1]], ndim=1).VAF, 6)
    1.0
    """
    call = Call.of(vmu, locals())
    table, ndim = table_of(delta, "delta"), whole_number(ndim, "ndim", 1)
    values, root = table.to_numpy(), np.sqrt(table.shape[1] - 1)
    why = ", and vmu needs a complete table: smacofpy.vector_model takes missing values"
    Labelled(values, *table.axes).refuse_cells(~np.isfinite(values), "delta", why)
    if table.shape[1] < 2 or (col_coord is None and ndim > min(table.shape)):
        raise SmacofError(f"delta has shape {table.shape}, which is too small for ndim={ndim}")
    flat = ~np.ptp(values, axis=1).astype(bool) if center else ~values.any(axis=1)
    if flat.all() or (scale and flat.any()):
        raise SmacofError(
            f"row {table.index[flat.argmax()]} of delta is constant, and so it has no direction: "
            "leave it out"
        )
    if center:
        values = values - values.mean(axis=1, keepdims=True)
    if scale:
        values = values * root / np.linalg.norm(values, axis=1, keepdims=True)
    if col_coord is None:
        left, sizes, right = np.linalg.svd(values, full_matrices=False)
        rows, columns = left[:, :ndim] * sizes[:ndim] / root, root * right[:ndim].T
        share = np.sum(sizes[:ndim] ** 2) / np.sum(sizes**2)
    else:
        columns = given_start(col_coord, table.columns, ndim, "col_coord")
        rows = np.linalg.lstsq(columns, values.T)[0].T / root
        share = np.corrcoef((rows @ columns.T).ravel(), values.ravel())[0, 1] ** 2
    return Vectors(
        conf_row=configuration(rows, table.index),
        conf_col=configuration(columns, table.columns),
        VAF=float(share),
        ndim=ndim,
        call=call,
    )

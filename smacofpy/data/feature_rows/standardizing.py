"""Putting the rows or the columns of a table on a common footing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError, warn
from ...messages import Arg, Either, Message, Use
from ..arguments import non_negative, one_of
from ..coerce import Labelled, finite_rows, in_pandas
from ..labels import listing
from ..table import Table


def ratio(above: Floats, below: Floats) -> Floats:
    """Divide, with 0 for a divisor of 0, so that an empty row or constant column stays 0."""
    return above / np.where(below == 0, np.inf, below)


def deviations(x: Floats) -> Floats:
    """Each column's standard deviation, which for a constant is 0 and not rounding error."""
    return np.where(np.ptp(x, axis=0) > 0, x.std(axis=0, ddof=min(len(x) - 1, 1)), 0.0)


def _shares(x: Floats) -> Floats:
    return ratio(x, x.sum(axis=1, keepdims=True))


def _unit(x: Floats) -> float:
    """The value of a count of one: 1 for whole numbers, and else the least positive value."""
    return 1.0 if np.allclose(x, x.round(), rtol=1e-8, atol=0) else float(x[x > 0].min())


def _log(x: Floats, unit: Floats) -> Floats:
    return np.log2(x / unit, out=np.full(x.shape, -1.0), where=x > 0) + 1


def _centred_logs(x: Floats) -> Floats:
    present = x > 0
    logs = np.log(x, out=np.zeros(x.shape), where=present)
    return np.where(present, logs - ratio(logs.sum(axis=1), present.sum(axis=1))[:, None], 0.0)


def _ranks(x: Floats) -> Floats:
    return pd.DataFrame(np.where(x == 0, np.nan, x)).rank(axis=1).fillna(0.0).to_numpy(copy=True)


class _Method(NamedTuple):
    apply: Callable[..., Floats]
    # What it takes from the whole table, which new rows must share: `apply`'s other arguments.
    learn: Callable[[Floats], list[Any]] = lambda x: []
    of_counts: bool = True
    by_row: bool = False


METHODS = {
    "total": _Method(_shares, by_row=True),
    "max": _Method(ratio, lambda x: [x.max(axis=0)]),
    "presence": _Method(lambda x: (x > 0).astype(float)),
    "hellinger": _Method(lambda x: np.sqrt(_shares(x)), by_row=True),
    "log": _Method(_log, lambda x: [_unit(x)]),
    "log1p": _Method(np.log1p),
    "sqrt": _Method(np.sqrt),
    "wisconsin": _Method(
        lambda x, most: _shares(ratio(x, most)), lambda x: [x.max(axis=0)], by_row=True
    ),
    "clr": _Method(_centred_logs),
    "rclr": _Method(_centred_logs, by_row=True),
    "chi.square": _Method(
        lambda x, roots: ratio(_shares(x), roots),
        lambda x: [np.sqrt(ratio(x.sum(axis=0), x.sum()))],
        by_row=True,
    ),
    "ranks": _Method(_ranks, of_counts=False),
    "normalize": _Method(
        lambda x: ratio(x, np.linalg.norm(x, axis=1, keepdims=True)), of_counts=False, by_row=True
    ),
    "range": _Method(
        lambda x, least, extent: ratio(x - least, extent),
        lambda x: [x.min(axis=0), np.ptp(x, axis=0)],
        of_counts=False,
    ),
    "zscore": _Method(
        lambda x, mean, deviation: ratio(x - mean, deviation),
        lambda x: [x.mean(axis=0), deviations(x)],
        of_counts=False,
    ),
}
_ALIASES = {"pa": "presence", "rank": "ranks"} | dict.fromkeys(
    ("standardize", "z", "z-score", "z-scores", "zscores"), "zscore"
)
_METHOD = Either("method", Message(Arg("standardize")))


def empty_rows(found: Labelled) -> str:
    """A sentence's opening that names the rows of zeros, if there are any."""
    empty = found.row_labels[~found.values.any(axis=1)]
    opening = "row {} is empty (all 0)" if len(empty) == 1 else "rows {} are empty (all 0)"
    return opening.format(listing(empty)) if len(empty) else ""


@dataclass(frozen=True)
class Standardization:
    """A method with what it took from one table, so that it treats later rows alike."""

    method: str
    pseudocount: float
    learned: list[Any]
    before: "Standardization | None" = None  # what the rows go through first

    @classmethod
    def of(cls, rows: Floats, method: Any, pseudocount: Any = 0) -> Self:
        method, added = _known(method), non_negative(pseudocount, "pseudocount")
        if added and method != "clr":
            raise SmacofError(Arg("pseudocount"), f" is for clr, and {method} needs none: drop it")
        # Negative counts are refused when the method is applied.
        learned = METHODS[method].learn(abs(rows) if METHODS[method].of_counts else rows)
        return cls(method, added, [np.asarray(part).tolist() for part in learned])

    def __call__(self, rows: Floats) -> Floats:
        return METHODS[self.method].apply(rows + self.pseudocount, *map(np.array, self.learned))

    def checked(self, found: Labelled, name: str) -> Floats:
        if self.before:
            found = found._replace(values=self.before.checked(found, name))
        return self.last_step(found, name)

    def last_step(self, found: Labelled, name: str) -> Floats:
        method = METHODS[self.method]
        if method.of_counts:
            why = f"but {self.method} is for counts or amounts: for signed values choose zscore"
            if self.before:
                why = f"after {self.before.method}, but {self.method} is for counts: apply it first"
            found.refuse_cells(found.values < 0, name, ", ", why)
        if self.method == "clr" and not self.pseudocount:
            remedy = Message("pass ", Use(pseudocount=1), ", or choose rclr, which skips zeros")
            found.refuse_cells(found.values == 0, name, ", which has no logarithm: ", remedy)
        if method.by_row and (empty := empty_rows(found)):
            warn(f"{empty}, so {self.method} has nothing to go by and gives 0: delete empty rows")
        return self(found.values)


def _known(method: Any) -> str:
    if isinstance(method, str):
        method = _ALIASES.get(method.lower(), method.lower())
    return one_of(method, _METHOD, METHODS)


def standardized(
    found: Labelled, methods: Any, pseudocount: Any, name: str
) -> tuple[Labelled, Standardization]:
    """The table after one method or several in turn, and what does the same to later rows."""
    several = isinstance(methods, list | tuple) and len(methods) > 0
    names, recipe = [_known(method) for method in (methods if several else [methods])], None
    for method in names:
        added = 0 if method != "clr" and "clr" in names else pseudocount
        recipe = replace(Standardization.of(found.values, method, added), before=recipe)
        found = found._replace(values=recipe.last_step(found, name))
    assert recipe is not None
    return found, recipe


def standardize(table: Any, method: str | Sequence[str], *, pseudocount: float = 0) -> Any:
    """Transform counts or measurements before their distances are taken, as vegan's ``decostand``.

    ==========  ======================================================================
    total       x / its row's sum
    max         x / its column's maximum
    presence    1 where x > 0, else 0. Also "pa"
    hellinger   sqrt(x / its row's sum)
    log         log2(x) + 1, and 0 for 0. Fractions are first divided by the least x > 0
    log1p       ln(1 + x)
    sqrt        sqrt(x)
    wisconsin   max, and then total
    clr         ln(x + pseudocount) - its row's mean
    rclr        ln(x) - its row's mean over x > 0, and 0 for 0
    chi.square  x / its row's sum / sqrt(its column's share of the total)
    ranks       the rank among its row's values other than 0, and 0 for 0. Also "rank"
    normalize   x / its row's length
    range       (x - its column's minimum) / its column's range
    zscore      (x - its column's mean) / its standard deviation. Also "standardize"
    ==========  ======================================================================

    All but the last four refuse negative values. A division by 0, as in an empty row or a
    constant column, gives 0. To exchange rows and columns, use ``standardize(table.T, ...).T``.

    Parameters
    ----------
    table : array, DataFrame or Table of shape (n, p)
        The counts or measurements, with a row for each object.
    method : str or list of str
        One of the names above, or several to apply in turn.
    pseudocount : float
        Added to every cell for "clr", which refuses zeros without it.

    Returns
    -------
    array, DataFrame or Table
        A new table of the same kind and shape, with the same labels.

    See Also
    --------
    mds : Maps the rows, if you give it a ``metric``.
    sim2diss : Turn similarities into dissimilarities.

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.standardize([[9, 16], [1, 0]], "hellinger")
    array([[0.6, 0.8],
           [1. , 0. ]])
    """
    if isinstance(table, Table):
        frames = table.frames.items()
        new = {k: standardize(frame, method, pseudocount=pseudocount) for k, frame in frames}
        return replace(table, frames=new, readings=())
    table = in_pandas(table)
    values = standardized(finite_rows(table, "table"), method, pseudocount, "table")[0].values
    if isinstance(table, pd.DataFrame):
        return pd.DataFrame(values, table.index, table.columns)
    if isinstance(table, pd.Series):
        return pd.Series(values[:, 0], table.index, name=table.name)
    return values.reshape(np.shape(table))

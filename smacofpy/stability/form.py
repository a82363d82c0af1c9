"""Every model's loss in one form, so that one derivation serves them all.

The loss is a sum over sheets of sum w (dhat - d)^2, with

    d_ij^2 = |(x_i - x_j + z) T|^2 + f_ij^2.

A sheet is one subject, one group of pairs, or one stage of a nested fit. Beside the points, a
model estimates at most one of T, z, f and the power in dhat: its *other* parameters.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats
from ..data.pairs import row_starts
from ..engine import kernels
from ..fitting.fit import Fit
from ..models.individual import IndividualFit
from ..models.nested import NestedFit
from ..models.power import PowerFit

Others = Literal["weight", "slide", "constant", "power"]

# Smaller tiles spend their time in Python, and larger ones outside the cache.
_TILE_PAIRS = 80_000


class Sheet(NamedTuple):
    """Pair values are shaped like one table of the data, and are finite."""

    dhat: Floats
    weights: Floats | None
    transform: Floats
    """T: (p, p), or (columns, p, p) where each column of the data has its own."""
    offsets: Floats | float = 0.0
    """f^2."""
    logs: Floats | float = 0.0
    """log delta, where the power is estimated."""


class Tile(NamedTuple):
    """The pairs of a few rows with a range of columns, as rectangles. Other cells weigh 0."""

    number: int
    rows: slice
    columns: slice
    sheet: Sheet


@dataclass(frozen=True)
class Form:
    """The other parameters come in ``groups`` of equal size that share no pair."""

    points: Floats
    labels: pd.Index
    sheets: list[Sheet]
    directed: bool
    slide: Floats
    size: float
    """A typical distance."""
    others: Others | None = None
    groups: pd.Index = field(default_factory=lambda: pd.Index([""]))
    entries: tuple[tuple[int, int], ...] = ()
    """The cells of T that are parameters."""
    hidden: NDArray[np.bool_] | None = None
    """(groups, entries): the cells that the model keeps at zero."""

    @property
    def transforms(self) -> Floats:
        ndim = self.points.shape[1]
        return np.concatenate([sheet.transform.reshape(-1, ndim, ndim) for sheet in self.sheets])

    @property
    def free(self) -> NDArray[np.bool_]:
        """(groups, parameters in a group): which of the other parameters the fit estimates."""
        if self.hidden is not None:
            return ~self.hidden
        widths = {None: 0, "weight": len(self.entries), "slide": len(self.slide)}
        return np.ones((len(self.groups), widths.get(self.others, 1)), dtype=bool)

    @property
    def estimated(self) -> NDArray[np.bool_]:
        """`free` for all parameters: the points row by row, then the groups."""
        return np.r_[np.ones(self.points.size, dtype=bool), self.free.ravel()]

    def points_only(self) -> "Form":
        return replace(self, others=None, groups=pd.Index([""]), entries=(), hidden=None)

    def tiles(self) -> Iterator[Tile]:
        for number, sheet in enumerate(self.sheets):
            cut = _table_tiles if self.directed else _triangle_tiles
            for rows, columns, part in cut(sheet, len(self.points)):
                yield Tile(number, rows, columns, part)


def form_of(fit: Fit, free_bounds: bool = False) -> Form:
    """``free_bounds`` lets bounded disparities follow the distances; all others are held."""
    data, parameters, points = fit._data, fit._parameters, fit._points
    dhat, weights, identity = fit._disparities, data.weights, np.eye(fit.ndim)
    if weights is not None:
        dhat = np.where(weights > 0, dhat, 0.0)
    if free_bounds and "lower" in parameters:
        weights = data.full_weights * (
            (dhat <= parameters["lower"]) | (dhat >= parameters["upper"])
        )
    sheet = Sheet(dhat, weights, identity)
    size = float(np.sqrt(np.vdot(dhat, dhat) / dhat.size))
    form = Form(points, data.point_labels, [sheet], data.directed, np.zeros(fit.ndim), size)
    if "transforms" in parameters:
        return _stretched(form, fit)
    if "scales" in parameters:
        sheets = [sheet._replace(transform=parameters["scales"][:, :, None] * identity)]
        entries = _diagonal(fit.ndim)
        return replace(form, sheets=sheets, others="weight", groups=data.columns, entries=entries)
    if "slide" in parameters:
        return replace(form, slide=parameters["slide"], others="slide")
    if "constant" in parameters:
        sheets = [sheet._replace(offsets=parameters["constant"] ** 2)]
        estimated = fit.options["constant"] == "estimate"
        return replace(form, sheets=sheets, others="constant" if estimated else None)
    if isinstance(fit, NestedFit):
        earlier = [0.0, *(kernels.distances(points[None, :, :s])[0] for s in range(1, fit.ndim))]
        stages = zip(identity, earlier, strict=True)
        return replace(form, sheets=[Sheet(dhat, weights, np.diag(e), f**2) for e, f in stages])
    if isinstance(fit, PowerFit):
        low, high = fit.options["interval"]
        # At an end of its interval the power cannot move both ways, so it counts as given.
        if low + 1e-6 < fit.power < high - 1e-6:
            logs = np.log(np.where(dhat > 0, dhat, 1.0)) / fit.power
            return replace(form, sheets=[sheet._replace(logs=logs)], others="power")
    return form


def _stretched(form: Form, fit: Fit) -> Form:
    dhat, weights = form.sheets[0][:2]
    transforms, constraint = fit._parameters["transforms"], fit.options["constraint"]
    if isinstance(fit, IndividualFit):
        groups = fit.subjects
        own = [None] * len(groups) if weights is None else weights
        sheets = [Sheet(*parts) for parts in zip(dhat, own, transforms, strict=True)]
    else:
        groups, codes = fit._axes["groups"], fit._parameters["groups"]
        sheets = [Sheet(dhat, fit.weightmat * (codes == k), t) for k, t in enumerate(transforms)]
    form = replace(form, sheets=sheets)
    if constraint in ("identity", "fixed"):
        return form
    form = replace(form, others="weight", groups=groups)
    if constraint in ("idioscal", "full"):
        return replace(form, entries=tuple((s, t) for s, t in np.ndindex(fit.ndim, fit.ndim)))
    first = fit._parameters.get("first_transforms")
    hidden = None if first is None else np.diagonal(first, axis1=1, axis2=2) == 0
    return replace(form, entries=_diagonal(fit.ndim), hidden=hidden)


def _diagonal(ndim: int) -> tuple[tuple[int, int], ...]:
    return tuple((s, s) for s in range(ndim))


def _table_tiles(sheet: Sheet, n: int) -> Iterator[tuple[slice, slice, Sheet]]:
    height, width = sheet.dhat.shape
    step = max(1, _TILE_PAIRS // width)
    for first in range(0, height, step):
        rows = slice(first, min(first + step, height))
        dhat = sheet.dhat[rows]
        weights = np.ones(dhat.shape) if sheet.weights is None else sheet.weights[rows]
        yield rows, slice(n - width, n), Sheet(dhat, weights, sheet.transform)


def _triangle_tiles(sheet: Sheet, n: int) -> Iterator[tuple[slice, slice, Sheet]]:
    starts, first = row_starts(n), 0
    weights = np.broadcast_to(1.0, sheet.dhat.shape) if sheet.weights is None else sheet.weights
    while first < n - 1:
        last = min(n - 1, first + max(1, _TILE_PAIRS // (n - first - 1)))
        edges = starts[first : last + 1].tolist()
        dhat, own, offsets, logs = (
            _unpacked(values, edges) for values in (sheet.dhat, weights, sheet.offsets, sheet.logs)
        )
        part = Sheet(dhat, own, sheet.transform, offsets, logs)
        yield slice(first, last), slice(first + 1, n), part
        first = last


def _unpacked(values: Any, edges: list[int]) -> Any:
    """The rows of a condensed vector between these positions, with zeros below the diagonal."""
    if not np.ndim(values):
        return values
    rectangle = np.empty((len(edges) - 1, edges[1] - edges[0]))
    rectangle[:, : len(rectangle)] = 0.0
    for row, (start, stop) in enumerate(pairwise(edges)):
        rectangle[row, row:] = values[start:stop]
    return rectangle

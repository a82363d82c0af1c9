"""Every model's loss in one form, so that one derivation serves them all.

The loss is a sum over sheets of sum w (dhat - d)^2, with

    d_ij^2 = |(x_i - x_j + z) T|^2 + f_ij^2.

A sheet is one subject, one group of pairs, or one stage of a nested fit. Beside the points, a
model estimates at most one of T, z, f and the power in dhat: its *other* parameters.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats

Others = Literal["weight", "slide", "constant", "power"]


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
    held: bool = False
    """Whether the disparities were estimated, and are now held."""
    at_bounds: Floats | None = None
    """Where they lie between bounds: the weights of the pairs that touch one."""
    notes: tuple[str, ...] = ()
    """What a reader must know about this loss."""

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

    def freed(self) -> "Form":
        """With bounded disparities following the distances, and not held."""
        return replace(self, sheets=[self.sheets[0]._replace(weights=self.at_bounds)])


def diagonal_entries(ndim: int) -> tuple[tuple[int, int], ...]:
    return tuple((s, s) for s in range(ndim))

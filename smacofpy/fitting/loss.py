"""Every model's loss in one form, so that one derivation serves them all.

The loss is a sum over terms of sum w (dhat - d)^2, with

    d_ij^2 = |(x_i - x_j + z) T|^2 + f_ij^2.

A term is one subject, one group of pairs, or one stage of a nested fit. Beside the points, a
model estimates at most one of T, z, f and the power in dhat: its *other* parameters.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities

Others = Literal["weight", "shift", "constant", "power"]


class Term(NamedTuple):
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
class LossForm:
    """The other parameters come in ``groups`` of equal size that share no pair."""

    points: Floats
    labels: pd.Index
    terms: list[Term]
    directed: bool
    shift: Floats
    size: float
    """A typical distance."""
    others: Others | None = None
    others_name: str = ""
    """What the model calls them, if it has a word of its own."""
    groups: pd.Index = field(default_factory=lambda: pd.Index([""]))
    entries: tuple[tuple[int, int], ...] = ()
    """The cells of T that are parameters."""
    zero_cells: NDArray[np.bool_] | None = None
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
        return np.concatenate([term.transform.reshape(-1, ndim, ndim) for term in self.terms])

    @property
    def free(self) -> NDArray[np.bool_]:
        """(groups, parameters in a group): which of the other parameters the fit estimates."""
        if self.zero_cells is not None:
            return ~self.zero_cells
        widths = {None: 0, "weight": len(self.entries), "shift": len(self.shift)}
        return np.ones((len(self.groups), widths.get(self.others, 1)), dtype=bool)

    @property
    def estimated(self) -> NDArray[np.bool_]:
        """`free` for all parameters: the points row by row, then the groups."""
        return np.r_[np.ones(self.points.size, dtype=bool), self.free.ravel()]

    def points_only(self) -> "LossForm":
        return replace(self, others=None, groups=pd.Index([""]), entries=(), zero_cells=None)

    def with_free_disparities(self) -> "LossForm":
        """With bounded disparities following the distances, and not held."""
        return replace(self, terms=[self.terms[0]._replace(weights=self.at_bounds)])


def plain_loss(data: Dissimilarities, points: Floats, dhat: Floats, held: bool) -> LossForm:
    """That of Euclidean distances among the points, with nothing else estimated."""
    if data.weights is not None:
        dhat = np.where(data.weights > 0, dhat, 0.0)
    ndim, size = points.shape[1], float(np.sqrt(np.vdot(dhat, dhat) / dhat.size))
    terms, shift = [Term(dhat, data.weights, np.eye(ndim))], np.zeros(ndim)
    return LossForm(points, data.point_labels, terms, data.directed, shift, size, held=held)


def diagonal_entries(ndim: int) -> tuple[tuple[int, int], ...]:
    return tuple((s, s) for s in range(ndim))

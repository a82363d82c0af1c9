"""The values that an external variable may take."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...arrays import Floats
from ...engine.disparities.isotonic import PrimaryTies, TieBlocks, secondary_ties, tertiary_ties
from ...engine.disparities.transformations import spline_basis

TYPES = ("ratio", "interval", "ordinal", "spline", "mspline", "nominal")


class Variable:
    """Called with a target, it gives the nearest permitted vector. A missing entry is free.

    ``constant`` lets a line or spline have any level, which moves no distance. CRAN's splines
    lack it, and so does its ratio, which is the variable itself.
    """

    def __init__(
        self, values: Floats, type: str, ties: str, degree: int, knots: int, constant: bool = True
    ) -> None:
        self.present = ~np.isnan(values)
        self.centred = values - np.nanmean(values)
        own = self.centred[self.present]
        self._blocks = blocks = TieBlocks(own, None)
        self._fit: Callable[[Floats], Floats]
        self.basis = own[:, None]
        if type == "ordinal":
            rule = secondary_ties if ties == "secondary" else tertiary_ties
            self._fit = PrimaryTies(own, None) if ties == "primary" else partial(rule, blocks)
        elif type == "nominal":
            self._fit = lambda target: blocks.means(target)[blocks.of_pair]
        elif type == "ratio" and not constant:
            self._fit = lambda target: own
        else:
            if type.endswith("spline"):
                self.basis = spline_basis(blocks.levels, degree, knots)[blocks.of_pair, 1:]
            self._fit = partial(self._regress, type == "mspline", constant or type == "interval")

    @property
    def ranks(self) -> Floats:
        """Of each present value among the distinct ones, from 1."""
        return self._blocks.of_pair.astype(float) + 1

    def __call__(self, target: Floats) -> Floats:
        fitted = target.copy()
        fitted[self.present] = self._fit(target[self.present])
        return fitted

    def _regress(self, rising: bool, constant: bool, target: Floats) -> Floats:
        from scipy.optimize import nnls

        basis, level = self.basis - constant * self.basis.mean(axis=0), constant * target.mean()
        if rising:
            return level + basis @ nnls(basis, target - level, maxiter=100 * basis.shape[1])[0]
        return level + basis @ np.linalg.lstsq(basis, target - level)[0]

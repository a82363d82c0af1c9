"""The step shared by models whose tables each see the configuration X T_k."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..engine.guttman.laplacian import Laplacians
from ..engine.solver.step import Step
from ..engine.stress import dense
from .fit import Fit
from .loss import LossForm, Term, diagonal_entries
from .problem import Problem
from .refitting import Refitting
from .search import Solution

Stretch = Literal["fixed", "diagonal", "full"]

_MOST_CG_STEPS = 200
_NEGLIGIBLE = 1e-14


class StretchedFit(Fit):
    @property
    def _stretch(self) -> Stretch:
        """What the T_k may be."""
        return self._options["constraint"]

    @property
    def cweights(self) -> Floats:
        """The weight matrices T_k, of shape (subjects or groups, ndim, ndim)."""
        return self._parameters["transforms"]

    def _refitting(self) -> Refitting:
        return Refitting(self, "signs" if self._stretch == "fixed" else self._stretch)

    def _turned(self, change: Floats) -> dict[str, Floats]:
        if self._refitting().freedom == "rotation":
            return super()._turned(change)
        undone = np.linalg.solve(change, self.cweights) * np.where(np.diag(change) < 0, -1.0, 1.0)
        return super()._turned(change) | {"transforms": undone}

    def _stretched(self, form: LossForm, terms: list[Term], groups: pd.Index) -> LossForm:
        if self._stretch == "fixed":
            return replace(form, terms=terms)
        full = tuple((s, t) for s, t in np.ndindex(self.ndim, self.ndim))
        entries = full if self._stretch == "full" else diagonal_entries(self.ndim)
        return replace(form, terms=terms, others="weight", groups=groups, entries=entries)


class Stretching(Problem):
    """Parameters are X above the stacked T_k. Both halves of a step lower one majorizer,
    sum_k tr (X T_k - Y_k)' V_k (X T_k - Y_k), where Y_k is table k's Guttman transform.
    """

    def __init__(
        self, data: Dissimilarities, freedom: Stretch, first: Floats, masks: Floats | None = None
    ) -> None:
        """``first`` holds the starting T_k; ``masks`` splits one table's pairs into several."""
        super().__init__(data)
        self.freedom, self.first_transforms = freedom, first
        self.table_weights = self.weights
        if masks is not None:
            self.table_weights = masks if self.weights is None else masks * self.weights
            self.scales = np.full(len(masks), 1 / self.unit)
        self._laplacians = Laplacians(self.table_weights)
        means = np.ones(len(first)) if self.table_weights is None else self.table_weights.mean(1)
        self._mean_weights = means[:, None, None]
        ndim = first.shape[1]
        self._free = np.eye(ndim) if freedom == "diagonal" else float(freedom == "full")

    def pack(self, points: Floats, transforms: Floats) -> Floats:
        return np.concatenate([points, transforms.reshape(-1, points.shape[1])])

    def unpack(self, parameters: Floats) -> tuple[Floats, Floats]:
        return parameters[: self.n], parameters[self.n :].reshape(self.first_transforms.shape)

    def resume(self, fit: Fit) -> Floats:
        earlier, transforms = fit._parameters["transforms"], self.first_transforms
        if self.freedom != "fixed" and earlier.shape == transforms.shape:
            diagonal = dimension_weights(earlier)[:, None] * np.eye(fit.ndim) * (transforms != 0)
            transforms = earlier if self.freedom == "full" else diagonal
        return self.pack(fit._points / fit._data.unit, transforms)

    def step(self, parameters: Floats, dhat: Floats, scales: Floats, points_first: bool) -> Step:
        points, transforms = self.unpack(parameters)
        spaces = points @ transforms
        losses, slopes, _ = dense.stress(spaces, dhat, scales, self.table_weights)
        by_points = (slopes @ transforms.swapaxes(1, 2)).sum(axis=0)
        by_transforms = points.T @ slopes * self._free
        if self.freedom == "fixed":
            new_points, new_transforms = points - self._solve(by_points, transforms), transforms
        elif points_first:
            move = -self._solve(by_points, transforms)
            new_points = points + move
            slopes = slopes + self._laplacians @ (move @ transforms)
            spread = self._laplacians @ new_points
            new_transforms = transforms - self._transform_step(new_points, spread, slopes)
        else:
            spread = self._laplacians @ points
            change = -self._transform_step(points, spread, slopes)
            new_transforms = transforms + change
            slope = ((slopes + spread @ change) @ new_transforms.swapaxes(1, 2)).sum(axis=0)
            new_points = points - self._solve(slope, new_transforms)
        gradient = self.pack(by_points, by_transforms)
        update = self.pack(new_points, new_transforms)
        return Step(parameters, float(losses.sum()), self.total, gradient, update)

    def _transform_step(self, points: Floats, spread: Floats, slopes: Floats) -> Floats:
        """(X' V_k X)+ X' slope_k, over the free elements; ``spread`` is V_k X."""
        gram, slope = points.T @ spread, points.T @ slopes
        if self.freedom == "full":
            return _pseudo_inverse(gram) @ slope
        solvable = (gram > _NEGLIGIBLE * gram.max()) & np.eye(points.shape[1], dtype=bool)
        return np.divide(slope, gram, out=np.zeros_like(slope), where=solvable)

    def _solve(self, slope: Floats, transforms: Floats) -> Floats:
        """The Z with sum_k V_k Z T_k T_k' = slope, without forming that np x np system.

        The mean V and the mean T T' solve it outright when all tables have the same weights,
        and precondition conjugate gradients when they do not. SciPy's ``cg`` is not used because
        zeros in T_k can make the system singular, and it has no exit for a flat direction.
        """
        metrics = transforms @ transforms.swapaxes(1, 2)
        mean_inverse = _pseudo_inverse((self._mean_weights * metrics).sum(axis=0))
        residual = slope - slope.mean(axis=0)
        direction = self.inverse @ residual @ mean_inverse
        if self.table_weights is None:
            return direction
        solution = np.zeros_like(slope)
        size = float(np.vdot(residual, direction))
        enough = max(1e-22 * size, 1e-29 * self.total)
        for _ in range(_MOST_CG_STEPS):
            if size <= enough:
                break
            image = (self._laplacians @ direction @ metrics).sum(axis=0)
            curvature = float(np.vdot(direction, image))
            if curvature <= 1e-10 * size:
                break
            solution += size / curvature * direction
            residual -= size / curvature * image
            preconditioned = self.inverse @ residual @ mean_inverse
            size, previous = float(np.vdot(residual, preconditioned)), size
            direction = preconditioned + size / previous * direction
        return solution


def _pseudo_inverse(matrices: Floats) -> Floats:
    """Unlike NumPy's ``pinv``, with one cutoff for a whole stack: one of it may be all rounding."""
    values, vectors = np.linalg.eigh(matrices)
    kept = np.where(values > _NEGLIGIBLE * values.max(), values, np.inf)
    return vectors / kept[..., None, :] @ vectors.swapaxes(-1, -2)


def stretched_parameters(solution: Solution, freedom: Stretch) -> dict[str, Floats]:
    points, signs, rest = solution.oriented()
    given = rest.reshape(-1, len(signs), len(signs))
    if freedom != "fixed":
        transforms = signs[:, None] * given * signs + 0.0
        transforms = transforms if freedom == "full" else abs(transforms)
        return {"points": points, "transforms": transforms}
    # Fixed T_k that mix the dimensions let them change sign only together.
    mixed = (given * (1 - np.eye(len(signs)))).any()
    return {"points": points * signs * signs[0] if mixed else points, "transforms": given}


def dimension_weights(transforms: Floats) -> Floats:
    """(m, p): how much each T_k stretches each of X's axes."""
    return np.linalg.norm(transforms, axis=2)

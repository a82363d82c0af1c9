"""Moving one map onto another, by the changes that a model cannot tell apart."""

from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import SmacofError

Freedom = Literal["rotation", "axes", "signs", "diagonal", "full", "none"]
"""With "axes", they may be reflected and put in another order, but not rotated."""


class Motion(NamedTuple):
    rotation: Floats
    scale: float
    translation: Floats

    def __call__(self, points: Floats) -> Floats:
        return self.scale * points @ self.rotation + self.translation


def best_rotation(target: Floats, points: Floats) -> Floats:
    """The orthogonal R that takes ``points @ R`` nearest to the target. Both may be stacks."""
    left, _, right = np.linalg.svd(points.swapaxes(-1, -2) @ target)
    return left @ right


def best_axes(target: Floats, points: Floats) -> Floats:
    """As `best_rotation`, for a matrix that only reorders and reflects the axes."""
    from scipy.optimize import linear_sum_assignment

    cross, change = points.T @ target, np.zeros((points.shape[1],) * 2)
    cells = linear_sum_assignment(np.abs(cross), maximize=True)
    change[cells] = np.where(cross[cells] < 0, -1.0, 1.0)
    return change


def best_motion(target: Floats, points: Floats, scale: bool, fixed_axes: bool = False) -> Motion:
    """The least-squares motion of the points onto the target: same shape, rows in step."""
    target_centre, centre = target.mean(axis=0), points.mean(axis=0)
    target, points = target - target_centre, points - centre
    rotation = (best_axes if fixed_axes else best_rotation)(target, points)
    factor = float(np.vdot(points @ rotation, target) / np.vdot(points, points)) if scale else 1.0
    return Motion(rotation, factor, target_centre - factor * centre @ rotation)


def best_change(target: Floats, points: Floats, freedom: Freedom) -> Floats:
    """The matrix, of the kind that ``freedom`` names, that takes the points nearest the target."""
    if freedom == "rotation":
        return best_rotation(target, points)
    if freedom == "axes":
        return best_axes(target, points)
    cross = points.T @ target
    if freedom == "signs" or not np.linalg.cond(cross) < 1e10:
        return np.diag(np.where(np.diag(cross) < 0, -1.0, 1.0))
    if freedom == "full":
        return np.asarray(np.linalg.solve(points.T @ points, cross))
    return np.diag(np.diag(cross) / np.sum(points**2, axis=0))


def matched(target: Floats, points: Floats, freedom: Freedom) -> Floats:
    """Another fit's points moved onto the target. Its size and order of axes may differ too."""
    if not np.ptp(points, axis=0).any():
        raise SmacofError("every object lies at one point, so there is no map to match")
    if freedom == "none":
        return points
    if freedom in ("rotation", "axes", "signs"):
        return best_motion(target, points, scale=True, fixed_axes=freedom == "axes")(points)
    centre = target.mean(axis=0)
    target, points = target - centre, points - points.mean(axis=0)
    if freedom == "full":
        return centre + points @ np.linalg.lstsq(points, target)[0]
    from scipy.optimize import linear_sum_assignment

    lengths = np.linalg.norm(points, axis=0)
    axes = points / np.where(lengths > 0, lengths, 1.0)
    products = target.T @ axes
    wanted, found = linear_sum_assignment(products**2, maximize=True)
    return centre + axes[:, found] * products[wanted, found]


def misfit(target: Floats, points: Floats) -> float:
    """How far the points lie from the target's, as a share of its size."""
    return float(np.linalg.norm(points - target) / np.linalg.norm(target - target.mean(axis=0)))

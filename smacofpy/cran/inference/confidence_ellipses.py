"""``confEllipse``."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.pairs import require_memory
from ...engine.guttman.laplacian import Laplacians
from ...engine.solver.driver import Stopping
from ...engine.stress import dense, dense_numpy
from ...errors import SmacofError
from ..docstrings import filled
from ..models.symmetric import Symmetric, repeat_until_stable
from ..models.three_way import ThreeWay
from ..reporting import mended
from ..results.base import Result, configuration, require_result

_STOPPING, _CUTOFF = Stopping(100, 1e-6), 2.0**-26


class Curvature(Result):
    """The result of `confEllipse`."""


@filled
def confEllipse(object: Any) -> Curvature:
    """Find the curvature of stress around each point of a ratio fit, to draw as ellipses.

    As in R's ``confEllipse``, the dissimilarities are scaled to sum w delta^2 = 2, and the fit is
    carried on at that size. The plot draws z' H z = 2 eps s around each point.

    Parameters
    ----------
    object : result of `mds` or `smacofIndDiff`
        A fit of type "ratio".

    Returns
    -------
    Result
        ``X`` (n, p) is the map, and ``s`` its loss, sum w (delta - d)^2. ``h`` (n p, n p) is the
        Hessian H of s / 2, in the stacked columns of X.

    See Also
    --------
    bootmds : Confidence ellipses, from resampled data.
    smacofpy.ellipses : How far each point can move at little cost in stress.

    References
    ----------
    $regions_paper $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.confEllipse(cran.mds([3, 5, 4, 4, 5, 3.5])).h.shape
    (8, 8)
    """
    wanted = "a fit from smacofpy.cran.mds or smacofIndDiff"
    require_result(object, Symmetric | ThreeWay, "confEllipse", wanted)
    if object.type != "ratio":
        raise SmacofError(
            f"confEllipse needs a fit of type 'ratio', not {object.type!r}. smacofpy.ellipses "
            "takes a top-level fit of any type"
        )
    loss, points = _Loss(object), object.map.to_numpy()
    defects = {
        "R leaves the weights out of its steps": (loss.weights != 1).any(),
        "R does not normalise each matrix": np.ptp(loss.sizes) > _CUTOFF * loss.sizes.max(),
        "R's update of indscal's weights can raise the loss": loss.constraint == "diagonal",
    }
    mended("confEllipse", defects)
    transforms = np.array(object.get("cweights", [np.eye(object.ndim)]))
    run = repeat_until_stable(loss.advance, np.vstack([points, *transforms]), _STOPPING)
    points, transforms = loss.unpack(run.parameters)
    return Curvature(
        X=configuration(points, object.map.index),
        h=loss.hessian(points, transforms),
        s=loss.at(points, transforms)[0],
    )


def _pseudo_inverse(matrix: Floats) -> Any:
    return np.linalg.pinv(matrix, _CUTOFF, hermitian=True)


def _laplacian(table: Floats) -> Floats:
    return np.diag(table.sum(axis=1)) - table


class _Loss:
    """sum_k sum w_k (delta_k - d(X T_k))^2. The state is X above the stacked T_k."""

    def __init__(self, fit: Symmetric | ThreeWay) -> None:
        self.n, self.ndim = fit.map.shape
        require_memory(self.n * self.ndim, 12)
        self.constraint = fit.get("constraint", "identity")
        self.weights = np.atleast_2d(np.array(fit.weightmat))
        delta = np.nan_to_num(np.atleast_2d(np.array(fit.delta)))
        self.sizes = np.sum(self.weights * delta**2, axis=1, keepdims=True)
        self.delta = delta * np.sqrt(2 / (len(delta) * self.sizes))
        self._laplacians, self._inverse = Laplacians(self.weights), np.empty(0)

    def unpack(self, state: Floats) -> tuple[Floats, Floats]:
        return state[: self.n], state[self.n :].reshape(-1, self.ndim, self.ndim)

    def at(self, points: Floats, transforms: Floats) -> tuple[float, Floats]:
        """The loss, and each B_k X."""
        distances = dense.distances(points @ transforms)
        pulls = self.weights * self.delta * _reciprocal(distances)
        loss = float(np.sum(self.weights * (self.delta - distances) ** 2))
        return loss, Laplacians(pulls) @ points

    def advance(self, state: Floats) -> tuple[Floats, float]:
        points, transforms = self.unpack(state)
        metrics, held = transforms @ transforms.mT, self.constraint == "identity"
        loss, pulled = self.at(points, transforms)
        if not (held and self._inverse.size):
            laplacians = map(_laplacian, dense_numpy.squares(self.weights))
            self._inverse = _pseudo_inverse(np.asarray(sum(map(np.kron, metrics, laplacians))))
        points = (self._inverse @ (pulled @ metrics).sum(axis=0).T.ravel()).reshape(-1, self.n).T
        if not held:
            loss, pulled = self.at(points, transforms)
            spread, pull = points.T @ (self._laplacians @ points), points.T @ pulled
            if self.constraint != "idioscal":
                spread, pull = spread * np.eye(self.ndim), pull * np.eye(self.ndim)
            transforms = _pseudo_inverse(spread) @ pull @ transforms
        return np.vstack([points, *transforms]), loss

    def hessian(self, points: Floats, transforms: Floats) -> Floats:
        blocks = np.zeros((self.ndim, self.n, self.ndim, self.n))
        inverses = _reciprocal(dense.distances(points @ transforms))
        tables = (
            self.weights * (1 - self.delta * inverses),
            self.weights * self.delta * inverses**3,
        )
        for metric, across, along in zip(
            transforms @ transforms.mT, *map(dense_numpy.squares, tables), strict=True
        ):
            gaps = (points[:, None] - points) @ metric
            for s, t in np.ndindex(metric.shape):
                blocks[s, :, t] += _laplacian(
                    across * metric[s, t] + along * gaps[..., s] * gaps[..., t]
                )
        return blocks.reshape(points.size, points.size)


def _reciprocal(distances: Floats) -> Floats:
    return 1 / np.where(distances > 0, distances, np.inf)

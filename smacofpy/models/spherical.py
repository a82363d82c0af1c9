"""Points on a circle or sphere: CRAN's ``smacofSphere``."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.symmetric import symmetric
from ..engine import starts
from ..engine.disparities.transformations import Transformation
from ..engine.orientation import column_signs, unit_rows
from ..engine.placement.anchors import Anchors
from ..engine.solver.step import Step
from ..errors import DegenerateWarning, SmacofError, warn
from ..fitting.projected import Constraint, Projected
from ..fitting.registry import model
from ..fitting.search import Search
from ..fitting.showing import Showing
from ..fitting.transformed import TransformedFit
from ..messages import Arg, Message, Use

# The radius, in working units, is capped: for flat data it would grow without end.
_LARGEST_RADIUS, _NEARLY_FLAT = 1e3, 20.0
# How far each free step of the start is moved towards the sphere.
_SHARES_TO_SPHERE = np.linspace(0, 1, 60) ** 2


class SphericalFit(TransformedFit):
    """The result of `spherical_mds`: points on a circle or sphere.

    The origin is the sphere's centre, and not the points' mean. ``place`` puts new objects on the
    sphere.

    See Also
    --------
    Fit : The members that every fit has.
    spherical_mds : The function that makes it.

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> fit = smacofpy.spherical_mds([3, 5, 4, 4, 5, 3])  # a 3 by 4 rectangle
    >>> np.allclose(np.linalg.norm(fit.coordinates, axis=1), fit.radius)
    True
    """

    _fields = ("conf", "radius")

    @property
    def radius(self) -> float:
        """The radius of the circle or sphere, in the data's units."""
        return float(np.linalg.norm(self._points, axis=1).mean())

    def _anchors(self) -> Anchors:
        return Anchors(self._points, radius=self.radius)

    def _showing(self) -> Showing:
        return replace(super()._showing(), circle=(np.zeros(self.ndim), self.radius))

    def _details(self) -> list[str]:
        return [f"on a {'circle' if self.ndim == 2 else 'sphere'} of radius {self.radius:.6g}"]

    def _refusal(self, task: str) -> str | None:
        if task in ("ellipses", "hessian"):
            return f"no point can leave the sphere, so {task} does not apply: use bootstrap"
        if task == "stress_by_dimension":
            return "there is no sphere in one dimension: fit each ndim from 2"
        return None


def check_sphere(ndim: int) -> None:
    if ndim < 2:
        raise SmacofError(Arg("ndim"), " is 1, and a circle needs 2 dimensions")


class _Sphere(Constraint):
    def project(self, parameters: Floats) -> Floats:
        """Onto the sphere that fits them best, after one Gauss-Newton step for its centre."""
        lengths, rays = np.linalg.norm(parameters, axis=1), unit_rows(parameters)
        shift = np.linalg.lstsq(rays - rays.mean(axis=0), lengths - lengths.mean(), 1e-10)[0]
        shift /= max(1.0, 2 * np.linalg.norm(shift) / lengths.mean())
        moved = np.linalg.norm(parameters - shift, axis=1)
        if moved.std() < lengths.std() and moved.mean() < _LARGEST_RADIUS:
            return moved.mean() * unit_rows(parameters - shift)
        return lengths.mean() * rays

    def start(self, points: Floats) -> Floats:
        """Around the points' mean, or the algebraic fit's centre where that suits, as on an arc."""
        fitted = np.linalg.lstsq(2 * points, np.sum(points**2, axis=1), 1e-6)[0]
        centres = [0 * fitted, fitted][: 1 + (np.linalg.norm(fitted) < _NEARLY_FLAT)]
        return points - min(centres, key=lambda own: np.linalg.norm(points - own, axis=1).std())

    def step(self, parameters: Floats, free: Step) -> tuple[Floats, Floats]:
        """A multiple of the centring matrix majorizes V, so the nearest sphere lowers the loss."""
        update = self.project(parameters - free.gradient / self.metric.bound)
        rays = unit_rows(parameters)
        # A new centre or radius permits outward moves that are linear in the rays, and no others.
        outward, design = np.sum(rays * free.gradient, axis=1), np.c_[rays, np.ones(len(rays))]
        forbidden = outward - design @ np.linalg.lstsq(design, outward, 1e-10)[0]
        return free.gradient - forbidden[:, None] * rays, update


class _Spherical(Projected):
    rotates = True

    def __init__(self, data: Dissimilarities, kind: Transformation) -> None:
        super().__init__(data, kind)
        self.constraint = _Sphere(self.metric)

    def start(self, points: Floats) -> Step:
        """Points cannot pass each other on a circle, so they are drawn to it by degrees."""
        direct, sphere = super().start(points), self.constraint
        points = starts.standardised(points)
        for share in _SHARES_TO_SPHERE:
            free = self.guttman(points, self.delta, self.scales).update
            free = sphere.start(free - free.mean(axis=0))
            lengths = np.linalg.norm(free, axis=1)
            points = (1 - share) * free + share * lengths.mean() * unit_rows(free)
        return min(direct, self.evaluate(points), key=lambda step: step.loss)


@model(SphericalFit)
def spherical_mds(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    *,
    ties: str = "primary",
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    weightmat: Any = None,
    init: Any = "torgerson",
    itmax: int = 10_000,
    eps: float = 1e-10,
    accelerate: bool = False,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SphericalFit:
    """Fit a map whose points all lie on one circle or sphere, of any radius.

    It minimises sum w (dhat - d)^2, where d is the straight line between two points, not the arc.
    This is the model of CRAN's ``smacofSphere``, but the points lie exactly on the sphere, and the
    loss never rises.

    Parameters
    ----------
    $delta
    ndim : int
        Use 2 for a circle and 3 for a sphere. More are allowed.
    $type $ties $spline_degree $spline_intKnots $weightmat $init $itmax $eps $accelerate $best
        It is worth using here, since points on a circle pass each other only with difficulty.
    $n_init $random_state $n_jobs $progress

    Returns
    -------
    SphericalFit
        The map, centred on the sphere's centre, with its ``radius``.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    constrained_mds : A map that known variables must explain.

    References
    ----------
    $deleeuw2009

    Examples
    --------
    >>> import smacofpy
    >>> round(smacofpy.spherical_mds([3, 5, 4, 4, 5, 3]).radius, 6)  # a 3 by 4 rectangle
    2.5
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search.of(locals())
    check_sphere(search.ndim)
    problem = _Spherical(symmetric(delta, weightmat), kind)
    solution = search.solve(problem, "spherical_mds")
    points = solution.run.parameters * problem.unit
    fit = solution.result(SphericalFit, {"points": points * column_signs(points)}, vars(kind))
    fit._keep_disparities(problem.regressions)
    if fit.radius > _NEARLY_FLAT * problem.unit:
        flatter = Use("mds", ndim=fit.ndim - 1)
        warn(
            Message("the sphere is so large that the map is all but flat: try ", flatter),
            DegenerateWarning,
        )
    return fit

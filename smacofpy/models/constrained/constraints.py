"""External variables, and a user's own projection."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays import Floats, read_only
from ...engine.procrustes import best_rotation
from ...engine.solver.step import Step
from ...errors import SmacofError
from ...fitting.fit import Fit
from ...fitting.projected import Constraint, MetricV
from .variables import Variable

_FIRST_PASSES = 10


def coefficients(metric: MetricV, variables: Floats, target: Floats, diagonal: bool) -> Floats:
    """The C for which Z C is nearest to the target. Collinear variables share their part."""
    spread = metric @ variables
    gram, products = spread.T @ variables, spread.T @ target
    sizes = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), 1.0))[:, None]
    if diagonal:
        return np.diag(products.diagonal()) / sizes**2
    return (
        np.linalg.pinv(gram / sizes / sizes.T, 1e-12, hermitian=True) @ (products / sizes) / sizes
    )


class External(Constraint):
    """X = Z C. The parameters are Z above C', so one column a variable."""

    def __init__(self, metric: MetricV, variables: list[Variable], diagonal: bool) -> None:
        super().__init__(metric)
        self._variables, self._diagonal = variables, diagonal

    def unpack(self, parameters: Floats) -> tuple[Floats, Floats]:
        return parameters[: self.metric.n], parameters[self.metric.n :].T

    def points(self, parameters: Floats) -> Floats:
        return np.matmul(*self.unpack(parameters))

    def turned(self, parameters: Floats, rotation: Floats) -> Floats:
        z, c = self.unpack(parameters)
        return np.vstack([z, (c @ rotation).T])

    def project(self, parameters: Floats) -> Floats:
        z, c = self.unpack(parameters)
        columns = [variable(own) for variable, own in zip(self._variables, z.T, strict=True)]
        return np.vstack([np.transpose(columns), c.T])

    def start(self, points: Floats) -> Floats:
        z = np.nan_to_num([variable.centred for variable in self._variables]).T
        z /= np.abs(z).max(axis=0)
        z /= z.std(axis=0)
        if self._diagonal:  # The start's own axes mean nothing.
            points = points @ best_rotation(z, points)
        for _ in range(_FIRST_PASSES):
            z, c = self._step_toward(z, points)
        return np.vstack([z, c.T])

    def resume(self, fit: Fit, unit: float) -> Floats:
        earlier = fit._parameters
        same = (fit.options["constraint"] == "diagonal") == self._diagonal
        if not (same and self._has_variables(earlier.get("external"))):
            return self.start(fit._points / unit)
        return np.vstack([earlier["variables"], earlier["coefficients"].T / unit])

    def _has_variables(self, given: Floats | None) -> bool:
        """Whether these are its variables. Another's transformation could project to a constant."""
        own = np.transpose([variable.centred for variable in self._variables])
        if given is None or given.shape != own.shape:
            return False
        sizes = np.nanmax(np.abs(own), axis=0)
        centred = given - np.nanmean(given, axis=0)
        return np.allclose(centred / sizes, own / sizes, equal_nan=True)

    def step(self, parameters: Floats, free: Step) -> tuple[Floats, Floats]:
        z, c = self.unpack(parameters)
        new_z, new_c = self._step_toward(z, free.update)
        by_z, by_c = np.zeros_like(z), z.T @ free.gradient
        for s, variable in enumerate(self._variables):
            if (curvature := self.metric.bound * c[s] @ c[s]) > 1e-24:
                moved = variable(z[:, s] - free.gradient @ c[s] / curvature)
                by_z[:, s] = curvature * (z[:, s] - moved)
        by_c *= np.eye(len(c)) if self._diagonal else 1.0
        return np.vstack([by_z, by_c.T]), np.vstack([new_z, new_c.T])

    def _step_toward(self, z: Floats, target: Floats) -> tuple[Floats, Floats]:
        """C, and then each variable by one majorization of |Z C - target|^2 in the metric."""
        z, c = z.copy(), coefficients(self.metric, z, target, self._diagonal)
        for s, variable in enumerate(self._variables):
            if (size := c[s] @ c[s]) > 1e-24:
                pull = self.metric @ ((z @ c - target) @ c[s])[:, None]
                z[:, s] = variable(z[:, s] - pull[:, 0] / (self.metric.bound * size))
        return z, c


class UserProjection(Constraint):
    """``function(points, V)``, which works in the data's units."""

    def __init__(self, metric: MetricV, function: Callable[..., Any], unit: float) -> None:
        super().__init__(metric)
        self._function, self._unit = function, unit

    def project(self, parameters: Floats) -> Floats:
        found = self._function(parameters * self._unit, read_only(self.metric.square))
        points = np.array(found, dtype=float)
        if points.shape != parameters.shape or not np.isfinite(points).all():
            raise SmacofError(
                f"constraint returned shape {points.shape}, and must return {parameters.shape} "
                "finite numbers: the nearest permitted points"
            )
        if not np.ptp(points, axis=0).any():
            raise SmacofError("constraint put every object at one point, and no step can part them")
        return points / self._unit

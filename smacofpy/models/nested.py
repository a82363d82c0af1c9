"""Nested MDS: one dimension after another, each leaving the earlier ones as they are."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.inputs.symmetric import symmetric
from ..data.pairs import require_memory
from ..engine.solver.driver import Run, Status, Stopping, iterate
from ..engine.solver.step import Step
from ..engine.stress import dense
from ..fitting.fit import Fit
from ..fitting.loss import LossForm
from ..fitting.refitting import Refitting
from ..fitting.registry import model
from ..fitting.search import Search
from .additive import GivenConstant


class NestedFit(Fit):
    """The result of `nested_mds`: a map whose first columns are the smaller maps.

    Its ``history`` runs through the dimensions in turn.

    See Also
    --------
    Fit : The members that every fit has.
    nested_mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> colours = smacofpy.datasets.load("ekman")
    >>> smacofpy.nested_mds(colours).stage_stress.round(2).tolist()
    [0.41, 0.21]
    """

    _fields = ("stage_stress",)

    @property
    def stage_stress(self) -> pd.Series:
        """The stress of the first dimension, of the first two, and so on."""
        data = self._data
        stages = (dense.distances(self._points[None, :, : s + 1])[0] for s in range(self.ndim))
        losses = np.array([self._squared_residuals(distances).sum() for distances in stages])
        index = pd.RangeIndex(1, self.ndim + 1, name="ndim")
        return pd.Series(np.sqrt(losses / data.row_squares), index, name="stress")

    def _details(self) -> list[str]:
        return ["stress by dimension " + ", ".join(f"{s:.4f}" for s in self.stage_stress)]

    def _refitting(self) -> Refitting:
        return Refitting(self, "signs")

    def _loss(self) -> LossForm:
        form, points = super()._loss(), self._points
        earlier = [0.0, *(dense.distances(points[None, :, :s])[0] for s in range(1, self.ndim))]
        stages = zip(np.eye(self.ndim), earlier, strict=True)
        terms = [form.terms[0]._replace(transform=np.diag(e), offsets=f**2) for e, f in stages]
        note = "each dimension is measured by the raw stress of its own stage"
        return replace(form, terms=terms, notes=(note,))


class _Nested(GivenConstant):
    rotates = False

    def run(self, first: Step, stopping: Stopping) -> Run:
        points = first.parameters.copy()
        offsets = self.offsets
        losses, so_far = [], self.total
        status: Status = "converged"

        def step(offsets: Floats, column: Floats) -> Step:
            return self.offset_step(column, offsets)[0]

        for s in range(points.shape[1]):
            evaluate = partial(step, offsets)
            stage = iterate(evaluate, evaluate(points[:, [s]]), stopping)
            # Until a new dimension helps, the best solution is to leave it at zero.
            points[:, [s]] = stage.parameters if stage.losses[-1] < so_far else 0.0
            losses.append(np.minimum(stage.losses, so_far))
            so_far = losses[-1][-1]
            offsets = offsets + dense.distances(points[None, :, [s]])[0] ** 2
            status = status if stage.status == "converged" else stage.status
        return Run(points, np.concatenate(losses), self.total, status)


@model(NestedFit)
def nested_mds(
    delta: Any,
    ndim: int = 2,
    *,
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
) -> NestedFit:
    """Fit one dimension at a time, so that adding a dimension leaves the earlier ones alone.

    Dimension s minimises sum w (delta - sqrt((x_is - x_js)^2 + f^2))^2, where f is the pair's
    distance in the earlier dimensions. In R this is ``asmacof(delta, f, p = 1)``, called once for
    each dimension. Two calls with different ``ndim`` share their first columns if both use the
    classical start. Random starts differ with ``ndim``.

    Parameters
    ----------
    $delta $ndim $weightmat $init
        Each column of the start begins one dimension.
    $itmax
        Each dimension may take this many.
    $eps $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    NestedFit
        The map. Its ``stage_stress`` is the stress after each dimension.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    additive_mds : Distances with an added constant.
    stress_by_dimension : The stress for each number of dimensions.

    Notes
    -----
    This is the method that De Leeuw (2016) describes. That paper's own example divides f by
    sqrt(2), and so prints a worse second dimension than this function finds.
    ``smacofpy reproduce anarchic`` gives the printed one.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> colours = smacofpy.datasets.load("ekman")
    >>> two, three = smacofpy.nested_mds(colours, 2), smacofpy.nested_mds(colours, 3)
    >>> np.allclose(three.coordinates[["D1", "D2"]], two.coordinates)
    True
    """
    search = Search.of(locals())
    data = symmetric(delta, weightmat)
    require_memory(data.n, 3)
    solution = search.solve(_Nested(data), "nested_mds")
    return solution.result(NestedFit, {"points": solution.oriented()[0]})

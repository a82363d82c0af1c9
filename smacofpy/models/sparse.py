"""Scaling the observed pairs alone, in time and memory that follow their number."""

import math
import os
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..arrays import Floats, read_only
from ..data.inputs.sparse import sparse_pairs
from ..data.networks.pivots import sketch
from ..data.pairs import pair_count
from ..data.sparse import SparsePairs
from ..engine import starts
from ..engine.disparities.transformations import Regression, Transformation, _regression
from ..engine.guttman.multigrid import Multigrid
from ..engine.placement.relocation import relocated
from ..engine.solver.driver import Run, Stopping, iterate
from ..engine.solver.step import Step
from ..engine.starts import graphs
from ..engine.stress import sparse
from ..errors import SmacofError
from ..fitting.problem import Problem
from ..fitting.registry import Flag, model
from ..fitting.search import Search
from ..fitting.transformed import TransformedFit
from ..messages import Arg

_TRIAL = Stopping(itmax=5, eps=0.0)
_LEAST_RELIEF = 1e-3
_NEEDS_ALL_PAIRS = ("hessian", "ellipses", "jackknife", "bootstrap", "permutation_test")


class SparseFit(TransformedFit):
    """The result of `sparse_mds`. See `Fit`.

    Pair values (`delta`, `weightmat`, `dhat`, `confdist`) have one entry for each of `pairs`.
    """

    _data: SparsePairs
    _fields: ClassVar[tuple[str, ...]] = ("conf",)

    @property
    def pairs(self) -> Any:
        """Shape (N, 2): the positions i < j in `labels` of the pairs that were fitted."""
        return self._data.ends.T

    @property
    def _conf_scale(self) -> float:
        return super()._conf_scale * math.sqrt(pair_count(self.nobj) / self.delta.size)

    def _distances(self) -> Floats:
        return sparse.distances(self._points, self._data.ends)

    @cached_property
    def _disparities(self) -> Floats:
        if self._transformation.type == "ratio":
            return self._data.values
        problem = _Sparse(self._data, self._transformation)
        return read_only(problem.disparities(self._points) * problem.unit)

    def _transform(self, delta: Floats) -> Floats:
        return delta if self._transformation.type == "ratio" else self._curves[0](delta)

    def _mean_by_object(self, values: Floats) -> Floats:
        return (self._data.sums(values) / self._data.partners())[None]

    def _details(self) -> list[str]:
        count = self.delta.size
        return [f"{count:,} observed pairs, {2 * count / self.nobj:,.1f} for each object"]

    def _refusal(self, task: str) -> str | None:
        if task not in _NEEDS_ALL_PAIRS:
            return None
        return (
            f"{task} works on the table of all pairs, which a sparse fit never makes: fit with "
            "mds, if the objects are few enough"
        )


class _Sparse(Problem):
    data: SparsePairs
    rotates = True

    def __init__(self, data: SparsePairs, kind: Transformation) -> None:
        super().__init__(data)
        self._kind, self._lengths = kind, data.values / self.unit
        self._weights = None if self.weights is None else self.weights[0]

    @cached_property
    def _multigrid(self) -> Multigrid:
        weights = np.ones(len(self._lengths)) if self._weights is None else self._weights
        return Multigrid(self._graph(weights))

    @cached_property
    def _regress(self) -> Regression:
        return _regression(self._kind, self.data.values, self._weights, True)

    def _graph(self, values: Floats) -> Any:
        upper = self.data.upper(values)
        return upper + upper.T

    def classical(self, ndim: int) -> Floats:
        if self.data.network is not None:
            return sketch(self.data.network, ndim) / self.unit
        first = self._best_start(self._lengths, ndim)
        if self._kind.type == "ratio":
            return first
        # Path lengths mean little before the data are transformed, so restart from a first dhat.
        trial = iterate(self.evaluate, self.start(first), _TRIAL)
        second = self._best_start(self.disparities(trial.parameters), ndim)
        other = iterate(self.evaluate, self.evaluate(second), _TRIAL)
        return (trial if trial.stress <= other.stress else other).parameters

    def _best_start(self, dhat: Floats, ndim: int) -> Floats:
        """Whichever is ahead after a few steps."""

        def tried(points: Floats) -> Step:
            step = self._step(self._scaled(points, dhat), dhat)
            for _ in range(_TRIAL.itmax):
                step = self._step(step.update, dhat)
            return step

        # A sum of sparse arrays drops zeros.
        graph = self._graph(np.maximum(dhat, 1e-12))
        pivots = graphs.Pivots(graph, ndim)
        averaged, straight = tried(graphs.from_mean(graph, ndim)), tried(pivots.scaled())
        if averaged.loss < straight.loss:  # Paths say little here, so patches would not help.
            return averaged.update
        return min(straight, tried(pivots.stitched()), key=lambda step: step.loss).update

    def _scaled(self, points: Floats, dhat: Floats) -> Floats:
        points = starts.standardised(points)
        distances = sparse.distances(points, self.data.ends)
        weighted = distances if self._weights is None else self._weights * distances
        cross = weighted @ dhat
        return points * (cross / (weighted @ distances)) if cross > 0 else points

    def start(self, points: Floats) -> Step:
        return self._step(self._scaled(points, self._lengths), self._lengths)

    def evaluate(self, parameters: Floats) -> Step:
        return self._step(parameters, self.disparities(parameters))

    def run(self, first: Step, stopping: Stopping) -> Run:
        """With ``accelerate``, go on for as long as moving stuck objects gains enough."""
        run = super().run(first, stopping)
        # A network's pivots hold many pairs, so they would all seem stuck, at a great cost.
        relocating = stopping.accelerate and self.data.network is None
        while relocating and (left := stopping.itmax - len(run.losses)):
            points, loss = run.parameters, run.losses[-1]
            dhat = self.disparities(points)
            step = self.evaluate(relocated(points, self.data.ends, dhat, self._weights))
            if loss - step.loss <= max(stopping.eps * self.total, _LEAST_RELIEF * loss):
                break
            later = super().run(step, replace(stopping, itmax=left))
            if later.losses[0] > loss:  # Negative disparities allow the first step to rise.
                break
            run = later._replace(losses=np.r_[run.losses, later.losses])
        return run

    def disparities(self, points: Floats) -> Floats:
        """With sum w dhat^2 = N."""
        if self._kind.type == "ratio":
            return self._lengths
        dhat = self._regress(sparse.distances(points, self.data.ends))
        size = dhat @ (dhat if self._weights is None else self._weights * dhat)
        return dhat * math.sqrt(self.total / size) if size else self._lengths

    def _step(self, points: Floats, dhat: Floats) -> Step:
        loss, gradient = sparse.stress(points, self.data.ends, dhat, self._weights)
        return Step(points, loss, self.total, gradient, points - self._multigrid @ gradient)


@model(SparseFit, Flag("principal", None, "rotate to principal axes."), takes="pairs")
def sparse_mds(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    *,
    principal: bool = False,
    itmax: int = 1000,
    eps: float = 1e-8,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    read_options: Mapping[str, Any] | None = None,
    accelerate: bool = True,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SparseFit:
    """Minimise sum w (dhat - d(X))^2 over the observed pairs, without a table of all pairs.

    The loss is that of `mds`, and of ``mds`` in CRAN's smacof, with every other pair missing.

    Parameters
    ----------
    delta : SciPy sparse matrix of shape (n, n), DataFrame of pairs, or the path of a pair file
        A matrix's stored entries are the data, zeros included, in either triangle or both. A list
        has two columns of labels, one of values and perhaps one of weights. A pair may come again
        if it agrees, and NaN is missing. The pairs must connect all objects. The tables that
        `mds` takes will do too, and so will any result of `graph_distances`.
    ndim : int
    type : {"ratio", "interval", "ordinal", "mspline"}
    weightmat : like ``delta``, optional
        A weight for every observed pair; 0 leaves it out.
    init : "torgerson", "random", array or DataFrame of shape (n, ndim), or a fit
        "torgerson" is classical scaling with shortest paths or the mean for the absent pairs,
        whichever fits better.
    eps : float
        Stop when an iteration lowers stress^2 by less than this. It is lower than in `mds`,
        because bending a neighbour graph costs little stress.
    read_options : dict, optional
        Keywords of `read` for the file ``delta``, such as ``{"value_column": "km"}``.
    accelerate : bool
        Take safeguarded quasi-Newton steps, and free objects that are stuck. On by default.
    ties, principal, itmax, spline_degree, spline_intKnots, best, n_init, random_state, n_jobs, \
progress
        As in `mds`.

    Returns
    -------
    SparseFit

    Examples
    --------
    >>> import numpy as np, smacofpy
    >>> from scipy.spatial import KDTree
    >>> tree = KDTree(np.random.default_rng(0).random((1000, 2)))
    >>> fit = smacofpy.sparse_mds(tree.sparse_distance_matrix(tree, 0.1, output_type="coo_matrix"))
    >>> fit.nobj, fit.stress < 1e-4
    (1000, True)
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search(
        ndim, init, itmax, eps, accelerate, n_init, random_state, n_jobs, progress, best
    )
    if read_options and not isinstance(delta, str | os.PathLike):
        raise SmacofError(Arg("read_options"), " has no use, since delta is not a file: drop it")
    data = sparse_pairs(_opened(delta, read_options or {}), _opened(weightmat, {}))
    solution = search.solve(_Sparse(data, kind), "sparse_mds")
    options = {**vars(kind), "principal": bool(principal)}
    fit = solution.result(SparseFit, {"points": solution.oriented(principal)[0]}, options)
    fit._warn_if_degenerate()
    return fit


def _opened(source: Any, options: Mapping[str, Any]) -> Any:
    if not isinstance(source, str | os.PathLike):
        return source
    from ..readers.lists import read_listed

    return read_listed(source, options)

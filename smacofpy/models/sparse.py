"""Scaling the observed pairs alone, in time and memory that follow their number."""

import math
import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

from ..arrays import Floats, read_only
from ..data.inputs.sparse import sparse_pairs
from ..data.pairs import pair_count
from ..data.sparse import SparsePairs
from ..engine.disparities.transformations import Transformation
from ..engine.stress import sparse
from ..errors import SmacofError
from ..fitting.registry import Flag, model
from ..fitting.search import Search
from ..fitting.sparse import SparseProblem
from ..fitting.transformed import TransformedFit
from ..messages import Arg

_NEEDS_ALL_PAIRS = ("hessian", "ellipses", "jackknife", "bootstrap", "permutation_test")


class SparseFit(TransformedFit):
    """The result of `sparse_mds`: a map that was fitted to the observed pairs alone.

    Pair values (`delta`, `weightmat`, `dhat`, `confdist`) have one entry for each of `pairs`.

    See Also
    --------
    Fit : The members that every fit has.
    sparse_mds : The function that makes it.

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> fit = smacofpy.sparse_mds([3, 5, 4, 4, np.nan, 3], ndim=1)
    >>> fit.pairs.tolist()
    [[0, 1], [0, 2], [0, 3], [1, 2], [2, 3]]
    """

    _data: SparsePairs
    _fields: ClassVar[tuple[str, ...]] = ("conf",)

    @property
    def pairs(self) -> Any:
        """The fitted pairs, as an array of shape (N, 2) of positions i < j in `labels`."""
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
        problem = SparseProblem(self._data, self._transformation)
        return read_only(problem.disparities(self._points) * problem.unit)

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
    """Map very many objects from the few pairs that were observed, such as near neighbours.

    It minimises sum w (dhat - d)^2 over the observed pairs. That is the loss of `mds` with every
    other pair missing, but time and memory follow the number of observed pairs, since no table of
    all pairs is made.

    Parameters
    ----------
    delta : SciPy sparse matrix of shape (n, n), DataFrame of pairs, or the path of a pair file
        A matrix's stored entries are the data, zeros included, in either triangle or both. A list
        has two columns of labels, one of values and perhaps one of weights. A pair may come again
        if it agrees, and NaN is missing. The pairs must connect all objects. The tables that `mds`
        takes will do too, and so will any result of `graph_distances`.
    $ndim $type
    weightmat : like ``delta``, optional
        A weight for every observed pair; 0 leaves it out.
    init : "torgerson", "random", array or DataFrame of shape (n, ndim), or a fit
        The map to start from. "torgerson" is classical scaling, with shortest paths or the mean
        standing in for the absent pairs, whichever fits better.
    $ties $principal $itmax
    eps : float
        Stop when an iteration lowers stress^2 by less than this. It is lower than in `mds`, because
        bending a neighbour graph costs little stress.
    $spline_degree $spline_intKnots
    read_options : dict, optional
        Keywords of `read` for the file ``delta``, such as ``{"value_column": "km"}``.
    accelerate : bool
        Take safeguarded quasi-Newton steps, and free objects that are stuck. On by default.
    $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    SparseFit
        The map. Its values for pairs, such as ``dhat``, cover the observed ``pairs`` alone.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    graph_distances : The distances along a network's edges.

    References
    ----------
    $deleeuw1977 $borg2005

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> from scipy.spatial import KDTree
    >>> tree = KDTree(np.random.default_rng(0).random((200, 2)))
    >>> fit = smacofpy.sparse_mds(tree.sparse_distance_matrix(tree, 0.25, output_type="coo_matrix"))
    >>> fit.nobj, fit.stress < 1e-3
    (200, True)
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search.of(locals())
    if read_options and not isinstance(delta, str | os.PathLike):
        raise SmacofError(Arg("read_options"), " has no use, since delta is not a file: drop it")
    data = sparse_pairs(_read_if_path(delta, read_options or {}), _read_if_path(weightmat, {}))
    solution = search.solve(SparseProblem(data, kind), "sparse_mds")
    options = {**vars(kind), "principal": bool(principal)}
    fit = solution.result(SparseFit, {"points": solution.oriented(principal)[0]}, options)
    fit._warn_if_degenerate()
    return fit


def _read_if_path(source: Any, options: Mapping[str, Any]) -> Any:
    if not isinstance(source, str | os.PathLike):
        return source
    from ..readers.lists import check_read_options, read_as_pairs

    check_read_options(options)
    return read_as_pairs(source, **options)

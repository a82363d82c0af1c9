"""Many fits of `mds` at once."""

from collections.abc import Iterable, Iterator
from itertools import islice

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...engine import starts
from ...engine.disparities.transformations import Transformation
from ...engine.solver import batch
from ...errors import captured_warnings
from ...fitting.search import Search, check_ndim
from ...runtime.compiling import expecting
from .table import _MDS, MDSFit, fit_table, plan_table


def fit_many(
    cases: Iterable[tuple[Dissimilarities, Floats | None]],
    count: int,
    kind: Transformation,
    ndim: int = 2,
    itmax: int = 1000,
    eps: float = 1e-6,
) -> Iterator[MDSFit]:
    """A fit with CRAN's iterates for each of ``count`` pairs (data, start or None for classical).

    Cases are drawn in order, some ahead of their fits. Nothing is warned of: see ``converged``.
    """
    waiting, job = iter(cases), expecting(count)
    for first in waiting:
        problem = _MDS(first[0], kind, None)
        with job:
            batched, pairs = problem.batches(count), problem.delta.size
        drawn = [first, *islice(waiting, batch.most_at_once(pairs) - 1 if batched else 0)]
        # The start is given, since the default one differs from R's if most pairs are missing.
        inits = (_classical(data, ndim) if own is None else own for data, own in drawn)
        searches = [Search(ndim, init, itmax, eps, False, 0, 0, None, False) for init in inits]
        with job, captured_warnings():
            if batched:
                plans = []
                for (data, _), search in zip(drawn, searches, strict=True):
                    problem = problem if data is problem.data else _MDS(data, kind, None)
                    plans.append(plan_table(problem, search, False))
                fits = [finish() for finish in batch.run_plans(plans)]
            else:
                fits = [fit_table(first[0], kind, searches[0], False)]
        yield from fits


def _classical(data: Dissimilarities, ndim: int) -> Floats:
    check_ndim(ndim, data.n)
    return starts.classical(starts.fill_missing(data.values), ndim)

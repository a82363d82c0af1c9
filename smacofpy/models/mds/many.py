"""Many fits of `mds` at once."""

from collections.abc import Iterable, Iterator

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...engine.transformations import Transformation
from ...errors import overheard
from ...fitting.search import Search
from .table import MDSFit, fit_table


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
    for data, start in cases:
        with overheard():
            search = Search(ndim, start, itmax, eps, False, 0, 0, None, False)
            fit = fit_table(data, kind, search, False)
        yield fit

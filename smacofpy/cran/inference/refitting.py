"""Many fits with one call's settings. All draws are made in order, in the caller's thread."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, Self

import numpy as np

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...engine.disparities.transformations import Transformation
from ...engine.solver.driver import Stopping
from ...errors import ConvergenceWarning, errors_begin_with, warn
from ...models.mds.many import fit_many
from ...models.mds.table import _MDS
from ...runtime.compiling import expecting
from ...runtime.parallel import check_n_jobs, run_tasks
from ..inputs import pairs_like, transformation
from ..models.symmetric import Symmetric, mds, relaxed_run, start_points, stopping_rule
from ..results.base import Call, require_result

Case = tuple[Dissimilarities, Floats | None]

# To bound the memory, workers get their tables in rounds of about this many values.
_VALUES_A_ROUND = 2**24


class Refit(NamedTuple):
    stress: float
    conf: Floats
    """Centred, on R's scale. The signs of the columns are arbitrary."""
    niter: int


@dataclass(frozen=True)
class RefitSettings:
    """The arguments of `mds` that a refit repeats, validated."""

    kind: Transformation
    ndim: int
    stopping: Stopping
    relax: bool = False
    init: Any = None
    """A table, "random", or None for the classical start."""
    weights: Floats | None = None
    """As given: a missing pair does not make its weight 0."""

    @classmethod
    def of(cls, fit: Any, tool: str) -> Self:
        require_result(fit, Symmetric, tool, "a fit from smacofpy.cran.mds")
        # A fit without a call has what its fields say, and otherwise the defaults.
        fields = {"type": fit.type, "weightmat": fit.weightmat}
        given = (fit.get("call") or Call(mds, fields)).with_defaults()
        spline = given["spline_degree"], given["spline_intKnots"]
        weightmat, init = given["weightmat"], given["init"]
        if weightmat is None and (np.asarray(fit.weightmat) != ~np.isnan(fit.delta)).any():
            weightmat = fit.weightmat  # The weights came inside the Table of data.
        if isinstance(init, str):
            init = "random" if "random".startswith(init) else None
        elif init is not None:
            init = np.asarray(fit.init)
        return cls(
            transformation(given["type"], given["ties"], *spline),
            int(fit.ndim),
            stopping_rule(given["itmax"], given["eps"]),
            bool(given["relax"]),
            init,
            None if weightmat is None else pairs_like(weightmat, fit.conf.index),
        )

    def case(self, fit: Any, values: Floats, replicate: int) -> Case:
        """The fit's call on other dissimilarities. A random start is drawn now."""
        with errors_begin_with(f"in replicate {replicate}, "):
            data = Dissimilarities(fit.conf.index, values, self.weights)
        return data, None if self.init is None else start_points(self.init, data, self.ndim)

    def refits(self, cases: Iterable[Case], count: int, n_jobs: int | None) -> Iterator[Refit]:
        alone, stopped = check_n_jobs(n_jobs) in (None, 1), 0
        found = self._fit(count, cases) if alone else self._in_pool(count, iter(cases), n_jobs)
        for refit in found:
            stopped += refit.niter == self.stopping.itmax
            yield refit
        if stopped:
            warn(
                f"{stopped} of {count} fits ran to itmax={self.stopping.itmax}, so their stress "
                "may be too high",
                ConvergenceWarning,
            )

    def _fit(self, count: int, cases: Iterable[Case]) -> Iterator[Refit]:
        if self.relax:
            for data, start in cases:
                problem = _MDS(data, self.kind, None)
                first = problem.start(start_points(start, data, self.ndim))
                run = relaxed_run(problem, first, self.stopping)
                yield Refit(run.stress, run.parameters / np.sqrt(data.mean_weight), len(run.losses))
            return
        itmax, eps = self.stopping.itmax, self.stopping.eps
        for fit in fit_many(cases, count, self.kind, self.ndim, itmax, eps):
            scale = fit.inside.data.unit * np.sqrt(fit.inside.data.mean_weight)
            yield Refit(fit.stress, fit.inside.points / scale, fit.niter)

    def _in_pool(self, count: int, cases: Iterator[Case], n_jobs: int | None) -> Iterator[Refit]:
        from joblib import effective_n_jobs

        workers, job = effective_n_jobs(n_jobs), expecting(count)
        for first in cases:
            drawn = [first, *islice(cases, max(workers, _VALUES_A_ROUND // first[0].values.size))]
            size = -(-len(drawn) // workers)
            shares = [drawn[k : k + size] for k in range(0, len(drawn), size)]
            # The count chooses the algorithm, so each worker gets the whole count, not its own.
            task = partial(_fit_share, replace(self, weights=None), count)
            with job:
                found = run_tasks(task, shares, n_jobs=n_jobs, progress=False, title="")
            for share in found:
                yield from share


def _fit_share(settings: RefitSettings, count: int, cases: list[Case]) -> list[Refit]:
    return list(settings._fit(count, cases))  # noqa: SLF001


def reported(word: str, fits: Iterable[Any]) -> Iterator[Any]:
    """Pass the fits on. If there is a ``word``, print it with each one's stress."""
    for number, fit in enumerate(fits, 1):
        if word:
            print(f"{word}: {number:3d}  Stress: {fit.stress:.8f}")
        yield fit

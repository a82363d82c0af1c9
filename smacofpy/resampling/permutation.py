"""Whether a fit's stress is lower than that of shuffled data."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arrays import Integers
from ..data.arguments import seed_from, whole_number
from ..data.dissimilarities import Dissimilarities
from ..errors import SmacofError
from ..fitting.fit import NAMED_STARTS, Fit, require_fit
from .replicates import Refit, Replicate, Resampled, generator, run_replicates
from .sources import raw_source

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Shuffle = Callable[[np.random.Generator], Dissimilarities]

# Stresses this close differ by rounding, and count as equal.
_TIE = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class PermutationTest(Resampled):
    """The result of `permutation_test`. `replicate_stress` is the null distribution.

    Attributes
    ----------
    stress : float
        That of the real data, fitted as the shuffled data are. Where the model has a penalty,
        this and `replicate_stress` include it.
    random_state : int
        The seed that repeats the run.
    """

    stress: float
    random_state: int
    _shuffled: str

    @property
    def pvalue(self) -> float:
        """(1 + the replicates whose stress is as low) / (1 + all replicates)."""
        return (1 + int((self._stress <= self.stress + _TIE).sum())) / (1 + len(self._stress))

    def plot(self, ax: Axes | None = None) -> Axes:
        """A histogram of the shuffled data's stress, with a line at the real data's."""
        from ..plots.uncertainty.resampling import draw_null

        note = f"{len(self._stress):,} permutations, p = {self.pvalue:.3g}"
        return draw_null(self._stress.to_numpy(), self.stress, note, ax)

    def _lines(self) -> list[str]:
        null = self._stress
        return [
            f"permutation_test: {len(null):,} shuffles of {self._shuffled}, p = {self.pvalue:.3g}",
            f"stress {self.stress:.6f}; shuffled, from {null.min():.6f} to {null.max():.6f}",
        ]


def permutation_test(
    fit: Fit,
    data: Any = None,
    *,
    metric: Any = None,
    n_resamples: int = 199,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> PermutationTest:
    """Test the fit's stress against that of data without structure. CRAN's ``permtest``.

    Each replicate is fitted afresh with the fit's options. A given start would favour the real
    data, so then they too are fitted again, from the classical start.

    Parameters
    ----------
    fit : a fit of any model, without landmarks or bounds
        Its dissimilarities are shuffled, each with its weight, among the pairs that have weight:
        within each subject, each group of a piecewise fit, and each respondent of an unfolding.
    data, metric : optional
        Raw data, as in `bootstrap`. Each of its columns is then shuffled instead, which tests
        against independent variables.
    n_resamples : int
        The least p-value is 1 / (1 + n_resamples).
    random_state, n_jobs, progress
        As in `mds`. A seed gives the same result with any number of workers.

    Examples
    --------
    >>> import smacofpy
    >>> permutation_test(smacofpy.mds(smacofpy.datasets.load("ekman")), n_resamples=19).pvalue
    0.05
    """
    require_fit(fit, "permutation_test")
    count, seed = whole_number(n_resamples, "n_resamples", 1), seed_from(random_state)
    shuffle: Shuffle
    if data is None and metric is None:
        shuffle, shuffled = partial(_shuffled, fit.inside.data, _strata(fit)), "the dissimilarities"
    else:
        source = raw_source(fit, data, metric)
        if source.units != "rows":
            raise SmacofError(
                "data holds subjects' tables, and only raw rows can be shuffled: drop data to "
                "shuffle their mean, or test an indscal fit"
            )
        shuffle, shuffled = source.shuffled, "each column of the data"
    if fit.options["init"] not in NAMED_STARTS:
        fit = fit.inside.refitting.refit(init="torgerson")
    _, stress, problems = run_replicates(
        fit,
        partial(_permuted, shuffle, seed),
        pd.RangeIndex(count, name="replicate"),
        starts=len(fit.inside.saving.start_stress),
        least=1,
        n_jobs=n_jobs,
        progress=progress,
        title="Permutations",
    )
    return PermutationTest(stress, problems, float(fit.history[-1]), seed, shuffled)


def _strata(fit: Fit) -> Integers:
    """A number for each flattened value. Values trade places only with those of their number."""
    data = fit.inside.data
    cells = np.arange(data.values.size)
    return np.where(
        data.full_weights.ravel() > 0, fit.inside.refitting.strata(), -1 - cells
    ).astype(int)


def _shuffled(
    data: Dissimilarities, strata: Integers, random: np.random.Generator
) -> Dissimilarities:
    order = np.empty(data.values.shape, dtype=int)
    order.flat[np.argsort(strata, kind="stable")] = np.lexsort((random.random(len(strata)), strata))
    weights = None if data.weights is None else data.weights.take(order)
    return replace(data, values=data.values.take(order), weights=weights, features=None)


def _permuted(shuffle: Shuffle, seed: int, fit: Fit, number: int) -> Refit:
    return Refit(shuffle(generator(seed, number)), {}, lambda found: Replicate(found.history[-1]))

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
from ..docstrings import filled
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
    """The result of `permutation_test`: the stress of the real data and of the shuffled data.

    `replicate_stress` holds the latter, which is the null distribution.

    Attributes
    ----------
    stress : float
        The stress of the real data, fitted as the shuffled data are. If the model has a penalty,
        this and `replicate_stress` include it.
    random_state : int
        The seed that repeats the run.

    See Also
    --------
    permutation_test : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
    >>> test = smacofpy.permutation_test(fit, n_resamples=9)
    >>> bool(test.stress < test.replicate_stress.min())
    True
    """

    stress: float
    random_state: int
    _shuffled: str

    @property
    def pvalue(self) -> float:
        """The p-value: (1 + the replicates whose stress is as low) / (1 + all replicates)."""
        return (1 + int((self._stress <= self.stress + _TIE).sum())) / (1 + len(self._stress))

    @filled
    def plot(self, ax: Axes | None = None, **look: Any) -> Axes:
        """Draw a histogram of the shuffled data's stress, with a line at the real data's.

        Parameters
        ----------
        $ax
        $look

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on. ``ax.figure.savefig(path)`` saves the figure.

        See Also
        --------
        replicate_stress : The values in the histogram.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> ax = smacofpy.permutation_test(fit, n_resamples=9).plot()
        """
        from ..plots.uncertainty.resampling import draw_null

        note = f"{len(self._stress):,} permutations, p = {self.pvalue:.3g}"
        return draw_null(self._stress.to_numpy(), self.stress, note, ax, **look)

    def _lines(self) -> list[str]:
        null = self._stress
        return [
            f"permutation_test: {len(null):,} shuffles of {self._shuffled}, p = {self.pvalue:.3g}",
            f"stress {self.stress:.6f}; shuffled, from {null.min():.6f} to {null.max():.6f}",
        ]


@filled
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
    """Test whether a fit's stress is lower than that of shuffled data, which have no structure.

    Each shuffled table is fitted afresh with the fit's options. A start that you gave would favour
    the real data, so in that case they too are fitted again, from the classical start. This is the
    test of CRAN's ``permtest``.

    Parameters
    ----------
    fit : Fit
        A fit of any model, without landmarks or bounds. Its dissimilarities are shuffled, each with
        its weight, among the pairs that have weight: within each subject, each group of a piecewise
        fit, and each respondent of an unfolding.
    data : DataFrame or array of shape (cases, n), optional
        The raw data that the dissimilarities came from. Each of its columns is then shuffled
        instead, which tests against independent variables.
    metric : str or function, optional
        How ``data`` give dissimilarities between their columns, as in `bootstrap`.
    n_resamples : int
        How many shuffled tables to fit. The least p-value is 1 / (1 + n_resamples).
    $random_state $n_jobs $progress

    Returns
    -------
    PermutationTest
        Its ``pvalue`` is small if the data have more structure than chance gives.

    See Also
    --------
    stress_by_dimension : The stress for each number of dimensions.
    bootstrap : Confidence regions, from resampled data.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
    >>> smacofpy.permutation_test(fit, n_resamples=19).pvalue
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
        partial(_refit_shuffled, shuffle, seed),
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
    alone = -1 - np.arange(data.values.size)  # A value of no weight stays where it is.
    return np.where(data.full_weights.ravel() > 0, fit.inside.refitting.strata(), alone).astype(int)


def _shuffled(
    data: Dissimilarities, strata: Integers, random: np.random.Generator
) -> Dissimilarities:
    order = np.empty(data.values.shape, dtype=int)
    order.flat[np.argsort(strata, kind="stable")] = np.lexsort((random.random(len(strata)), strata))
    weights = None if data.weights is None else data.weights.take(order)
    return replace(data, values=data.values.take(order), weights=weights, features=None)


def _refit_shuffled(shuffle: Shuffle, seed: int, fit: Fit, number: int) -> Refit:
    return Refit(shuffle(generator(seed, number)), {}, lambda found: Replicate(found.history[-1]))

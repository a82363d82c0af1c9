"""The map with each object left out in turn."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.arguments import seed_from, whole_number
from ..docstrings import filled
from ..engine.procrustes import matched, misfit
from ..errors import SmacofError
from ..fitting.fit import Fit, require_fit
from ..fitting.showing import point_frame
from .maps import ResampledMaps, converged_fit, warm_start
from .replicates import Refit, Replicate, run_replicates

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Jackknife(ResampledMaps):
    """The result of `jackknife`: the map with each object left out in turn.

    Each such map, or replicate, is named after the object that it leaves out.

    See Also
    --------
    jackknife : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
    >>> round(smacofpy.jackknife(fit).stability, 3)
    0.999
    """

    @property
    def spread(self) -> pd.Series:
        """Each object's root mean square distance from its place in `coordinates`."""
        squares = np.sum((self._maps - self._coordinates.to_numpy()) ** 2, axis=2)
        return pd.Series(np.sqrt(np.nanmean(squares, 0)), self._coordinates.index, name="spread")

    @property
    def influence(self) -> pd.Series:
        """For each object left out, how far the others move: the misfit of `procrustes`."""
        points, present = self._coordinates.to_numpy(), ~np.isnan(self._maps[:, :, 0])
        pairs = zip(self._maps, present, strict=True)
        moved = [misfit(points[kept], own[kept]) for own, kept in pairs]
        return pd.Series(moved, self._stress.index, name="influence")

    @property
    def stability(self) -> float:
        """How well the replicates agree, where 1 is perfectly.

        It is 1 - sum |y - the object's mean y|^2 / sum |y - the centre|^2, over the points y of all
        replicates.
        """
        within = np.nansum((self._maps - np.nanmean(self._maps, axis=0)) ** 2)
        return float(1 - within / np.nansum((self._maps - np.nanmean(self._maps, (0, 1))) ** 2))

    @filled
    def plot(
        self, ax: Axes | None = None, dims: Any = (0, 1), labels: Any = None, **look: Any
    ) -> Axes:
        """Draw a star for each object, with a ray to its place in each replicate.

        Parameters
        ----------
        $ax $dims
        labels : bool, optional
            Whether to label the points, as in ``fit.plot``.
        $look

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on. ``ax.figure.savefig(path)`` saves the figure.

        See Also
        --------
        spread : The stars' sizes, as numbers.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> ax = smacofpy.jackknife(fit).plot()
        """
        from ..plots.uncertainty.resampling import draw_stars

        note = f"jackknife, stability {self.stability:.4f}"
        return draw_stars(self.coordinates, self._maps, note, ax, dims, labels, **look)

    def _lines(self) -> list[str]:
        spread, influence = self.spread, self.influence
        return [
            f"jackknife: {len(influence):,} replicates, stability {self.stability:.4f}",
            f"moves most: {spread.idxmax()} ({spread.max():.3g}); "
            f"moves the others most: {influence.idxmax()} (misfit {influence.max():.3g})",
        ]


@filled
def jackknife(
    fit: Fit,
    *,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Jackknife:
    """See how stable a map is, by leaving out each object in turn and fitting again.

    Each refitted map, or replicate, is matched to the fit's own. Unlike `bootstrap`, this needs no
    raw data. It is the method of CRAN's ``jackmds``.

    Parameters
    ----------
    fit : Fit
        A fit of any model, without landmarks. In unfolding, each row is left out.
    n_init : int
        Random starts for each replicate, beside the fit itself. They show whether another local
        minimum takes over without that object.
    $random_state $n_jobs $progress

    Returns
    -------
    Jackknife
        Its ``stability`` is near 1 for a stable map. ``spread`` shows which objects move most, and
        ``influence`` which move the others most.

    See Also
    --------
    bootstrap : Confidence regions, from resampled data.
    ellipses : How far each point can move at little cost in stress.

    References
    ----------
    $deleeuw1986

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.jackknife(smacofpy.mds(smacofpy.datasets.load("ekman"))).stability > 0.99
    True
    """
    require_fit(fit, "jackknife")
    starts = {"n_init": whole_number(n_init, "n_init", 0), "random_state": seed_from(random_state)}
    if fit.nobj < fit.ndim + 3 or fit.inside.data.n < 3:
        raise SmacofError(
            f"the fit has {fit.inside.data.n} objects to leave out, and a jackknife in {fit.ndim} "
            f"dimensions needs {fit.ndim + 3}: fewer leave no shape to compare"
        )
    each = 1 + starts["n_init"]
    further, points = converged_fit(fit, fit.inside.data.n * each)
    fitted, stress, problems = run_replicates(
        further,
        partial(_refit_without, points, starts),
        fit.labels[: fit.inside.data.n].to_flat_index().rename("left_out"),
        starts=each,
        least=2,
        n_jobs=n_jobs,
        progress=progress,
        title="Jackknife",
    )
    maps = read_only(np.array([replicate.points for replicate in fitted.values()]))
    return Jackknife(stress, problems, point_frame(points, fit.labels), maps)


def _refit_without(target: Floats, starts: dict[str, int], fit: Fit, left_out: int) -> Refit:
    data, kept = fit.inside.data, np.delete(np.arange(len(target)), left_out)
    start = {"points": kept} | ({} if data.unfolding else {"columns": kept})
    others = data.take(kept[kept < data.n])

    def keep(found: Fit) -> Replicate:
        points = np.full(target.shape, np.nan)
        points[kept] = matched(target[kept], found.inside.points, fit.inside.refitting.freedom)
        return Replicate(found.stress, points)

    return Refit(others, warm_start(fit, others, start) | starts, keep)

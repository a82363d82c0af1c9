"""Refitting a map to changed data, and matching the result to the original."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers
from ..data.dissimilarities import Dissimilarities
from ..engine.procrustes import matched, misfit
from ..engine.solver.batch import run_plans
from ..errors import captured_warnings, warn
from ..fitting.fit import Fit
from .replicates import Resampled, refit_plan

# A replicate starts at the fit, so stopping it early would make the map seem too stable.
_EPS = 1e-10
_NOTABLE_MISFIT = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class ResampledMaps(Resampled):
    """Replicates of shape (replicates, n, ndim), each matched to `coordinates`."""

    _coordinates: pd.DataFrame
    _maps: Floats

    @property
    def coordinates(self) -> pd.DataFrame:
        """The fit's map, iterated as far as the replicates are."""
        return self._coordinates.copy()

    @property
    def replicates(self) -> pd.DataFrame:
        """Every replicate's matched coordinates, indexed by (replicate, object)."""
        count, n, ndim = self._maps.shape
        names, labels = self._stress.index.to_flat_index(), self._coordinates.index.to_flat_index()
        levels = [names.repeat(n), labels[np.tile(np.arange(n), count)]]
        index = pd.MultiIndex.from_arrays(levels, names=[self._stress.index.name, "object"])
        return pd.DataFrame(self._maps.reshape(-1, ndim), index, self._coordinates.columns).dropna()


def warm_start(fit: Fit, data: Dissimilarities, taken: Mapping[str, Integers]) -> dict[str, Any]:
    """Options that find the same local minimum for other data. ``taken`` is as for `restart`."""
    init, eps = fit.inside.refitting.restart(data, **taken), min(fit.options.get("eps", _EPS), _EPS)
    return {"init": init, "eps": eps, "accelerate": True, "n_init": 0}


def converged_fit(fit: Fit, fits: int) -> tuple[Fit, Floats]:
    """The fit carried on to the precision of ``fits`` replicates, and its points in its frame."""
    data = fit.inside.data
    # The replicates will report any warning that this fit would give.
    with captured_warnings():
        plan = refit_plan(fit, data, warm_start(fit, data, {}), fit.inside.refitting.batches(fits))
        further = run_plans([plan])[0]()
    points = matched(fit.inside.points, further.inside.points, fit.inside.refitting.freedom)
    if (moved := misfit(fit.inside.points, points)) > _NOTABLE_MISFIT:
        warn(
            f"the fit had not settled: more iterations moved its map by {moved:.0%} of its size, "
            f"and the results describe the moved map. Fit with eps={_EPS:g} and accelerate=True"
        )
    return further, points

"""All that the folders after ``models`` may know of a fit, beside its public members."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from .loss import LossForm
from .refitting import Refitting
from .showing import Showing

if TYPE_CHECKING:
    from .fit import Fit


class Saving(NamedTuple):
    """What a file holds beside the data and the public attributes."""

    parameters: Mapping[str, Floats]
    axes: Mapping[str, pd.Index]
    start_stress: Floats


@dataclass(frozen=True)
class Inside:
    """One typed part for each client, built when it is asked for. Lengths are the data's."""

    _fit: Fit

    @property
    def data(self) -> Dissimilarities:
        return self._fit._data

    @property
    def points(self) -> Floats:
        return self._fit._points

    @property
    def saving(self) -> Saving:
        return Saving(self._fit._parameters, self._fit._axes, self._fit._start_stress)

    @property
    def showing(self) -> Showing:
        return self._fit._showing()

    @property
    def loss(self) -> LossForm:
        """Only a model that does not refuse "hessian" has this."""
        return self._fit._loss()

    @property
    def refitting(self) -> Refitting:
        return self._fit._refitting()

    def refusal(self, task: str) -> str | None:
        """Why the function or plot of this name does not apply, if it does not."""
        return self._fit._refusal(task)

"""What resampling and polishing need in order to fit a model again."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats, Integers
from ..data.dissimilarities import Dissimilarities
from ..engine.procrustes import Freedom
from ..engine.solver.batch import Plan
from .registry import REGISTERED

if TYPE_CHECKING:
    from .fit import Fit

SEARCH_OPTIONS = (
    *("ndim", "init", "itmax", "eps", "accelerate", "n_init"),
    *("random_state", "n_jobs", "progress", "best"),
)


@dataclass(frozen=True)
class Refitting:
    """A model gives the values that differ from plain scaling, or overrides a method."""

    fit: Fit
    freedom: Freedom = "rotation"
    """The changes of the map that leave the loss alone, or that its weights can undo."""
    eps_unit: float = 1
    """The ``eps`` that stands for a fall of 1 in stress^2."""
    respondents: str = "columns"
    """The side of an unfolding table that is a sample: "rows" or "columns"."""
    rows_of: Mapping[str, str] = field(default_factory=dict)
    """The parameters that have a row for each of the data's "points", "columns" or "subjects"."""
    pair_groups: Floats | None = None

    def refit(self, data: Dissimilarities | None = None, **changes: Any) -> Fit:
        """The same model on other data, or with other options."""
        arguments, own = self._arguments(changes), REGISTERED[self.fit.model]
        # A fit may record options that its function lacks, and some models have no search at all.
        wanted = {*own.keywords, *(name for name in changes if name not in SEARCH_OPTIONS)}
        taken = {name: value for name, value in arguments.items() if name in wanted}
        return own.function(self.fit._data if data is None else data, **taken)

    def _arguments(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        arguments = {**self.fit._arguments(), "progress": False}
        # A caller that chooses the starts wants their own minima, and no global search.
        if "n_init" in changes:
            arguments.pop("best", None)
        return arguments | dict(changes)

    def batches(self, fits: int) -> bool:
        """Whether a job of so many fits, starts included, is quicker by `plan` than by `refit`."""
        return False

    def plan(self, data: Dissimilarities, **changes: Any) -> Plan[Fit]:
        """`refit` as a `Plan`, to be run together with others."""
        raise NotImplementedError

    def restart(self, data: Dissimilarities, **taken: Integers) -> Fit:
        """An ``init`` for data made of these ``points``, ``columns`` or ``subjects``."""
        parameters = dict(self.fit._parameters)
        for name, axis in {"points": "points", **self.rows_of}.items():
            if axis in taken and name in parameters:
                parameters[name] = parameters[name][taken[axis]]
        return replace(self.fit, _data=data, _parameters=parameters)

    def continued(self, later: Fit, change: Floats) -> Fit:
        """The fit, moved on to a later one whose points are multiplied by ``change``."""
        return replace(
            self.fit,
            history=np.r_[self.fit.history, later.history],
            raw_stress=later.raw_stress,
            converged=later.converged,
            _parameters={**self.fit._parameters, **later._turned(change)},
        )

    def strata(self) -> Any:
        """A number for each flattened value. Only values of one number may trade places."""
        if self.pair_groups is not None:
            return self.pair_groups
        data = self.fit._data
        row, column, subject = data.locate(np.arange(data.values.size))
        if not data.unfolding:
            return subject
        return row if self.respondents == "rows" else column

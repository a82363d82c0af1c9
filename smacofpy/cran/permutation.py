"""``permtest``."""

from functools import singledispatch
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import SmacofError
from .reporting import oddity
from .results import Result


class Permutations(Result):
    """The result of `permtest`."""

    @classmethod
    def of(cls, stressvec: Floats, stress_obs: float, **fields: Any) -> "Permutations":
        """Adds ``pval`` and ``nrep``. ``fields`` are ``nobj``, ``call`` and any others."""
        nrep, pval = len(stressvec), float(np.mean(stressvec < stress_obs))
        if pval == 0 and nrep < 1000:
            oddity(
                f"pval is 0, which R prints as <0.001, but {nrep} replicates show no less than "
                f"1 / {nrep + 1}",
                "smacofpy.permutation_test gives a valid p-value",
            )
        return cls(stressvec=stressvec, stress_obs=stress_obs, pval=pval, nrep=nrep, **fields)

    def _lines(self) -> list[str]:
        return [
            "SMACOF Permutation Test",
            f"Number of objects: {self.nobj}",
            f"Number of replications (permutations): {self.nrep}",
            "",
            f"Observed stress value: {round(self.stress_obs, 3):g}",
            f"p-value: {f'{round(self.pval, 3):g}' if self.pval >= 0.001 else '<0.001'}",
        ]


@singledispatch
def permtest(object: Any, *arguments: Any, **options: Any) -> Permutations:
    """R's ``permtest``."""
    raise SmacofError(f"permtest has no method for a {type(object).__name__}")

"""The external variables of ``smacofConstraint``, as R prepares them."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.arguments import whole_number
from ...errors import SmacofError
from ...models.constrained.variables import Variable
from ..inputs import match_arg

_THIRD = 1 / np.sqrt(3)
# The first coefficients, by the number of variables. They are an accident of LAPACK's rounding.
_FIRST = {
    1: [[1.0]],
    2: np.array([[-1, 1], [1, 1]]) / np.sqrt(2),
    3: [
        [-0.8012116032968553, 0.1572470457883059, _THIRD],
        [0.2644258653257001, -0.7724931251560890, _THIRD],
        [0.5367857379711553, 0.6152460793677835, _THIRD],
    ],
}
_FALLBACK_EPS = 1e-6


def is_pattern(external: Any) -> bool:
    return isinstance(external, list | tuple) and len(external) > 0 and isinstance(external[0], str)


def pattern(external: Any, n: int) -> Floats:
    """From ["circumplex", k, k1, k2] or ["simplex", k], without any constant column."""
    name = match_arg(external[0], "external's first entry", ("circumplex", "simplex"))
    numbers = [whole_number(k, f"a number in external={list(external)}", 0) for k in external[1:]]
    if len(numbers) != (3 if name == "circumplex" else 1) or not 0 < numbers[0] < n:
        raise SmacofError(
            f'external is {list(external)}: give ["circumplex", k, k1, k2] or ["simplex", k], '
            f"with k from 1 to {n - 1}"
        )
    gaps = np.subtract.outer(np.arange(n), np.arange(numbers[0]))
    z = gaps >= 0 if name == "simplex" else (numbers[1] <= abs(gaps)) & (abs(gaps) <= numbers[2])
    if not (varying := z.any(axis=0) & ~z.all(axis=0)).any():
        remedy = "raise k" if name == "simplex" else f"give k1 <= k2, with k1 below {n}"
        raise SmacofError(f"external is {list(external)}, whose columns are all constant: {remedy}")
    return z[:, varying].astype(float)


def fitted_to_start(
    variables: list[Variable], type: str, start: Floats, diagonal: bool, eps: float
) -> Floats:
    """Each column is a rank-one fit to what the earlier ones left of the start."""
    z = np.zeros((len(start), len(variables)))
    for own, variable in zip(z.T, variables, strict=True):
        own[variable.present] = variable.ranks if type == "ordinal" else variable.basis.sum(axis=1)
    z -= z.mean(axis=0)
    free = np.eye(len(variables)) if diagonal else np.ones((len(variables), start.shape[1]))
    first = free if diagonal else _FIRST.get(len(variables), np.linalg.lstsq(z, start)[0])
    rest = start.copy()
    for s, variable in enumerate(variables):
        c = np.array(first[s][: start.shape[1]])
        earlier, loss = np.inf, np.sum((rest - np.outer(z[:, s], c)) ** 2)
        while earlier - loss > (eps or _FALLBACK_EPS) and c.any():
            target = rest @ c / (c @ c)
            # A line or a free spline fits both signs equally well, so only one is tried.
            signs = (1,) if type in ("interval", "spline") else (-1, 1)
            tries = [(sign * target, variable(sign * target)) for sign in signs]
            found = min(tries, key=lambda one: np.sum((one[0] - one[1]) ** 2))[1]
            if not np.ptp(found) > 1e-12 * np.ptp(z[:, s]):  # Nothing is left to fit.
                break
            z[:, s], c = found, rest.T @ found / (found @ found) * free[s]
            earlier, loss = loss, np.sum((rest - np.outer(found, c)) ** 2)
        rest -= np.outer(z[:, s], c)
    return z

"""On Inverse Multidimensional Scaling."""

from collections.abc import Callable
from itertools import permutations

import numpy as np
from scipy.linalg import null_space

from ...arrays import Floats
from ...port import inverse as port
from ..computed import Computed

_ROUNDING = 1e-11
# The paper states neither of these choices: see the notes in printed/inverse.toml.
_RAY_LENGTH = 0.1456
_GRID = np.linspace(0, 1, 1000)

Condition = Callable[[float], bool]


def square() -> Computed:
    """The dissimilarities for which a square is stationary. The letters are the paper's."""
    x = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]])
    d, at_one = (port.fill_symmetric(column) for column in port.inverseMDS(x).T)
    k = null_space(np.vstack([np.ones(4), x.T]))[:, 0]
    k *= np.sign(k[0])
    u = d**2 * np.outer(k, k)
    basis = np.column_stack([x / 2, k, np.full(4, 0.5)])

    def delta(alpha: float) -> Floats:
        return d + alpha * (at_one - d)

    def non_negative(alpha: float) -> bool:
        return bool(delta(alpha).min() >= 0)

    def metric(alpha: float) -> bool:
        m = delta(alpha)
        return all(m[i, j] <= m[i, via] + m[via, j] for i, j, via in permutations(range(4), 3))

    def euclidean(alpha: float) -> bool:
        return non_negative(alpha) and _is_euclidean(delta(alpha))

    def minimum(alpha: float) -> bool:
        return non_negative(alpha) and _is_minimum(x, delta(alpha))

    values = {
        "k": k,
        "distances": d,
        "delta, per unit alpha": delta(-1) - d,
        "B at alpha = 0": port.bmat(x, d),
        "B, per 4 alpha": 4 * (port.bmat(x, delta(-1)) - port.bmat(x, d)),
        "U": u,
        "U[3,3]": u[2, 2],
        "eigenvalues": np.transpose([np.diag(basis.T @ m @ basis) for m in (x @ x.T / 4, -u / 2)]),
        "local minimum to": _last_that_holds(minimum, -1, 10),
    }
    for name, holds in {
        "non-negative": non_negative,
        "metric": metric,
        "Euclidean": euclidean,
    }.items():
        values |= _interval(name, holds, -10, 1, 10)
    return Computed(values)


def line_and_pentagon() -> Computed:
    """The dissimilarities for which both a line and a pentagon of five points are stationary."""
    line = np.arange(-2.0, 3)[:, None]
    # The paper's pentagon begins at (0, 1).
    pentagon = np.roll(port.circular(5), 1, axis=0)
    u, v = port.inverseMDS(line), port.inverseMDS(pentagon)
    common = port.twoPoints(line, pentagon).fx
    generators = port.inversePlus(common, affine=False).vrep
    rays = common @ generators[generators[:, 1] == 0, 2:].T
    rays = np.maximum(rays / rays.max(axis=0), 0) * _RAY_LENGTH
    f1, f2 = sorted(rays.T, key=lambda ray: ray[0])

    def delta(share: float) -> Floats:
        return port.fill_symmetric(share * f1 + (1 - share) * f2)

    # Least squares looks for the share at which share (f1 - f2) + f2 is constant. It counts only
    # if the fit is exact.
    system = np.column_stack([f1 - f2, -np.ones_like(f1)])
    solution = np.linalg.lstsq(system, -f2)[0]
    values = {
        "dimensions, line": np.linalg.matrix_rank(u, tol=_ROUNDING),
        "dimensions, pentagon": np.linalg.matrix_rank(v, tol=_ROUNDING),
        "rows of [U, -V]": len(u),
        "columns of [U, -V]": u.shape[1] + v.shape[1],
        "rank of [U, -V]": np.linalg.matrix_rank(np.hstack([u, -v]), tol=_ROUNDING),
        "dimensions in common": common.shape[1],
        "rays": np.column_stack([f1, f2]),
        "all equal at": solution[0] if np.allclose(system @ solution, -f2) else np.nan,
    }
    conditions: dict[str, Condition] = {
        "Euclidean": lambda share: _is_euclidean(delta(share)),
        "line a minimum": lambda share: _is_minimum(line, delta(share)),
        "pentagon a minimum": lambda share: _is_minimum(pentagon, delta(share)),
    }
    for name, holds in conditions.items():
        values |= _interval(name, holds, 0, 0.5, 1)
    values["exact ends"] = values["Euclidean to"], values["pentagon a minimum from"]
    values["Euclidean to"] = next(filter(conditions["Euclidean"], _GRID[::-1]), np.nan)
    values["pentagon a minimum from"] = next(
        filter(conditions["pentagon a minimum"], _GRID), np.nan
    )
    return Computed(values)


def _is_euclidean(delta: Floats) -> bool:
    return bool(port.torgerson(delta)["values"].min() >= -_ROUNDING)


def _is_minimum(x: Floats, delta: Floats) -> bool:
    """Whether x, at its best size, is stationary with a positive semi-definite Hessian."""
    check = port.checkStationary(x, port.lower_triangle(delta)[:, None], scale=True)
    hessian = port.second_partials_stress(x * check.lbd[0], delta)
    return bool(check.eps[0] < 1e-9 and np.linalg.eigvalsh(hessian)[0] >= -_ROUNDING)


def _interval(
    name: str, holds: Condition, low: float, inside: float, high: float
) -> dict[str, float]:
    """The ends of the stretch around ``inside`` on which the condition holds."""
    return {
        f"{name} from": _last_that_holds(holds, inside, low),
        f"{name} to": _last_that_holds(holds, inside, high),
    }


def _last_that_holds(holds: Condition, inside: float, limit: float) -> float:
    """The last point on the way from inside to limit where the condition holds, by bisection."""
    if not holds(inside):
        return np.nan
    if holds(limit):
        return limit
    while abs(limit - inside) > 1e-12:
        middle = (inside + limit) / 2
        inside, limit = (middle, limit) if holds(middle) else (inside, middle)
    return inside

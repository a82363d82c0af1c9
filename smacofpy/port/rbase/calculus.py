"""A minimiser and a numerical Hessian that evaluate where R's do."""

import math
import sys
from collections.abc import Callable

import numpy as np

from ...arrays import Floats
from .linalg import EPSILON

_GOLDEN = (3 - math.sqrt(5)) / 2


@np.errstate(divide="ignore", over="ignore")
def optimize(f: Callable[[float], float], lower: float, upper: float) -> float:
    """R's ``optimize(f, c(lower, upper))$minimum``, by Brent's method with the same steps.

    It stops within about 1e-4 of the minimum, so the power paper's digits depend on the steps.
    As in R, a value that is not finite counts as the largest double.
    """

    def finite(x: float) -> float:
        value = f(x)
        return value if math.isfinite(value) else sys.float_info.max

    best = second = third = lower + _GOLDEN * (upper - lower)
    f_best = f_second = f_third = finite(best)
    step = earlier_step = 0.0
    while True:
        middle = (lower + upper) / 2
        least = EPSILON**0.5 * abs(best) + EPSILON**0.25 / 3
        if abs(best - middle) <= 2 * least - (upper - lower) / 2:
            return best

        # The parabola through the three best points has its vertex at best + p / q.
        p = q = limit = 0.0
        if abs(earlier_step) > least:
            by_second = (best - second) * (f_best - f_third)
            by_third = (best - third) * (f_best - f_second)
            p = (best - third) * by_third - (best - second) * by_second
            q = 2 * (by_third - by_second)
            p, q = (-p, q) if q > 0 else (p, -q)
            limit, earlier_step = earlier_step, step
        # Negated, so that the NaN of a parabola that overflows takes the branch that R takes.
        if not (abs(p) >= abs(q / 2 * limit) or p <= q * (lower - best) or p >= q * (upper - best)):
            step = p / q
            if min(best + step - lower, upper - (best + step)) < 2 * least:
                step = least if best < middle else -least
        else:
            earlier_step = (upper if best < middle else lower) - best
            step = _GOLDEN * earlier_step

        trial = best + (step if abs(step) >= least else least if step > 0 else -least)
        f_trial = finite(trial)
        if f_trial <= f_best:
            lower, upper = (lower, best) if trial < best else (best, upper)
            best, second, third = trial, best, second
            f_best, f_second, f_third = f_trial, f_best, f_second
            continue
        lower, upper = (trial, upper) if trial < best else (lower, trial)
        if f_trial <= f_second or second == best:
            second, third, f_second, f_third = trial, second, f_trial, f_second
        elif f_trial <= f_third or third in (best, second):
            third, f_third = trial, f_trial


def hessian(f: Callable[[Floats], float], x: Floats) -> Floats:
    """``numDeriv::hessian``: central differences at four step sizes, extrapolated to zero.

    The derivatives are in the stacked columns of x.
    """
    sizes = np.abs(x).ravel("F")
    steps = 0.1 * sizes + 1e-4 * (sizes < math.sqrt(EPSILON / 7e-7))
    moves = [move.reshape(x.shape, order="F") for move in np.diag(steps)]
    halvings = 0.5 ** np.arange(4)
    centre = f(x)

    def curvature(move: Floats) -> float:
        """move' H move, by Richardson extrapolation."""
        table = np.array([f(x + c * move) - 2 * centre + f(x - c * move) for c in halvings])
        table /= halvings**2
        for factor in (4, 16, 64):
            table = (factor * table[1:] - table[:-1]) / (factor - 1)
        return float(table[0])

    h = np.diag([curvature(move) for move in moves])
    for i, j in zip(*np.tril_indices(x.size, -1), strict=True):
        h[i, j] = h[j, i] = (curvature(moves[i] + moves[j]) - h[i, i] - h[j, j]) / 2
    return h / np.outer(steps, steps)

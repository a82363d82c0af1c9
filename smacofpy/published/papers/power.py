"""Non-linear Smacof with Power Functions."""

from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform

from ... import datasets
from ...arrays import Floats
from ...port.anarchic import asmacof
from ...port.power import smacofPO
from ..computed import Computed, call_with_trace
from ..picture import BLUE, RED, Picture

# Raised to this power, every positive double is exactly 1 and 0 stays 0. At r = 0 itself the
# listing's diagonal becomes 1.
_JUST_ABOVE_ZERO = 1e-300
_ITMAX = 10_000


def circle_squares() -> Computed:
    return Computed(_fit_power(_circle() ** 2)[1])


def circle_roots() -> Computed:
    return Computed(_fit_power(np.sqrt(_circle()))[1])


def ekman() -> Computed:
    return _with_figures(_raw("ekman"), np.linspace(0, 4, 100))


def gruijter_range() -> Computed:
    return _with_figures(
        _scaled_by_range("gruijter"), np.linspace(1, 1.5, 99), np.linspace(1.2, 1.3, 99)
    )


def gruijter_max() -> Computed:
    return _with_figures(_scaled_by_max("gruijter"), np.linspace(2.6, 2.7, 99))


def gruijter_raw() -> Computed:
    return _with_figures(_raw("gruijter"), np.linspace(0, 2, 100), np.linspace(0, 0.01, 100))


def wish_range() -> Computed:
    return _with_figures(_scaled_by_range("wish"))


def wish_max() -> Computed:
    return _with_figures(_scaled_by_max("wish"))


def wish_raw() -> Computed:
    delta = _raw("wish")
    fit, values = _fit_power(delta)
    shepard = _shepard(_scaled_by_max("wish"), fit, "delta / max")
    return Computed(values, [shepard, _stress_by_power(delta, np.linspace(0, 4, 100))])


def morse_at_one() -> Computed:
    return Computed({"stress": _at_power(_raw("morse"), 1).stress})


def morse() -> Computed:
    delta = _raw("morse")
    fit, values = _fit_power(delta, interval=(0, 10))
    # In this curve alone, the diagonal's 1 at r = 0 adds to stress but does not distort the fit.
    at_zero = _at_power(delta, _JUST_ABOVE_ZERO)
    curve = _stress_by_power(
        delta, np.linspace(0, 8, 100), (at_zero.x, at_zero.stress + len(delta))
    )
    return Computed(values, [_shepard(delta, fit), curve])


def _circle() -> Floats:
    angles = np.linspace(0, 2 * np.pi, 11)[:10]
    return squareform(pdist(np.column_stack([np.sin(angles), np.cos(angles)])))


def _raw(name: str) -> Floats:
    return datasets.load(name).to_numpy()


def _scaled_by_range(name: str) -> Floats:
    pairs = squareform(_raw(name))
    return squareform((pairs - pairs.min()) / np.ptp(pairs))


def _scaled_by_max(name: str) -> Floats:
    delta = _raw(name)
    return delta / delta.max()


def _at_power(delta: Floats, r: float, itmax: int = _ITMAX) -> Any:
    return smacofPO(delta, (r, r), itmax=itmax, verbose=False)


def _fit_power(delta: Floats, interval: tuple[int, int] = (0, 4)) -> tuple[Any, dict[str, Any]]:
    fit, trace = call_with_trace(partial(smacofPO, itmax=_ITMAX), delta, interval)
    return fit, {"iterations": fit.itel, "stress": fit.stress, "power": fit.r, "trace": trace}


def _with_figures(delta: Floats, *grids: Floats) -> Computed:
    """Fit a power, and draw its Shepard diagram and a curve of stress for each grid of powers."""
    fit, values = _fit_power(delta)
    curves = [_stress_by_power(delta, powers) for powers in grids]
    return Computed(values, [_shepard(delta, fit), *curves])


def _at_zero(name: str) -> Computed:
    """What the paper says of a data set at r = 0, where all dissimilarities become equal."""
    delta = _raw(name)
    pairs, distances = squareform(delta), pdist(_at_power(delta, _JUST_ABOVE_ZERO, itmax=1000).x)
    raw, by_max = (2 * np.log(pairs / unit) @ (1 - distances) for unit in (1, pairs.max()))
    return Computed(
        {
            "largest dissimilarity": pairs.max(),
            "smallest dissimilarity": pairs.min(),
            "stress": np.sum((delta - 1) ** 2),
            "smallest distance": distances.min(),
            "derivative": raw,
            "derivative, raw": raw,
            "derivative, delta / max": by_max,
        }
    )


ekman_at_zero = partial(_at_zero, "ekman")
gruijter_at_zero = partial(_at_zero, "gruijter")
wish_at_zero = partial(_at_zero, "wish")
morse_at_zero = partial(_at_zero, "morse")


def _shepard(horizontal: Floats, fit: Any, name: str = "delta") -> Picture:
    """The distances as dots and the fitted power as a line, against the matrix ``horizontal``."""
    pairs = squareform(horizontal)
    line = np.unique(np.c_[pairs, squareform(fit.e, checks=False)], axis=0)
    dots, names = np.c_[pairs, pdist(fit.x)], (name, "distance")
    return Picture(dots, colours=BLUE, lines=[line], line_colours=RED, axis_names=names)


def _stress_by_power(
    delta: Floats, powers: Floats, first: tuple[Floats, float] | None = None
) -> Picture:
    """Refit at each fixed power, starting from the configuration found at the power before.

    ``first`` is the configuration and stress at the first power, if they are not the listing's.
    """
    if first is None:
        fit = _at_power(delta, powers[0])
        first = fit.x, fit.stress
    x, stresses = first[0], [first[1]]
    for r in powers[1:]:
        # At a fixed power, asmacof takes the steps of smacofPO, which would ignore the start.
        fit = asmacof(delta**r, 0, xold=x, itmax=_ITMAX)
        x = fit.x
        stresses.append(fit.stress)
    return Picture(lines=[np.c_[powers, stresses]], line_colours=RED, axis_names=("r", "stress"))

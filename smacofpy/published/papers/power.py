"""Non-linear Smacof with Power Functions."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial.distance import pdist, squareform

from ... import datasets
from ...arrays import Floats
from ...port.power import smacofPO
from ..drawing import BLUE, RED
from ..run import Run, traced

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Raised to this power, every positive double is exactly 1 and 0 stays 0. At r = 0 itself the
# listing's diagonal becomes 1.
_JUST_ABOVE_ZERO = 1e-300
_ITMAX = 10_000


def circle_squares() -> Run:
    return _fit(_circle() ** 2)


def circle_roots() -> Run:
    return _fit(np.sqrt(_circle()))


def ekman_at_zero() -> Run:
    return _at_zero("ekman")


def ekman() -> Run:
    return _fit(_raw("ekman"), drawn_to=(4,))


def gruijter_at_zero() -> Run:
    return _at_zero("gruijter")


def gruijter_range() -> Run:
    return _fit(_by_range("gruijter"), drawn_to=(4,))


def gruijter_max() -> Run:
    return _fit(_by_max("gruijter"), drawn_to=(4,))


def gruijter_raw() -> Run:
    return _fit(_raw("gruijter"), drawn_to=(1, 0.05))


def wish_at_zero() -> Run:
    return _at_zero("wish")


def wish_range() -> Run:
    return _fit(_by_range("wish"), drawn_to=(4,))


def wish_max() -> Run:
    return _fit(_by_max("wish"), drawn_to=(4,))


def wish_raw() -> Run:
    return _fit(_raw("wish"), drawn_to=(1,))


def morse_at_zero() -> Run:
    return _at_zero("morse")


def morse_at_one() -> Run:
    return Run({"stress": _at_power(_raw("morse"), 1, _ITMAX).stress})


def morse() -> Run:
    return _fit(_raw("morse"), interval=(0, 10), drawn_to=(10,))


def _circle() -> Floats:
    angles = np.linspace(0, 2 * np.pi, 11)[:10]
    return squareform(pdist(np.column_stack([np.sin(angles), np.cos(angles)])))


def _raw(name: str) -> Floats:
    return datasets.load(name).to_numpy()


def _by_range(name: str) -> Floats:
    pairs = squareform(_raw(name))
    return squareform((pairs - pairs.min()) / np.ptp(pairs))


def _by_max(name: str) -> Floats:
    delta = _raw(name)
    return delta / delta.max()


def _at_power(delta: Floats, r: float, itmax: int = 1000) -> Any:
    r = max(r, _JUST_ABOVE_ZERO)
    return smacofPO(delta, (r, r), itmax=itmax, verbose=False)


def _fit(
    delta: Floats, interval: tuple[int, int] = (0, 4), drawn_to: tuple[float, ...] = ()
) -> Run:
    """Fit a power. ``drawn_to`` has the right end of each plot of the marginal function."""
    fit, trace = traced(partial(smacofPO, itmax=_ITMAX), delta, interval)
    values = {"iterations": fit.itel, "stress": fit.stress, "power": fit.r, "trace": trace}
    if not drawn_to:
        return Run(values)
    marginals = [partial(_marginal, delta=delta, fit=fit, end=end) for end in drawn_to]
    return Run(values, [partial(_shepard, delta=delta, fit=fit), *marginals])


def _at_zero(name: str) -> Run:
    delta = _raw(name)
    pairs, distances = squareform(delta), pdist(_at_power(delta, 0).x)
    raw, by_max = (2 * np.log(pairs / unit) @ (1 - distances) for unit in (1, pairs.max()))
    return Run(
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


def _shepard(ax: "Axes", delta: Floats, fit: Any) -> None:
    pairs = squareform(delta)
    grid = np.linspace(pairs.min(), pairs.max(), 200)
    ax.scatter(pairs, pdist(fit.x), s=10, color=BLUE, alpha=0.6, linewidths=0, label="distance")
    ax.plot(grid, grid**fit.r, color=RED, label=f"delta ^ {fit.r:.4g}")
    ax.set(xlabel="delta", ylabel="distance")
    ax.legend()


def _marginal(ax: "Axes", delta: Floats, fit: Any, end: float) -> None:
    powers = np.linspace(0, end, 41)
    ax.plot(powers, [_at_power(delta, r).stress for r in powers], color=BLUE, label="r fixed")
    ax.scatter([fit.r], [fit.stress], color=RED, zorder=3, label=f"fitted, r = {fit.r:.4g}")
    ax.set(xlabel="r", ylabel="stress")
    ax.legend()

"""R's generic functions, which call a result's method of the same name."""

from typing import Any

from ...errors import SmacofError
from .base import Result


def plot(x: Any, *arguments: Any, **options: Any) -> Any:
    """R's ``plot`` of a result.

    Parameters
    ----------
    x : a result from `smacofpy.cran`
    *arguments, **options
        The plot's own, such as ``plot_type`` and ``plot_dim``, which counts from 1; ``ax``, the
        Axes to draw on; and R's ordinary graphical parameters, such as ``main``, ``xlim``, ``col``,
        ``pch`` and ``font_main``. One that cannot be honoured gives a warning, and no error.

    Returns
    -------
    matplotlib's Axes, or an array of them for a plot of several panels.

    Examples
    --------
    >>> from smacofpy.cran import mds
    >>> plot(mds([3, 5, 4, 4, 5, 3]), "Shepard", main="A rectangle").get_title()
    'A rectangle'
    """
    return _method(x, "plot")(*arguments, **options)


def summary(object: Any) -> None:
    """R's ``summary``: prints a fit's configuration and its stress per point.

    Examples
    --------
    >>> from smacofpy.cran import mds
    >>> summary(mds([3, 5, 4, 4, 5, 3]))
    <BLANKLINE>
    Configurations:
    ...
    """
    _method(object, "summary")()


def residuals(object: Any) -> Any:
    """R's ``residuals``: the (n, n) table of dhat - d, or a list of them for a three-way fit.

    Examples
    --------
    >>> from smacofpy.cran import mds
    >>> residuals(mds([3, 5, 4, 4, 5, 3])).shape
    (4, 4)
    """
    found = _method(object, "residuals")
    return found() if callable(found) else found


def coef(object: Any) -> Any:
    """R's ``coef``: the (ndim, variables) arrows of `biplotmds`.

    Examples
    --------
    >>> from smacofpy.cran import biplotmds, mds
    >>> coef(biplotmds(mds([3, 5, 4, 4, 5, 3]), [1, 2, 3, 5])).shape
    (2, 1)
    """
    return _method(object, "coefficients", "coef")


def _method(result: Any, name: str, generic: str = "") -> Any:
    if not (isinstance(result, Result) and hasattr(result, name)):
        raise SmacofError(
            f"{generic or name} has no method for a {type(result).__name__}: "
            "pass a result from smacofpy.cran, such as mds(delta)"
            + ". Draw a table with matplotlib, as in plt.scatter(x.D1, x.D2)"
            * (name == "plot")
        )
    return getattr(result, name)

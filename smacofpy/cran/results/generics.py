"""R's generic functions, which call a result's method of the same name."""

from typing import Any

from ...errors import SmacofError
from .base import Result


def plot(x: Any, *arguments: Any, **options: Any) -> Any:
    """Draw a result, as R's ``plot`` does.

    For a fit, ``plot_type`` chooses among "confplot" (the map), "Shepard", "resplot", "stressplot",
    "bubbleplot" and "histogram". The manual's page on CRAN's smacof lists the options of every
    result's plot.

    Parameters
    ----------
    x : result
        What a function of `smacofpy.cran` returned.
    *arguments : tuple
        The plot's own arguments, in R's order. For a fit the first is ``plot_type``.
    **options : dict
        The plot's own arguments by name, such as ``plot_dim``, which counts from 1. Also ``ax``,
        the matplotlib Axes to draw on, and R's graphical parameters, such as ``main``, ``xlim``,
        ``col``, ``pch`` and ``font_main``. One that cannot be honoured gives a warning, and no
        error.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on, or an array of them for a plot of several panels.

    See Also
    --------
    summary : Print a fit's map and its stress per point.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.plot(cran.mds([3, 5, 4, 4, 5, 3]), "Shepard", main="A rectangle").get_title()
    'A rectangle'
    """
    return _method(x, "plot")(*arguments, **options)


def summary(object: Any) -> None:
    """Print a fit's map and its stress per point, as R's ``summary`` does.

    Parameters
    ----------
    object : result
        A fit.

    See Also
    --------
    residuals : The misfit of each pair.
    plot : Draw a result.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.summary(cran.mds([2, 3, 4, 4, 2, 6], ndim=1))
    <BLANKLINE>
    Configurations:
    ...
    """
    _method(object, "summary")()


def residuals(object: Any) -> Any:
    """Get each pair's disparity minus its distance in the map, as R's ``residuals`` does.

    Parameters
    ----------
    object : result
        A fit, or the result of `biplotmds`.

    Returns
    -------
    DataFrame
        The table of residuals. A fit to several subjects gives a list of them.

    See Also
    --------
    summary : Print a fit's map and its stress per point.
    plot : Draw a result.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.residuals(cran.mds([3, 5, 4, 4, 5, 3])).shape
    (4, 4)
    """
    found = _method(object, "residuals")
    return found() if callable(found) else found


def coef(object: Any) -> Any:
    """Get the arrows of a biplot, as R's ``coef`` does.

    Parameters
    ----------
    object : result of `biplotmds`
        The regression.

    Returns
    -------
    DataFrame of shape (ndim, variables)
        The regression coefficients. Each column is one variable's arrow.

    See Also
    --------
    biplotmds : Regress other variables on a map.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.coef(cran.biplotmds(cran.mds([3, 5, 4, 4, 5, 3]), [1, 2, 3, 5])).shape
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

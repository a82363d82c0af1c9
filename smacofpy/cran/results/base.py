"""The base of every result: R's list of fields, and the call that made it."""

from __future__ import annotations

import copy
import inspect
import reprlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.labels import dimension_names
from ...errors import SmacofError

# The top level's model for each of cran's.
_MODELS = {
    "mds": "mds",
    "smacofIndDiff": "smacofIndDiff",
    "unfolding": "unfolding",
    "vmu": "vector_model",
    "smacofConstraint": "constrained_mds",
    "smacofSphere": "spherical_mds",
    "uniscale": "unidimensional_scaling",
    "driftVectors": "drift_vectors",
}
# For each of the top level's tools, cran's own, and the models that it takes.
_TOOLS = {
    "ellipses": ("confEllipse", ("mds", "smacofIndDiff")),
    "hessian": ("confEllipse", ("mds", "smacofIndDiff")),
    "jackknife": ("jackmds", ("mds",)),
    "bootstrap": ("bootmds", ("mds",)),
    "permutation_test": ("permtest", ("mds", "unfolding", "constrained_mds", "spherical_mds")),
}
_TABLES = ("delta", "obsdiss", "conf", "conf_row", "conf_col", "points")


class Call(NamedTuple):
    """A result's ``call``. R keeps the text of the arguments; this keeps their values."""

    function: Callable[..., Any]
    arguments: Mapping[str, Any]

    @classmethod
    def of(cls, function: Callable[..., Any], given: Mapping[str, Any]) -> Call:
        """``given`` is the function's ``locals()``. Copies keep later changes out of a refit."""
        names = [name for name in inspect.signature(function).parameters if name in given]
        return cls(function, {name: _snapshot(given[name]) for name in names})

    def again(self, **changes: Any) -> Any:
        """Repeat the call with some arguments changed, as R's ``update`` does.

        Parameters
        ----------
        **changes : dict
            The arguments to change, by name.

        Returns
        -------
        Result
            The result of the new call.

        Examples
        --------
        >>> import smacofpy
        >>> from smacofpy import cran
        >>> fit = cran.mds(smacofpy.datasets.load("gruijter").frame)
        >>> fit.call.again(ndim=3).conf.shape
        (9, 3)
        """
        return self.function(**{**self.arguments, **changes})

    def with_defaults(self) -> dict[str, Any]:
        """Every argument of the function, by name."""
        parameters = inspect.signature(self.function).parameters
        defaults = {name: parameter.default for name, parameter in parameters.items()}
        return {**defaults, **self.arguments}

    def __repr__(self) -> str:
        parameters, shown = inspect.signature(self.function).parameters, []
        for name, value in self.arguments.items():
            if not (value is None or np.isscalar(value)):
                shown.append(f"{name}=<{type(value).__name__}>")
            elif value != parameters[name].default:
                shown.append(f"{name}={reprlib.repr(value)}")
        return f"{self.function.__name__}({', '.join(shown)})"


def _snapshot(value: Any) -> Any:
    return value if isinstance(value, Result) or callable(value) else copy.deepcopy(value)


class Result(Mapping[str, Any]):
    """What a function of `smacofpy.cran` returns: R's list of named fields.

    Get a field as ``fit.conf_row``, ``fit["conf_row"]`` or ``fit["conf.row"]``. ``list(fit)`` gives
    the names, and the function's own help says what each holds. ``fit.call.again(ndim=3)`` repeats
    the call with some arguments changed, as R's ``update`` does.

    See Also
    --------
    smacofpy.cran.plot : Draw a result.
    smacofpy.cran.summary : Print a fit's map and its stress per point.

    Examples
    --------
    >>> import smacofpy
    >>> from smacofpy import cran
    >>> fit = cran.mds(smacofpy.datasets.load("gruijter").frame)
    >>> fit.conf.shape, fit["nobj"], fit.call.again(ndim=3).conf.shape
    ((9, 2), 9, (9, 3))
    """

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def __getitem__(self, name: str) -> Any:
        return vars(self)[str(name).replace(".", "_")]

    def __iter__(self) -> Iterator[str]:
        return (name for name in vars(self) if not name.startswith("_"))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this result has no {name!r}: it holds {', '.join(self)}")

    __eq__, __hash__ = object.__eq__, object.__hash__

    def __repr__(self) -> str:
        call = [f"Call: {self.call!r}", ""] if self.get("call") else []
        return "\n".join([*call, *self._lines()])

    def _lines(self) -> list[str]:
        return [f"${name}\n{value}\n" for name, value in self.items() if name != "call"]

    def summary(self) -> None:
        """Print this result. Fits print their map and their stress per point instead.

        See Also
        --------
        smacofpy.cran.summary : The same as a function.

        Examples
        --------
        >>> from smacofpy import cran
        >>> cran.Procrustes([[0, 0], [3, 0], [3, 4]], [[0, 0], [0, 6], [-7, 6]]).summary()
        Call: Procrustes(X=<list>, Y=<list>)
        <BLANKLINE>
        Congruence coefficient: 0.999
        ...
        """
        print(self)

    def advice_for(self, function: str) -> str:
        """What to do in place of passing this result to a function of smacofpy's top level."""
        call = self.get("call")
        if function and call and (model := _MODELS.get(call.function.__name__)):
            refit = f"fit the data with smacofpy.{model}, and pass that fit to {function}"
            tool, takes = _TOOLS.get(function, ("", ()))
            return f"call smacofpy.cran.{tool}, or {refit}" if model in takes else refit
        if tables := [f"fit.{name}" for name in _TABLES if name in self]:
            return f"pass one of its tables, such as {' or '.join(tables)}"
        return f"pass one of its fields, which are {', '.join(self)}"

    def plot(self, *arguments: Any, **options: Any) -> Any:
        """Draw R's plot of this result.

        Parameters
        ----------
        *arguments : tuple
            The plot's own arguments, in R's order. For a fit the first is ``plot_type``.
        **options : dict
            The plot's arguments by name, ``ax``, and R's graphical parameters.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on, or an array of them for a plot of several panels.

        See Also
        --------
        smacofpy.cran.plot : The same as a function, with more about the options.

        Examples
        --------
        >>> import smacofpy
        >>> from smacofpy import cran
        >>> fit = cran.mds(smacofpy.datasets.load("gruijter").frame)
        >>> ax = fit.plot("stressplot")
        """
        from ..plots.canvas import draw_plot, plot_of

        return draw_plot(plot_of.dispatch(type(self)), (self, *arguments), options)


def require_result(value: Any, kinds: Any, tool: str, wanted: str) -> None:
    if not isinstance(value, kinds):
        raise SmacofError(f"{tool} needs {wanted}, and the object is a {type(value).__name__}")


def configuration(points: Floats, labels: pd.Index) -> pd.DataFrame:
    """One row an object, with the columns D1, D2, ..."""
    return pd.DataFrame(points, labels, dimension_names(points.shape[1]), copy=True)


def print_table(title: str, table: pd.DataFrame | pd.Series, decimals: int) -> None:
    """One block of a ``summary``."""
    print(f"\n{title}:\n{table.to_string(float_format=f'{{:z.{decimals}f}}'.format)}")

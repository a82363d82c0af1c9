"""A user's own call, through the port and through R."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from ..errors import SmacofError
from . import paper_calls
from .catalogue import cases
from .comparison import TOLERANCES, Comparison, compare_fields
from .embedded_r.session import RError, RUnavailable

# Pickles of the first release look for the two errors in this module.
__all__ = ["RError", "RUnavailable", "compare", "ported"]

_TOLERANCE_OF = {"second_partials_numerical": "differences", "twoPoints": "cross product"}


def compare(name: str, /, *args: Any, **kwargs: Any) -> Comparison:
    """Run one call through the port and through the paper's R listing, and compare each field.

    It needs R, rpy2 and the listings in ``SMACOFPY_R_SOURCES``, and raises `RUnavailable` if one
    is missing. Signs, and whatever else R leaves undetermined, are allowed for.

    Parameters
    ----------
    name : str
        A function of the port, such as "asmacof" or "inverse.torgerson".
    *args : tuple
        Its arguments, in any form that the port takes.
    **kwargs : dict
        Its arguments by name.

    Returns
    -------
    Comparison
        It prints as a table. ``ours`` and ``theirs`` hold both results.

    See Also
    --------
    assert_matches_r : Check your own function against recorded answers, without R.

    Examples
    --------
    >>> from smacofpy import testing
    >>> delta = [[0, 3, 4], [3, 0, 6], [4, 6, 0]]
    >>> try:
    ...     assert testing.compare("asmacof", delta, 0.5, p=1).agrees
    ... except testing.RUnavailable:
    ...     pass
    """
    paper, function = ported(name)
    signature = inspect.signature(paper_calls.port_function(paper, function))
    try:
        given = dict(signature.bind(*args, **kwargs).arguments)
    except TypeError as error:
        takes = ", ".join(signature.parameters)
        raise SmacofError(f"{function}: {error}. It takes {takes}") from None
    given = {key: value for key, value in given.items() if value is not None and key != "ax"}
    # The port goes first, because it refuses bad input in clearer words than R.
    ours = paper_calls.in_python(paper, function, given)
    arguments = {key: _as_r_takes(paper, function, key, value) for key, value in given.items()}
    if function in ("inverseMDS", "twoPoints"):
        arguments.pop("verbose", None)
        arguments.setdefault("draws", _draws(function, arguments))
        ours = paper_calls.in_python(paper, function, arguments)
    theirs = paper_calls.in_r(paper, function, arguments)
    if not (ours["printed"] or theirs["printed"]):
        del ours["printed"], theirs["printed"]
    tolerance = "late stop" if "itel" in theirs else _TOLERANCE_OF.get(function, "default")
    view = "eigenspaces" if "vectors" in theirs else None
    ndim = arguments.get("p", 1)
    rules = paper_calls.rules(paper, function, ndim, TOLERANCES[tolerance], view, strict=False)
    return compare_fields(f"{paper}.{function}", ours, theirs, rules)


def ported(name: str) -> tuple[str, str]:
    """The paper and the function that a name stands for."""
    case = cases(name)[0]
    if name not in (case.function, f"{case.group}.{case.function}"):
        raise SmacofError(f"{name!r} is not a function: name one, such as {case.function!r}")
    if case.family != "port":
        raise SmacofError(
            f"{name!r} has no listing to run in R: name a function of the port, such as 'asmacof'"
        )
    return case.group, case.function


def _as_r_takes(paper: str, function: str, name: str, value: Any) -> Any:
    """The port takes tables, nested lists and more, where a listing takes just one form."""
    if isinstance(value, str | int | float | np.generic) or function == "repList":
        return value
    if function == "mprint" and hasattr(value, "axes"):
        return value
    by_subject = paper == "individual" and function.endswith(("SCAL", "NODIFF", "DerivativesX"))
    if (
        (by_subject and name in ("w", "delta", "b"))
        or function == "direct_sum"
        or (function, name) == ("twoPoints", "draws")
    ):
        members = getattr(value, "frames", value)
        members = members.values() if isinstance(members, Mapping) else members
        return [np.asarray(member, dtype=float) for member in members]
    array = np.asarray(value, dtype=float)
    if hasattr(value, "frames") and (function == "ismacof" or name == "pattern"):
        return np.dstack(list(array)) if array.ndim == 3 else array[:, :, None]
    if paper == "regions" and name in ("w", "delta", "d") and array.ndim == 2:
        return squareform(array.T, checks=False)
    is_matrix = name in ("x", "y", "xold", "base") and paper != "regions"
    if is_matrix and array.ndim == 1 and function not in ("fill_symmetric", "mprint"):
        return array[:, None]
    return array


def _draws(function: str, arguments: Mapping[str, Any]) -> Any:
    """R would draw its own, and both sides need the same."""
    random = np.random.default_rng(0)
    shapes = (arguments[name].shape for name in ("x", "y") if name in arguments)
    draws = [random.standard_normal((n, n - p - 1)) for n, p in shapes]
    return draws if function == "twoPoints" else draws[0]

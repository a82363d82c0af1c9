"""Calling a paper's function in the port or in R, and what may differ between the two results."""

import contextlib
import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import port
from .comparison import Rules, Tolerance
from .embedded_r import session
from .views import Outcome, Signs

_DRAWING = {"smacofEllipseRC", "smacofEllipsesX", "smacofEllipsesTDiag"}

_X = {"x": [-1]}
_SIGNS: dict[str, Signs] = {
    **{f"anarchic.{fit}": _X for fit in ("asmacof", "bsmacof", "psmacof", "ismacof", "zsmacof")},
    **dict.fromkeys(["individual.smacofINDSCAL", "individual.smacofNODIFF"], _X),
    **dict.fromkeys(["regions.smacofRCU", "power.smacofPO"], _X),
    "individual.smacofIDIOSCAL": _X | {"b": [-2, -1]},
    "regions.smacofEllipseRC": _X | {"hessian": [-2, -1]},
    "regions.jacobi": {"vectors": [-1]},
    "inverse.torgerson": {"vectors": [-1]},
    "anarchic.ssmacof": _X | {"z": [-1]},
    "anarchic.torgerson": {"value": [-1]},
}
# These take their signs from LAPACK, where rounding can flip them.
_ARBITRARY_SIGNS = {"regions.jacobi", "inverse.torgerson", "power.smacofPO"}

_VIEWS = {"twoPoints": "null_space", "inversePlus": "generator_order"}
# The port follows R's choices here, and another implementation need not.
_LENIENT_VIEWS = {"inverseMDS": "affine_hull", "twoPoints": "span"}
_LENIENT_VIEWS |= dict.fromkeys(_DRAWING, "ellipses")


def rules(
    paper: str, function: str, ndim: int, tolerance: Tolerance, view: str | None, strict: bool
) -> Rules:
    """What any right implementation meets or, if ``strict``, what the port must meet.

    The strict rules allow only for what R itself leaves undetermined.
    """
    name = f"{paper}.{function}"
    signs = _SIGNS.get(name, {}) if name in _ARBITRARY_SIGNS or not strict else {}
    views = _VIEWS if strict else _VIEWS | _LENIENT_VIEWS
    return Rules(tolerance, signs, view or views.get(function), ndim)


def port_function(paper: str, function: str) -> Any:
    return getattr(getattr(port, paper), function)


def in_python(paper: str, function: str, arguments: Mapping[str, Any]) -> Outcome:
    """What the port returns, prints and draws."""
    arguments = dict(arguments)
    if function == "inverseMDS":
        arguments["verbose"] = True
    if function in _DRAWING:
        from matplotlib.figure import Figure

        arguments["ax"] = Figure().subplots()
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        value = port_function(paper, function)(**arguments)
    outcome = _flatten(value) | {"printed": printed.getvalue()}
    if ax := arguments.get("ax"):
        outcome["lines"] = outcome.pop("outlines" if "outlines" in outcome else "value")
        outcome["points"] = np.array(ax.collections[0].get_offsets())
        outcome["labels"] = f"{ax.get_xlabel()}|{ax.get_ylabel()}"
    return outcome


def in_r(
    paper: str, function: str, arguments: Mapping[str, Any], without: tuple[str, ...] = ()
) -> Outcome:
    """What the listing returns, prints and draws. ``without`` names patches to leave out."""
    arguments = dict(arguments)
    draws = arguments.pop("draws", None)
    if draws is not None:
        parts = draws if function == "twoPoints" else [draws]
        draws = np.concatenate([np.ravel(part, "F") for part in parts])
    result = session.run(paper, function, (), arguments, draws, without)
    # mprint's value is what it prints, and the port's twoPoints keeps its counters to itself.
    outcome = {} if function == "mprint" else _flatten(result["value"])
    outcome["printed"] = "" if function == "twoPoints" else result["printed"]
    return outcome | _flatten(result["drawn"])


def _flatten(value: Any) -> Outcome:
    if value is None:
        return {}
    members = value if isinstance(value, Mapping) else {"value": value}
    return {
        name: members[name] if isinstance(members[name], str) else np.array(members[name], float)
        for name in members
    }

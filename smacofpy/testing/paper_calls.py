"""One call to a paper's function, made to the port or to R, and what may differ between them."""

import contextlib
import io
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .. import port
from .comparison import Rules, Tolerance
from .views import Outcome, Signs

_DRAWING = {"smacofEllipseRC", "smacofEllipsesX", "smacofEllipsesTDiag"}

_X = {"x": [-1]}
_SIGNS: dict[str, Signs] = {
    "individual.smacofIDIOSCAL": _X | {"b": [-2, -1]},
    "individual.smacofINDSCAL": _X,
    "individual.smacofNODIFF": _X,
    "regions.smacofEllipseRC": _X | {"hessian": [-2, -1]},
    "regions.smacofRCU": _X,
    "regions.jacobi": {"vectors": [-1]},
    "inverse.torgerson": {"vectors": [-1]},
    "anarchic.asmacof": _X,
    "anarchic.bsmacof": _X,
    "anarchic.psmacof": _X,
    "anarchic.ismacof": _X,
    "anarchic.ssmacof": _X | {"z": [-1]},
    "anarchic.zsmacof": _X,
    "anarchic.torgerson": {"value": [-1]},
    "power.smacofPO": _X,
}
# These take their signs from LAPACK, where rounding can flip them.
_UNSIGNED = {"regions.jacobi", "inverse.torgerson", "power.smacofPO"}

_VIEWS = {"twoPoints": "null_space", "inversePlus": "generator_order"}
# The port follows R's choices here, and another implementation need not.
_LENIENT_VIEWS = {"inverseMDS": "affine_hull", "twoPoints": "span"}
_LENIENT_VIEWS |= dict.fromkeys(_DRAWING, "ellipses")


def rules(
    paper: str, function: str, arguments: Mapping[str, Any], tolerance: Tolerance, view: str | None
) -> Rules:
    """What any right implementation meets."""
    view = view or (_VIEWS | _LENIENT_VIEWS).get(function)
    return Rules(tolerance, _SIGNS.get(f"{paper}.{function}", {}), view, arguments.get("p", 1))


def strict_rules(
    paper: str, function: str, arguments: Mapping[str, Any], tolerance: Tolerance, view: str | None
) -> Rules:
    """What the port meets: it allows only for what R itself leaves undetermined."""
    lenient = rules(paper, function, arguments, tolerance, view)
    signs = lenient.signs if f"{paper}.{function}" in _UNSIGNED else {}
    return replace(lenient, signs=signs, view=view or _VIEWS.get(function))


def in_python(paper: str, function: str, arguments: Mapping[str, Any]) -> Outcome:
    """What the port returns, prints and draws."""
    arguments = dict(arguments)
    if function == "inverseMDS":
        arguments["verbose"] = True
    if function in _DRAWING:
        from matplotlib.figure import Figure

        arguments["ax"] = Figure().subplots()
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        value = getattr(getattr(port, paper), function)(**arguments)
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
    from rref import session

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

"""The calls that put a user's table through the port and through R."""

import inspect
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import port
from ..arrays import Floats
from ..errors import SmacofError
from .case import silenced
from .checking import Finding, attempt
from .comparison import Comparison
from .live import compare, ported
from .paper_calls import port_function

_FOR_SYMMETRIC = ["anarchic.torgerson", "asmacof", "bsmacof", "smacofPO", "smacofEllipseRC"]
_FOR_ASYMMETRIC = ["asmacof", "bsmacof", "ssmacof", "zsmacof"]
_FOR_SUBJECTS = ["ismacof", "smacofIDIOSCAL", "smacofINDSCAL", "smacofNODIFF"]


def check_table(table: Any, names: Sequence[str], options: Mapping[str, Any]) -> Iterator[Finding]:
    """Compare the named functions on a table, or else the fits that suit its shape.

    Each function gets those of the ``options`` that it takes.
    """
    values = np.array(table, dtype=float)
    is_square = values.shape[-2] == values.shape[-1]
    if is_square:  # Triangles and R's dist objects have no diagonal.
        values[np.isnan(values) & np.eye(values.shape[-1], dtype=bool)] = 0
    elif not names:
        raise SmacofError(
            f"the table is {' x '.join(map(str, values.shape))}, and the port's fits take square "
            "tables of dissimilarities. For a configuration, name a function, as in "
            "--only inverseMDS"
        )
    signatures = {
        pair: inspect.signature(port_function(*pair)).parameters
        for pair in map(ported, names or _suited_to(values))
    }
    known = {name: None for parameters in signatures.values() for name in parameters}
    if unknown := [name for name in options if name not in known]:
        raise SmacofError(f"there is no argument {unknown[0]!r}: choose from {', '.join(known)}")
    runs = {
        f"{paper}.{function}": partial(_compare, paper, function, parameters, values, options)
        for (paper, function), parameters in signatures.items()
    }
    return (attempt(name, run, is_valid=False) for name, run in runs.items())


def _suited_to(values: Floats) -> list[str]:
    if values.ndim == 3:
        return _FOR_SUBJECTS
    is_symmetric = np.allclose(values, values.T, rtol=1e-10, atol=0, equal_nan=True)
    return _FOR_SYMMETRIC if is_symmetric else _FOR_ASYMMETRIC


def _compare(
    paper: str,
    function: str,
    parameters: Mapping[str, inspect.Parameter],
    values: Floats,
    options: Mapping[str, Any],
) -> Comparison:
    """The table is ``delta``, or else the first argument. What has no default gets a usual one."""
    target = "delta" if "delta" in parameters else next(iter(parameters))
    tables = values if values.ndim == 3 else values[None]
    p = options.get("p", 2)
    usual: dict[str, Any] = {"f": 0, "p": p, "s": 1, "t": 2, "eps": 0.01}
    usual["w"] = 1 - np.eye(values.shape[-1])
    data: Any = np.dstack(list(tables)) if function == "ismacof" else values
    if paper == "individual" and "itmax" in parameters:
        data = list(tables)
        if "x" not in options and np.isfinite(tables).all():
            with silenced():
                usual["x"] = port.anarchic.torgerson(tables.mean(axis=0), p)
        usual["w"] = [usual["w"]] * len(tables)
        usual["b"] = [np.eye(np.shape(options.get("x", np.eye(p)))[-1])] * len(tables)
    required = [name for name, each in parameters.items() if each.default is each.empty]
    arguments = {name: usual[name] for name in required if name in usual}
    own = {name: value for name, value in options.items() if name in parameters}
    return compare(f"{paper}.{function}", **arguments | {target: data} | own)

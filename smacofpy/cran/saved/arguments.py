"""The arguments of a fit that R saved: from its call where they are written out, or its fields."""

import inspect
import keyword
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...errors import SmacofError
from ..models.constrained import Constrained
from ..models.external import pattern
from ..models.three_way import ThreeWay
from ..models.unfolding import Rectangular
from .calls import Unevaluated

_WITHOUT_EFFECT = ("verbose", "modulus", "parallelize")
_TIES = {"ordinalp": "primary", "ordinals": "secondary", "ordinalt": "tertiary"}


def keyword_for(name: str) -> str:
    """R's name of an argument, as it is spelt here."""
    return name.replace(".", "_") + "_" * keyword.iskeyword(name)


def recover_arguments(
    function: Callable[..., Any],
    fit: Any,
    written: Mapping[str, Any] | None,
    given: Mapping[str, Any],
) -> tuple[dict[str, Any], dict[str, str]]:
    """The arguments, and why each other one that matters is unknown. ``given`` ones come first."""
    names = inspect.signature(function).parameters
    if unknown := [name for name in given if name not in names]:
        raise SmacofError(
            f"{function.__name__} has no argument {unknown[0]!r}: it takes {', '.join(names)}"
        )
    if written is None:
        written = dict.fromkeys(names, Unevaluated(""))
    call = {keyword_for(name): value for name, value in written.items()}
    code = {name: value.text for name, value in call.items() if isinstance(value, Unevaluated)}
    literals = {name: value for name, value in call.items() if name not in code}
    tables, held = _from_fields(fit)
    held = {name: value for name, value in held.items() if name in code}
    arguments = {
        name: value
        for name, value in {**literals, **held, **tables, **given}.items()
        if name in names and name not in _WITHOUT_EFFECT
    }
    lost = {
        name: f"the call has {text}" if text else "the fit has no call"
        for name, text in code.items()
        if name in names and name not in arguments and _affects_fit(name, arguments, fit)
    }
    return arguments, lost


def _affects_fit(name: str, arguments: Mapping[str, Any], fit: Any) -> bool:
    def may_be(argument: str, *choices: str) -> bool:
        value = str(arguments.get(argument, "ratio"))  # R lets a choice be cut short.
        return any(choice.startswith(value) for choice in choices)

    prefix = "constraint_" * name.startswith("constraint_")
    if prefix and fit.extvars is None:
        return False
    if name == "external":
        return not _has_unique_dimensions(fit)
    if name == f"{prefix}ties":
        return may_be(f"{prefix}type", "ordinal")
    if name.startswith(f"{prefix}spline_"):
        return may_be(f"{prefix}type", "spline", "mspline")
    return name not in (*_WITHOUT_EFFECT, "weightmat")


def _from_fields(fit: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The tables, which are always the fields'; and what stands in for a lost argument."""
    delta = fit.obsdiss if isinstance(fit, Rectangular) else fit.delta
    tables, held = {"delta": delta}, {"ndim": fit.ndim}
    # R's default weights would stay in place when permtest moves a missing pair.
    default = np.array_equal(np.asarray(fit.weightmat), ~np.isnan(np.asarray(delta)))
    tables["weightmat"] = None if default else fit.weightmat
    if isinstance(fit, Rectangular):
        return tables, held | _transformation(fit.trans) | {"conditionality": fit.conditionality}
    held["type"] = fit.type
    if fit.get("init") is not None:
        held["init"] = fit.init
    if isinstance(fit, ThreeWay):
        held["constraint"] = "indscal" if fit.constraint == "diagonal" else fit.constraint
    if isinstance(fit, Constrained):
        held |= _constraint(fit)
    return tables, held


def _transformation(trans: str, prefix: str = "") -> dict[str, Any]:
    if trans in _TIES:
        return {f"{prefix}type": "ordinal", f"{prefix}ties": _TIES[trans]}
    return {f"{prefix}type": "ratio" if trans == "none" else trans}


def _has_unique_dimensions(fit: Any) -> bool:
    return bool(fit.conf.shape[1] > fit.ndim)


def _constraint(fit: Any) -> dict[str, Any]:
    if _has_unique_dimensions(fit):
        return {"constraint": "unique"}
    if fit.extvars is None:
        return {"constraint": "unrestricted", **_circumplex(np.asarray(fit.get("external")))}
    c, first = np.atleast_2d(fit.C), fit.extvars[0]
    diagonal = len(c) > 1 and np.array_equal(c, np.diag(c.diagonal()))
    centred = np.column_stack([record.x for record in fit.extvars])
    return {
        "constraint": "diagonal" if diagonal else "unrestricted",
        # The field ``external`` is already transformed. These are only centred.
        "external": pd.DataFrame(centred, *fit.external.axes),
        "constraint_spline_degree": first.spline_degree,
        **_transformation(first.trans, "constraint_"),
    }


def _circumplex(z: Any) -> dict[str, Any]:
    """The one pattern that R can fit. Its first column shows the band."""
    if z.ndim == 2 and len(band := np.flatnonzero(z[:, 0])):
        external = ["circumplex", z.shape[1], int(band[0]), int(band[-1])]
        if np.array_equal(pattern(external, len(z)), z):
            return {"external": external}
    return {}

"""The names that people bring from other programs and fields, and what they are called here."""

import re
from typing import Any

from ..errors import SmacofError
from ..messages import Arg, Use


def _meaning(**groups: str) -> dict[str, str]:
    return {other: ours for ours, others in groups.items() for other in others.split()}


_NON_METRIC = "nmds nms nonmetric nonmetricmds kruskal isomds monomds metamds"
_TYPES = _meaning(
    ordinal=f"ordinal rank ranks monotone monotonic isotonic {_NON_METRIC}",
    interval="interval linear",
    mspline="mspline spline splines ispline",
)
_FUNCTIONS = _meaning(
    classical_mds="pcoa pco cmds cmdscale wcmdscale principalcoordinates classic classical "
    "classicalscaling torgerson",
    mds=f"smacof smacofsym metric metricmds {_NON_METRIC}",
    indscal="smacofinddiff individualdifferences threeway",
    unfolding="smacofrect prefscal idealpoint",
    vector_model="vmu mdpref",
    spherical_mds="smacofsphere sphere",
    constrained_mds="smacofconstraint",
    unidimensional_scaling="uniscale unidimensionalscaling",
    covariates="envfit",
    weighted_averages="wascores",
    standardize="decostand",
    bootstrap="bootmds",
    jackknife="jackmds",
    permutation_test="permtest",
)


def _key(name: Any) -> str:
    return re.sub(r"[\s._-]", "", name.lower()) if isinstance(name, str) else ""


def our_call(name: str) -> Use | None:
    """The function that does what others call ``name``, with the keywords that it then needs."""
    if (function := _FUNCTIONS.get(key := _key(name))) is None:
        return None
    return Use(function, type="ordinal") if key in _TYPES else Use(function)


def our_type(name: Any) -> Any:
    """The transformation that ``name`` stands for. A name that is unknown stays as it is."""
    key = _key(name)
    if key in ("metric", "absolute"):
        raise SmacofError(
            Arg("type"),
            f" is {name!r}, which here is ",
            Use(type="ratio"),
            ", or with an additive constant ",
            Use(type="interval"),
        )
    if _FUNCTIONS.get(key) == "classical_mds":
        said = f" is {name!r}, which is a model of its own and no transformation: use "
        raise SmacofError(Arg("type"), said, Use("classical_mds"))
    return _TYPES.get(key, name)

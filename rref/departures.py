"""The one table of the variables in which the port departs from a listing, with the reasons."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from smacofpy.arrays import Floats

# What a departure excuses.
#   R only, port only  the variable may exist in that language alone
#   merged             fewer statements set it here; its value is still compared
#   converted          the port's value, after ``view``, is R's
#   extended           R's value, after ``view``, is the port's
#   undetermined       rounding decides part of the value, which ``view`` removes from both values
Kind = Literal["R only", "port only", "merged", "converted", "extended", "undetermined"]


@dataclass(frozen=True)
class Departure:
    """One variable of one function, as "paper.function" or "paper.function/inner"."""

    function: str
    variable: str
    kind: Kind
    reason: str
    view: Callable[[Any], Any]


def _row(
    kind: Kind, reason: str, where: dict[str, str], view: Callable[[Any], Any] = lambda x: x
) -> list[Departure]:
    return [
        Departure(function, variable, kind, reason, view)
        for function, variables in where.items()
        for variable in variables.split()
    ]


def _row_products(x: Floats) -> Floats:
    return np.c_[x] @ np.c_[x].T


def _recomposed(eigen: dict[str, Floats]) -> dict[str, Floats]:
    values, vectors = eigen["values"], eigen["vectors"]
    return {"values": values, "vectors": vectors * values @ vectors.T}


DEPARTURES = [
    *_row(
        "converted",
        "An index counts from 0.",
        {
            "individual.smacofIDIOSCAL": "j k",
            "individual.smacofINDSCAL": "k",
            "individual.smacofDerivativesX": "i j k",
            "individual.smacofDerivativesTKDiag": "i j",
            "individual.smacofEllipsesX": "i ii",
            "individual.smacofEllipsesTDiag": "ii k",
            "regions.smacofEllipseRC": "i ii",
            "inverse.inverseMDS": "i j k",
            "inverse.second_partials_stress": "i j",
            "inverse.twoPoints": "iz",
            "inverse.checkMinima": "i",
            "inverse.checkStationary": "i",
            "inverse.direct_sum": "j",
            "inverse.repList": "i",
            "anarchic.psmacof": "j s",
            "anarchic.ismacof": "j s",
            "anarchic.zsmacof": "s",
            "anarchic.direct_sum": "j",
            "anarchic.repMatrix": "j",
        },
        lambda index: np.add(index, 1),
    ),
    *_row(
        "converted",
        "A loop over cells is one array expression, so an index holds all its values, from 0.",
        {"anarchic.slideDistance": "i j", "anarchic.zsmacof": "i j"},
        lambda indices: indices.flat[-1] + 1,
    ),
    *_row(
        "merged",
        "The loop over i that adds up bb is one matrix product.",
        {"anarchic.zsmacof": "bb i"},
    ),
    *_row(
        "R only",
        "The loop over cells is summed in closed form, in n^2 operations where R takes n^4.",
        {"anarchic.slideMatrix": "i j u unit", "anarchic.slideMatrix/unit": "i n"},
    ),
    *_row(
        "extended",
        "slanczos also counts its steps, which the listing does not read.",
        {"anarchic.torgerson": "z"},
        lambda z: {name: z[name] for name in z if name != "iter"},
    ),
    *_row(
        "port only",
        "An invariant is hoisted out of a loop.",
        {"anarchic.ssmacof": "vinv", "anarchic.zsmacof": "e h vinv"},
    ),
    *_row(
        "port only",
        "The port returns what R only draws.",
        {
            "individual.smacofEllipsesX": "outlines",
            "individual.smacofEllipsesTDiag": "outlines",
            "regions.smacofEllipseRC": "outlines",
        },
    ),
    *_row("port only", "An array has no labels of its own.", {"anarchic.mprint": "names"}),
    *_row(
        "port only",
        "By its own defect, the listing sets it only if it is true.",
        {"power.smacofPO": "fixed"},
    ),
    *_row(
        "undetermined",
        "Eigenvectors have no fixed signs, and a null space has no fixed basis.",
        {"power.smacofPO": "ee", "inverse.twoPoints": "ez"},
        _recomposed,
    ),
    *_row(
        "undetermined",
        "Its columns follow those eigenvectors.",
        {"power.smacofPO": "xe", "inverse.twoPoints": "ax ay fx fy"},
        _row_products,
    ),
    *_row(
        "undetermined",
        "Generators, one a column, come in any order.",
        {"inverse.inversePlus": "pr"},
        _row_products,
    ),
    *_row(
        "undetermined",
        "Generators, one a row, come in any order.",
        {"inverse.inversePlus": "vrep"},
        lambda vrep: _row_products(vrep.T),
    ),
]

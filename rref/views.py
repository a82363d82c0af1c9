"""Canonical forms of results that a listing determines only in part."""

import numpy as np

from smacofpy.arrays import Floats

from .case import Outcome


def column_signs(outcome: Outcome) -> Outcome:
    """Eigenvectors, and fits that start from them, have signs that rounding can flip."""
    name = "x" if "x" in outcome else "vectors"
    signs = np.where(_irregular(len(outcome[name])) @ outcome[name] < 0, -1, 1)
    return outcome | {name: outcome[name] * signs}


def distances_only(outcome: Outcome) -> Outcome:
    """A start with tied eigenvalues is determined up to rotation, and so is the fit."""
    return outcome | {"x": outcome["x"] @ outcome["x"].T}


def span(outcome: Outcome) -> Outcome:
    """The projector on the columns of a basis that is drawn at random."""
    base = outcome["value"]
    return outcome | {"value": base @ np.linalg.pinv(base), "columns": np.array(base.shape[1])}


def null_space(outcome: Outcome) -> Outcome:
    """twoPoints uses some orthonormal basis of a null space. Its products are the same for all."""
    both = np.vstack([outcome["fx"], outcome["fy"]])
    return {"fx and fy": both @ both.T, "shape": np.array(both.shape)}


def generator_order(outcome: Outcome) -> Outcome:
    """Vertices and rays come in any order."""
    vrep, pr = outcome["vrep"], outcome["pr"]
    order = np.argsort(vrep @ _irregular(vrep.shape[1]))
    return outcome | {"vrep": vrep[order], "pr": pr[:, order]}


def _irregular(n: int) -> Floats:
    """Coefficients that no symmetry of the data shares."""
    return np.sin(np.arange(1.0, n + 1) ** 2)

"""Canonical forms of results that R determines only in part.

Each function here is a view: it replaces such fields by a quantity that R does determine.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..arrays import Floats

# Arrays and texts, by name.
Outcome = dict[str, Any]

# For each field that changes with the sign of a dimension, the axes that run over dimensions.
# The first field decides the signs.
Signs = Mapping[str, Sequence[int]]


def with_signs_of(theirs: Outcome, ours: Outcome, signs: Signs, ndim: int) -> Outcome:
    """``ours``, reflected to lie nearest ``theirs``. A vector holds ``ndim`` stacked columns."""
    anchor = next(iter(signs), None)
    if anchor not in ours:
        return ours
    products = np.nan_to_num(ours[anchor], posinf=0, neginf=0) * theirs[anchor]
    columns = products if products.ndim == 2 else products.reshape(ndim, -1).T
    flips = np.where(np.nansum(columns, axis=0) < 0, -1, 1)
    reflected = dict(ours)
    for name in signs.keys() & ours.keys():
        for axis in signs[name]:
            moved = np.moveaxis(reflected[name], axis, -1)
            moved = moved * np.repeat(flips, moved.shape[-1] // len(flips))
            reflected[name] = np.moveaxis(moved, -1, axis)
    return reflected


def rotation(outcome: Outcome) -> Outcome:
    """A start with tied eigenvalues is determined up to rotation, and so is the fit."""
    return _replaced(outcome, ["x"], "inner products of x", lambda x: x @ x.T)


def affine_hull(outcome: Outcome) -> Outcome:
    """The basis is drawn at random, but the set of its affine combinations is not."""
    label = "affine hull of value"
    return _replaced(outcome, ["value"], label, lambda x: _projector(x, np.ones(x.shape[1])))


def null_space(outcome: Outcome) -> Outcome:
    """twoPoints uses some orthonormal basis of a null space. Its products are the same for all."""
    names = [name for name in ("fx", "fy") if name in outcome]
    label = f"inner products of {' and '.join(names)}"
    return _replaced(outcome, names, label, lambda *f: np.vstack(f) @ np.vstack(f).T)


def span(outcome: Outcome) -> Outcome:
    """With other draws, twoPoints gives another basis of the same space."""
    names = [name for name in ("fx", "fy") if name in outcome]
    return _replaced(outcome, names, f"span of {' and '.join(names)}", _projector)


def eigenspaces(outcome: Outcome) -> Outcome:
    """The vectors of tied eigenvalues are any orthonormal basis of their space."""

    def products(vectors: Floats) -> Floats:
        return np.array([vectors * outcome["values"] @ vectors.T, vectors.T @ vectors])

    return _replaced(outcome, ["vectors"], "eigenspaces of vectors", products)


def generator_order(outcome: Outcome) -> Outcome:
    """Vertices and rays come in any order."""
    rows = outcome["vrep"] if "vrep" in outcome else outcome.get("pr", np.empty((0, 0))).T
    # Irregular coefficients give distinct sort keys even to the rows of a symmetric polyhedron.
    order = np.argsort(rows @ np.sin(np.arange(1.0, rows.shape[1] + 1) ** 2))
    outcome = _replaced(outcome, ["vrep"], "vrep", lambda vrep: vrep[order])
    return _replaced(outcome, ["pr"], "pr", lambda pr: pr[:, order])


def ellipses(outcome: Outcome) -> Outcome:
    """The signs of eigenvectors decide where an outline starts, and which way it runs."""

    def moments(lines: Floats) -> Floats:
        points = lines[:, :-1]  # The last repeats the first.
        centres = points.mean(axis=1, keepdims=True)
        spread = np.linalg.eigh((points - centres).mT @ (points - centres) / points.shape[1])
        roots = spread.eigenvectors * np.sqrt(np.abs(spread.eigenvalues))[:, None]
        return np.concatenate([centres, roots @ spread.eigenvectors.mT], axis=1)

    return _replaced(outcome, ["lines"], "centres and axes of lines", moments)


VIEWS: dict[str, Callable[[Outcome], Outcome]] = {
    view.__name__: view
    for view in (rotation, affine_hull, null_space, span, eigenspaces, generator_order, ellipses)
}


def _projector(*rows: Floats) -> Floats:
    return np.vstack(rows) @ np.linalg.pinv(np.vstack(rows))


def _replaced(
    outcome: Outcome, names: Sequence[str], label: str, make: Callable[..., Any]
) -> Outcome:
    if not names or not set(names) <= outcome.keys():
        return outcome
    made = make(*(outcome[name] for name in names))
    return {name: value for name, value in outcome.items() if name not in names} | {label: made}

"""The directions in which a model's parameters can move without changing any distance."""

from itertools import combinations

import numpy as np

from ..arrays import Floats
from ..fitting.loss import LossForm

_RANK = 1e-9


def flat_directions(form: LossForm) -> Floats:
    """Columns that span them, in the order of `Derivatives.gradient`. They may be dependent."""
    return np.hstack([translations(form), _changes_of_axes(form), group_rotations(form)])


def translations(form: LossForm) -> Floats:
    n, ndim = form.points.shape
    return np.vstack([np.tile(np.eye(ndim), (n, 1)), np.zeros((form.free.size, ndim))])


def group_rotations(form: LossForm) -> Floats:
    """Each full T can be rotated alone."""
    turns = turns_by_group(form)
    groups, width, count = turns.shape
    by_group = np.einsum("gab,gh->gahb", turns, np.eye(groups)) if count else turns
    others = by_group.reshape(groups * width, groups * count)
    return np.vstack([np.zeros((form.points.size, groups * count)), others])


def turns_by_group(form: LossForm) -> Floats:
    """(groups, parameters, planes): T S for each elementary skew S, where T is a full matrix."""
    ndim = form.points.shape[1]
    planes = list(combinations(range(ndim), 2)) if len(form.entries) == ndim**2 else []
    turns = np.zeros((*form.free.shape, len(planes)))
    for number, (s, t) in enumerate(planes):
        skew = np.zeros((ndim, ndim))
        skew[s, t], skew[t, s] = 1, -1
        turns[:, :, number] = (form.transforms @ skew).reshape(len(turns), -1)
    return turns


def complement(directions: Floats) -> Floats:
    """An orthonormal basis of all that is orthogonal to these columns."""
    from scipy.linalg import null_space

    if not directions.size:
        return np.eye(len(directions))
    return null_space(_unit_columns(directions).T, _RANK)


def span(directions: Floats) -> Floats:
    """An orthonormal basis of these columns."""
    from scipy.linalg import orth

    return orth(_unit_columns(directions), _RANK)


def _unit_columns(directions: Floats) -> Floats:
    lengths = np.linalg.norm(directions, axis=0)
    return directions / np.where(lengths > 0, lengths, 1.0)


def _changes_of_axes(form: LossForm) -> Floats:
    """X moves by X A, for each A whose effect on every T T' the free cells of T can undo.

    That leaves the rotations in plain MDS, the axes' lengths in INDSCAL, and any A in IDIOSCAL.
    """
    ndim, transforms = form.points.shape[1], form.transforms
    metrics = transforms @ transforms.swapaxes(1, 2)
    units = np.eye(ndim**2).reshape(-1, ndim, ndim)
    effects = units[:, None] @ metrics
    effects = effects + effects.swapaxes(2, 3)
    rows, columns = np.array(form.entries, dtype=int).reshape(-1, 2).T
    effects[:, :, rows, columns] = 0.0
    vectors, values, _ = np.linalg.svd(effects.reshape(len(units), -1), full_matrices=False)
    changes = vectors[:, values <= _RANK * metrics.max()].T.reshape(-1, ndim, ndim)
    directions = np.zeros((len(form.estimated), len(changes)))
    for direction, change in zip(directions.T, changes, strict=True):
        direction[: form.points.size] = (form.points @ change).ravel()
        if form.others == "shift":
            direction[form.points.size :] = form.shift @ change
        elif form.others == "weight":
            direction[form.points.size :] = -(change @ transforms)[:, rows, columns].ravel()
    return directions

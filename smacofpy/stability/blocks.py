"""The curvature that one point, or one subject's weights, meets: a p x p block each."""

import numpy as np

from ..arrays import Floats
from ..fitting.loss import LossForm
from .derivatives import Derivatives
from .flat import complement, group_rotations, translations, turns_by_group
from .verdict import FLAT


def projected_point_blocks(derivatives: Derivatives) -> Floats:
    """H_xx - sum_k H_xk H_kk^+ H_kx, for the groups k of other parameters."""
    form, blocks = derivatives.form, derivatives.blocks.copy()
    if form.others is None:
        return blocks
    for k, (free, turns) in enumerate(zip(form.free, turns_by_group(form), strict=True)):
        root = np.sqrt(derivatives.other_scales[k])[:, None]
        basis = complement(np.hstack([turns * root, np.eye(len(free))[:, ~free]])) / root
        values, vectors = np.linalg.eigh(basis.T @ derivatives.other_blocks[k] @ basis)
        curved = values > FLAT
        loads = derivatives.mixed[:, :, k] @ (basis @ vectors[:, curved] / np.sqrt(values[curved]))
        blocks -= loads @ loads.swapaxes(1, 2)
    return blocks


def weight_blocks(derivatives: Derivatives) -> Floats:
    """Each row of T_k changes its length, which is the weight, and keeps its direction."""
    along = _along_rows(derivatives.form)
    return along @ derivatives.other_blocks @ along.swapaxes(1, 2)


def weight_scales(derivatives: Derivatives) -> Floats:
    return np.einsum("gsa,ga->gs", _along_rows(derivatives.form) ** 2, derivatives.other_scales)


def projected_weight_blocks(form: LossForm) -> Floats:
    """All else is minimised out, while the points X stay matched to the fitted X0.

    The block is then the inverse of the weights' part of the inverse Hessian.
    """
    derivatives = Derivatives(form, whole=True)
    root = np.sqrt(derivatives.all_scales)[:, None]
    flat = np.hstack([translations(form), group_rotations(form)]) * root
    zero_cells = np.arange(len(root))[:, None] == np.flatnonzero(~form.estimated)
    basis = complement(np.hstack([flat, zero_cells, _held_cells(form) / root])) / root
    values, vectors = np.linalg.eigh(basis.T @ derivatives.matrix() @ basis)
    # The floor keeps a direction without curvature, which must make the region unbounded.
    spread = basis[form.points.size :] @ vectors / np.sqrt(np.maximum(values, FLAT**2))
    loads = _along_rows(form) @ spread.reshape(*form.free.shape, -1)
    unit = np.sqrt(weight_scales(derivatives))
    loads *= unit[:, :, None]
    inverses = loads @ loads.swapaxes(1, 2)
    if form.zero_cells is not None:
        inverses += form.zero_cells[:, :, None] * np.eye(form.points.shape[1])
    return np.linalg.inv(inverses) * unit[:, :, None] * unit[:, None, :]


def _along_rows(form: LossForm) -> Floats:
    """(groups, p, parameters): the unit vector along each row of T."""
    transforms, ndim = form.transforms, form.points.shape[1]
    lengths = np.linalg.norm(transforms, axis=2, keepdims=True)
    units = np.where(lengths > 0, transforms / np.where(lengths > 0, lengths, 1.0), np.eye(ndim))
    rows, columns = np.array(form.entries).T
    return units[:, None, rows, columns] * (np.arange(ndim)[:, None] == rows)


def _held_cells(form: LossForm) -> Floats:
    """The gradients of the cells of X0' X that are held: one for each free cell of T."""
    cells = np.kron(form.points, np.eye(form.points.shape[1]))
    chosen = [s * form.points.shape[1] + t for s, t in form.entries]
    return np.vstack([cells[:, chosen], np.zeros((form.free.size, len(chosen)))])

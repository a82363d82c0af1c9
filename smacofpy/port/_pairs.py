"""Sums over pairs of points, which the listings write as element-wise loops."""

import numpy as np

from ..arrays import Floats
from ..errors import SmacofError


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """The quotient, and 0 where the denominator is 0: SMACOF's rule for coincident points."""
    return numerator / np.where(denominator == 0, np.inf, denominator)


def laplacian(h: Floats) -> Floats:
    """The listings' ``b <- -h; diag(b) <- -rowSums(b)``."""
    b = -h
    np.fill_diagonal(b, h.sum(axis=1))
    return b


def pair_sum(c: Floats) -> Floats:
    """The sum of c_ij A_ij over i < j, where A_ij = (e_i - e_j)(e_i - e_j)'."""
    upper = np.triu(c, 1)
    return laplacian(upper + upper.T)


def differences(x: Floats) -> Floats:
    """The n x n x p array of x_i - x_j."""
    return x[:, None, :] - x[None, :, :]


def outer_sum(c: Floats, x: Floats) -> Floats:
    """The sum of c_ij vec(A_ij x) vec(A_ij x)' over i < j."""
    columns = np.moveaxis(differences(x), 2, 0)
    return np.block([[pair_sum(c * a * b) for b in columns] for a in columns])


def require_apart(name: str, d: Floats, w_delta: Floats) -> None:
    """Refuse coincident points where they put a kink in stress."""
    kinks = np.argwhere(np.triu((d == 0) & (w_delta != 0), 1))
    if len(kinks):
        i, j = kinks[0] + 1
        raise SmacofError(
            f"points {i} and {j} of {name} (counting from 1) coincide although their "
            "dissimilarity is not 0, so stress has no derivatives there: move them apart"
        )


def stress_hessian(x: Floats, d: Floats, v: Floats, b: Floats, w_delta: Floats) -> Floats:
    """V - H(x), np x np: the second derivatives of half the stress over i < j."""
    require_apart("x", d, w_delta)
    return np.kron(np.eye(x.shape[1]), v - b) + outer_sum(ratio(w_delta, d**3), x)

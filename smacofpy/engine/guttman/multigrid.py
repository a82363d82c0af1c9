"""A stand-in for V+ whose time and memory follow the number of pairs, on any graph.

A factorisation of V fills in on random pairs, and its diagonal alone needs thousands of steps on
a neighbour graph. One cycle of aggregation multigrid does neither. It is a fixed symmetric map C
with the eigenvalues of C V in (0, 2), so X - C (V - B(X)) X lowers the same majorizing function
as the Guttman transform, and C can precondition the quasi-Newton steps.
"""

from typing import Any

import numpy as np

from ...arrays import Floats, Integers

# Up to here the inverse is exact, and the steps are those of the dense model.
EXACT_UP_TO = 300
# Each level is visited twice as often as the one above, so it must have under half its links.
_MOST_LINKS_KEPT = 0.25
# Both must stay under their limits, 1 and 2, for the eigenvalues to stay under 2.
_DAMPING = 0.8
# Moving whole groups is stiffer than bending smoothly, so the coarse correction falls short.
_STRETCH = 1.7


class Multigrid:
    """For the Laplacian V of ``links``: the weights of a connected graph, as symmetric CSR."""

    def __init__(self, links: Any) -> None:
        self._links, self._degrees = links, links.sum(axis=1)[:, None]
        self._exact: Floats | None = None
        if links.shape[0] <= EXACT_UP_TO:
            self._exact = _inverse(links.toarray())
            return
        self._shares = _DAMPING / self._degrees
        self._groups, coarse = np.arange(links.shape[0]), links
        while coarse.nnz > _MOST_LINKS_KEPT * links.nnz:
            groups = _strongest_groups(coarse)
            self._groups, coarse = groups[self._groups], _merged(coarse, groups)
        self._gather = _membership(self._groups).T
        self._coarse = Multigrid(coarse)

    def __matmul__(self, forces: Floats) -> Floats:
        """The columns of ``forces`` must sum to zero, and those of the result do."""
        moves = self._cycle(forces)
        return moves - np.einsum("ij->j", moves) / len(moves)

    def _cycle(self, forces: Floats) -> Floats:
        if self._exact is not None:
            return self._exact @ forces
        moves = self._shares * forces
        correction = self._coarse.two_cycles(self._gather @ self._residual(forces, moves))
        moves += (_STRETCH * correction).take(self._groups, axis=0)
        moves += self._shares * self._residual(forces, moves)
        return moves

    def two_cycles(self, forces: Floats) -> Floats:
        """One cycle can overshoot but two cannot, so their result can safely be stretched."""
        moves = self._cycle(forces)
        return (
            moves if self._exact is not None else moves + self._cycle(self._residual(forces, moves))
        )

    def _residual(self, forces: Floats, moves: Floats) -> Floats:
        residual = self._links @ moves
        residual += forces
        residual -= self._degrees * moves
        return residual


def _inverse(links: Floats) -> Floats:
    """A generalised inverse of V. Scaling by the degrees keeps lightly weighted objects in it."""
    if len(links) == 1:
        return np.zeros((1, 1))
    roots = np.sqrt(links.sum(axis=1))
    scale = np.outer(roots, roots)
    # The last term fills the null space, which forces that sum to zero never reach.
    scaled = np.eye(len(links)) - links / scale + scale / (roots @ roots)
    return np.linalg.pinv(scaled, 1e-13, hermitian=True) / scale


def _strongest_groups(links: Any) -> Integers:
    """Each object joins the one that holds it hardest, which at least halves their number."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    n, starts, counts = links.shape[0], links.indptr[:-1], np.diff(links.indptr)
    # Symmetric noise breaks ties, and keeps a trend in the weights from forming long chains.
    noise = np.random.default_rng(0).random(n, np.float32)
    strength = noise.take(links.indices)
    strength -= np.repeat(noise, counts)
    strength = (1 + np.abs(np.abs(strength) - 0.5)) * links.data
    # Without this discount, large groups would absorb all the others.
    strength /= np.sqrt(links.sum(axis=1)).take(links.indices)
    best = np.flatnonzero(strength == np.repeat(np.maximum.reduceat(strength, starts), counts))
    chosen = links.indices[best[np.searchsorted(best, starts)]]
    forest = csr_array((np.ones(n), chosen, np.arange(n + 1, dtype=chosen.dtype)), (n, n))
    return connected_components(forest, directed=False)[1]


def _membership(groups: Integers) -> Any:
    from scipy.sparse import csr_array

    rows = np.arange(len(groups) + 1, dtype=groups.dtype)
    return csr_array((np.ones(len(groups)), groups, rows))


def _merged(links: Any, groups: Integers) -> Any:
    """The links between the groups. Those within one drop out of the Laplacian."""
    from scipy.sparse import csr_array

    members = _membership(groups)
    into = (links.data, groups.take(links.indices), links.indptr)
    coarse = members.T.tocsr() @ csr_array(into, members.shape)
    rows = np.repeat(np.arange(coarse.shape[0], dtype=groups.dtype), np.diff(coarse.indptr))
    coarse.data[rows == coarse.indices] = 0
    coarse.eliminate_zeros()
    return coarse

"""Moving one configuration onto another."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers, read_only
from ..data.coerce import Labelled
from ..data.labels import dimension_names, is_numbering, listing, positions, require_unique
from ..docstrings import filled
from ..engine.procrustes import best_motion, misfit
from ..errors import SmacofError, warn
from ..fitting.fit import Fit, configuration

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Procrustes:
    """The result of `procrustes`: ``aligned = scale * other @ rotation + translation``.

    Attributes
    ----------
    rotation : ndarray of shape (ndim, ndim)
        The orthogonal matrix that turns the map. It may also mirror it.
    scale : float
        The factor by which the map was enlarged.
    translation : ndarray of shape (ndim,)
        The shift that follows.
    misfit : float
        How different the maps remain: sqrt(sum |target - aligned|^2 / sum |target - its mean|^2)
        over the shared objects. With scaling it lies in [0, 1], and its square is the disparity of
        SciPy's ``procrustes``.

    See Also
    --------
    procrustes : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> match = smacofpy.procrustes([[0, 0], [3, 0], [3, 4]], [[0, 0], [0, 6], [-8, 6]])
    >>> round(match.scale, 6), round(match.misfit, 6)
    (0.5, 0.0)
    """

    rotation: Floats
    scale: float
    translation: Floats
    misfit: float
    _target: pd.DataFrame
    _aligned: pd.DataFrame
    _distances: pd.Series

    @property
    def target(self) -> pd.DataFrame:
        """Every object of the target, unmoved."""
        return self._target.copy()

    @property
    def aligned(self) -> pd.DataFrame:
        """Every object of the other configuration, moved."""
        return self._aligned.copy()

    @property
    def distances(self) -> pd.Series:
        """How far apart each shared object's two places remain, in the target's order."""
        return self._distances.copy()

    @filled
    def plot(
        self,
        ax: Axes | None = None,
        dims: tuple[int, int] = (0, 1),
        labels: Any = None,
        **look: Any,
    ) -> Axes:
        """Draw both maps, with a line between each shared object's two places.

        Parameters
        ----------
        $ax $dims
        labels : bool, optional
            Whether to label the points, as in ``fit.plot``.
        $look

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on. ``ax.figure.savefig(path)`` saves the figure.

        See Also
        --------
        distances : The lengths of those lines.

        Examples
        --------
        >>> import smacofpy
        >>> match = smacofpy.procrustes([[0, 0], [3, 0], [3, 4]], [[0, 0], [0, 6], [-8, 6]])
        >>> ax = match.plot()
        """
        from ..plots.maps.overlay import draw_overlay

        return draw_overlay(self.target, self.aligned, ax, dims, labels, **look)

    def summary(self) -> str:
        """Describe the match, as ``print`` does.

        Returns
        -------
        str
            The text, in several lines.

        See Also
        --------
        distances : How far apart each object's two places remain.

        Examples
        --------
        >>> import smacofpy
        >>> match = smacofpy.procrustes([[0, 0], [3, 0], [3, 4]], [[0, 0], [0, 6], [-8, 6]])
        >>> match.summary().splitlines()[0]
        'procrustes: 3 objects moved, 3 shared'
        """
        distances = self._distances
        return (
            f"procrustes: {len(self._aligned):,} objects moved, {len(distances):,} shared\n"
            f"misfit {self.misfit:.6f}, scale {self.scale:.6g}; "
            f"furthest apart: {distances.idxmax()} ({distances.max():.4g})"
        )

    def __repr__(self) -> str:
        return self.summary()


@filled
def procrustes(target: Any, other: Any, *, scale: bool = True) -> Procrustes:
    """Turn, mirror, shift and scale one map to lie on another, so that they can be compared.

    It minimises sum |target_i - (s other_i R + t)|^2 over the rotation R, the scale s and the shift
    t, for the objects that both maps have. It then moves every object of ``other``. This is CRAN's
    ``Procrustes``.

    If ``other`` is a fit whose distances a rotation would change, as one of `minkowski_mds`, its
    axes are only mirrored and reordered. Pass its coordinates to rotate it all the same.

    Parameters
    ----------
    target, other : fit, DataFrame or array of shape (objects, ndim)
        The map that stays, and the map to move. Their objects are matched by label. They go by
        position if one side has no labels, or only numbers its rows and is as long as the other.
        The map with fewer dimensions gets columns of zeros.
    scale : bool
        False keeps the size of ``other``: s is 1.

    Returns
    -------
    Procrustes
        The moved map is its ``aligned``, and ``misfit`` says how different the two remain: 0 means
        the same shape.

    See Also
    --------
    jackknife : How the map changes when one object is left out.
    bootstrap : Confidence regions, from resampled data.

    References
    ----------
    $borg2005

    Examples
    --------
    >>> import pandas as pd
    >>> import smacofpy
    >>> target = pd.DataFrame([[0, 0], [3, 0], [3, 4]], list("ABC"))
    >>> other = pd.DataFrame([[-8, 6], [0, 6], [0, 0], [-8, 0]], list("CBAD"))
    >>> match = smacofpy.procrustes(target, other)
    >>> round(match.scale, 6), (match.aligned.loc["D"].round(6) + 0).tolist()
    (0.5, [0.0, 4.0])
    """
    if not isinstance(scale, bool | np.bool_):
        raise SmacofError(f"scale is {scale!r}: pass True to fit a factor, or False to keep sizes")
    fixed, moving = configuration(target, "target"), configuration(other, "other")
    in_target, in_other = _shared_rows(fixed, moving)
    ndim = max(fixed.values.shape[1], moving.values.shape[1])
    x, y = (np.pad(v, ((0, 0), (0, ndim - v.shape[1]))) for v in (fixed.values, moving.values))
    for name, points in (("target", x[in_target]), ("other", y[in_other])):
        if not np.ptp(points, axis=0).any():
            raise SmacofError(
                f"{name} has all {len(points)} shared objects at one point, so nothing fixes the "
                "rotation: the two must share at least two objects that lie apart"
            )
    if (spanned := _span(y[in_other])) < (needed := _span(y)):
        warn(
            f"the {len(in_other)} shared objects span only {spanned} of other's {needed} "
            "dimensions, so the rest could as well be mirrored: share more objects"
        )
    fixed_axes = isinstance(other, Fit) and other.inside.refitting.freedom == "axes"
    motion = best_motion(x[in_target], y[in_other], bool(scale), fixed_axes)
    moved = motion(y)
    gaps = np.linalg.norm(x[in_target] - moved[in_other], axis=1)
    target_labels, other_labels = _labels(fixed, moving, in_target, in_other)
    named = fixed.columns is not None and len(fixed.columns) == ndim
    own_columns = named and not is_numbering(fixed.column_labels)
    columns = fixed.columns if own_columns else dimension_names(ndim)
    return Procrustes(
        read_only(motion.rotation),
        motion.scale,
        read_only(motion.translation),
        misfit(x[in_target], moved[in_other]),
        pd.DataFrame(x, target_labels, columns),
        pd.DataFrame(moved, other_labels, columns),
        pd.Series(gaps, target_labels[in_target], name="distance"),
    )


def _shared_rows(target: Labelled, other: Labelled) -> tuple[Integers, Integers]:
    """Where the shared objects stand in each."""
    ours, theirs = target.row_labels, other.row_labels
    every = np.arange(len(ours))
    if ours.equals(theirs):
        return every, every
    labelled = target.rows is not None and other.rows is not None
    if labelled:
        require_unique(ours, "target")
        require_unique(theirs, "other")
    found = positions(theirs, ours) if labelled else None
    counts_rows = is_numbering(ours), is_numbering(theirs)
    # R counts rows from 1 and pandas from 0, so two such tables of one length go row by row.
    if found is not None and (found >= 0).any():
        if not (all(counts_rows) and len(ours) == len(theirs)):
            return every[found >= 0], found[found >= 0]
        if ours.dtype.kind == theirs.dtype.kind == "i" and not np.array_equal(found, every):
            warn(
                f"target is numbered from {ours[0]} and other from {theirs[0]}, so they were "
                "matched row by row. If the numbers name the objects, make them names: "
                ".rename(index='object {}'.format)"
            )
    elif not any(counts_rows):
        raise SmacofError(
            f"target ({listing(ours)}) and other ({listing(theirs)}) share no label: use the "
            "same labels on both sides, or pass a plain array to go by position"
        )
    if len(ours) != len(theirs):
        raise SmacofError(
            f"target has {len(ours)} objects and other has {len(theirs)}, and no labels say "
            "which are the same: pass two DataFrames with labels in their index"
        )
    return every, every


def _labels(
    target: Labelled, other: Labelled, in_target: Integers, in_other: Integers
) -> tuple[pd.Index, pd.Index]:
    """Labels under which a shared object is the same in both results."""
    ours, theirs = target.row_labels, other.row_labels
    if ours[in_target].equals(theirs[in_other]):
        return ours, theirs
    if len(in_target) == len(ours) == len(theirs) and (in_target == in_other).all():
        labels = theirs if is_numbering(ours) and other.rows is not None else ours
        return labels, labels
    renamed = np.array(theirs.to_flat_index(), dtype=object)
    renamed[in_other] = ours.to_flat_index()[in_target]
    return ours, pd.Index(list(renamed), name=theirs.name)


def _span(points: Floats) -> int:
    return int(np.linalg.matrix_rank(points - points.mean(axis=0), rtol=1e-7))

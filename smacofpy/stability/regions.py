"""Regions of near-equal stress around the points, or around the subjects' weights."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.arguments import chosen_dims, one_of
from ..data.labels import listing
from ..docstrings import filled
from ..errors import SmacofError
from ..fitting.fit import Fit, require_fit
from ..fitting.loss import LossForm
from ..fitting.showing import point_frame
from ..fitting.stretching import dimension_weights
from ..messages import Use
from ..models import models_with_plot
from . import blocks as curvature
from .derivatives import Derivatives
from .hessians import notes, require_size
from .minimum import local_minimum
from .verdict import FLAT

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OUTLINE_POINTS = 101


@dataclass(frozen=True, eq=False, repr=False)
class Ellipses:
    """The result of `ellipses`: n regions of near-equal stress, not confidence regions.

    With one dimension in ``dims`` they are intervals: an outline is then its two ends, and the
    other 2s below are 1s.

    Attributes
    ----------
    fit : Fit
        The fit at whose minimum they were taken: the given one, polished if need be.
    outlines : ndarray of shape (n, 101, 2)
        Closed curves, in the order of `centers`: the z with (z - c)' B (z - c) / 2 = `rise`.
    blocks : ndarray of shape (n, 2, 2)
        Each region's B: the second derivatives of raw stress.
    rise : float
        The rise of raw stress that an outline marks.
    moved : float
        How far polishing moved any point; 0 if the fit was used as given.
    eps : float
        The rise that was asked for.
    relative : bool
        Whether ``eps`` is a share of the raw stress.
    kind : {"conditional", "projected"}
        Whether the model's other parameters were held still, or could adapt.
    dims : tuple of int
        The dimensions of the regions, counting from 0.
    of : {"points", "weights"}
        What the regions surround.

    See Also
    --------
    ellipses : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
    >>> smacofpy.ellipses(fit).radii.head(2).round(2)
         major  minor
    434    0.1   0.09
    445    0.1   0.09
    """

    fit: Fit
    outlines: Floats
    blocks: Floats
    rise: float
    moved: float
    eps: float
    relative: bool
    kind: str
    dims: tuple[int, ...]
    of: str
    _positions: pd.DataFrame
    _notes: tuple[str, ...]

    @property
    def centers(self) -> pd.DataFrame:
        """The regions' centres: points as in ``fit.coordinates``, or weights."""
        return self._positions.iloc[:, list(self.dims)].copy()

    @property
    def radii(self) -> pd.DataFrame:
        """Each region's longest and shortest half axis."""
        lengths = np.sqrt(2 * self.rise / np.linalg.eigvalsh(self.blocks))
        return pd.DataFrame(lengths[:, [0, -1]], self._positions.index.copy(), ["major", "minor"])

    @filled
    def plot(
        self, ax: Axes | None = None, *, groups: Any = None, labels: Any = None, **look: Any
    ) -> Axes:
        """Draw the regions around their labelled centres.

        Parameters
        ----------
        $ax
        groups : Series, dict or sequence, optional
            The group of each centre, which sets its colour as in ``fit.plot``.
        labels : bool, optional
            Whether to label the points, as in ``fit.plot``.
        $look

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on. ``ax.figure.savefig(path)`` saves the figure.

        See Also
        --------
        radii : The regions' sizes, as numbers.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> ax = smacofpy.ellipses(fit).plot()
        """
        from ..plots.uncertainty.regions import draw_regions

        return draw_regions(self, ax, groups, labels, **look)

    def summary(self) -> str:
        """Describe the regions, as ``print`` does.

        Returns
        -------
        str
            The text, in several lines.

        See Also
        --------
        radii : The size of every region.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> smacofpy.ellipses(fit).summary().splitlines()[0]
        'conditional ellipses for 14 points in D1 and D2, at a local minimum'
        """
        major, names = self.radii["major"], " and ".join(self.centers.columns)
        what = "points" if self.of == "points" else "sets of weights"
        shape = "ellipses" if len(self.dims) == 2 else "intervals"
        share = f" ({100 * self.eps:.3g}%)" if self.relative else ""
        lines = [
            f"{self.kind} {shape} for {len(major):,} {what} in {names}, at a local minimum",
            f"an outline marks a rise of {self.rise:.4g}{share} in raw stress; "
            "it is not a confidence region",
            f"longest half axis from {major.min():.3g} ({major.idxmin()}) "
            f"to {major.max():.3g} ({major.idxmax()})",
        ]
        if self.moved:
            lines.append(
                f"the fit was polished, which moved no point by more than {self.moved:.2g}"
            )
        return "\n".join([*lines, *self._notes])

    def __repr__(self) -> str:
        return self.summary()


@filled
def ellipses(
    fit: Fit,
    eps: float = 0.05,
    relative: bool = True,
    kind: str = "conditional",
    dims: tuple[int, ...] = (0, 1),
    *,
    of: str = "points",
) -> Ellipses:
    """Find how far each point can move before the raw stress has risen by ``eps``.

    An outline holds the z with (z - c)' B (z - c) / 2 = eps, for a centre c and its block B of
    the Hessian of ``fit.raw_stress``: a rise of exactly eps, to second order. These are regions
    of near-equal stress, not confidence regions. In R they are the listings ``smacofEllipseRC``,
    ``smacofEllipsesX`` and ``smacofEllipsesTDiag``, of which the last two mark 2 eps.

    Ordinal, interval and spline fits are taken at their optimal disparities, which are held.
    A nested fit measures each dimension by the raw stress of its own stage, and a landmark fit
    has regions for its landmarks.

    Parameters
    ----------
    fit : Fit
        The fit to examine. If it stopped just short of its minimum, it is first iterated further
        (polished). One that has not converged, or is at a saddle, is refused.
    eps : float
        The rise of the raw stress that an outline marks.
    relative : bool
        If True, ``eps`` is a share of the raw stress, so that 0.05 means 5% more. If False, it is
        in the raw stress's own units.
    kind : {"conditional", "projected"}
        "conditional" holds everything else still while a point moves. "projected" lets the model's
        other parameters adapt: its weights, shift, constant, power or bounded disparities. That
        gives larger regions, if the model has any.
    dims : tuple of int
        Two dimensions, counting from 0, or one for intervals. The point's other coordinates are
        held still. A fit in one dimension gets intervals.
    of : {"points", "weights"}
        "weights" gives regions for the subjects', groups' or columns' weights: the lengths of the
        rows of T_k. Conditional regions hold the points and the directions of those rows, which
        identifies IDIOSCAL. Projected regions minimise out the points and the rest of every T_k,
        under the condition X0' X = X0' X0, for the fitted points X0 (its diagonal alone, where the
        T_k are diagonal).

    Returns
    -------
    Ellipses
        A region for each point. Its ``plot`` draws them, and ``radii`` gives their sizes.

    See Also
    --------
    bootstrap : Confidence regions, from resampled data.
    hessian : Check whether a fit is a local minimum.

    References
    ----------
    $regions_paper $individual_paper

    Examples
    --------
    >>> import smacofpy
    >>> regions = smacofpy.ellipses(smacofpy.mds(smacofpy.datasets.load("ekman")), eps=0.05)
    >>> regions.centers.shape, regions.outlines.shape, round(regions.rise, 4)
    ((14, 2), (14, 101, 2), 0.0528)
    """
    require_fit(fit, "ellipses")
    if isinstance(eps, bool) or not isinstance(eps, Real) or not 0 < float(eps) < math.inf:
        raise SmacofError(f"eps is {eps!r}, and must be a positive number, such as 0.05")
    if not isinstance(relative, bool | np.bool_):
        raise SmacofError(f"relative is {relative!r}, and must be True or False")
    projected = one_of(kind, "kind", ("conditional", "projected")) == "projected"
    weights = one_of(of, "of", ("points", "weights")) == "weights"
    dims, form = tuple(chosen_dims(dims, fit.ndim)), fit.inside.loss
    if weights:
        _require_weights(form, fit, dims, projected)
    found = local_minimum(fit, form, float(eps), relative, mixed=projected and not weights)
    derivatives = found.derivatives
    if projected and form.at_bounds is not None:
        derivatives = Derivatives(found.fit.inside.loss.with_free_disparities())
    at_minimum = derivatives.form
    if weights:
        centers, labels = dimension_weights(at_minimum.transforms), at_minimum.groups
        blocks, scales = curvature.weight_blocks(derivatives), curvature.weight_scales(derivatives)
        blocks = curvature.projected_weight_blocks(at_minimum) if projected else blocks
    else:
        centers, labels, scales = at_minimum.points, at_minimum.labels, derivatives.scales
        blocks = curvature.projected_point_blocks(derivatives) if projected else derivatives.blocks
    chosen = list(dims)
    blocks = blocks[:, chosen][:, :, chosen]
    outlines = centers[:, None, chosen] + _offsets(blocks, scales[:, chosen], found.rise, labels)
    return Ellipses(
        found.fit,
        read_only(outlines),
        read_only(blocks),
        found.rise,
        found.moved,
        float(eps),
        bool(relative),
        kind,
        dims,
        of,
        point_frame(centers, labels),
        notes(form, derivatives, projected),
    )


def _offsets(blocks: Floats, scales: Floats, rise: float, labels: pd.Index) -> Floats:
    """From each centre to its outline."""
    root = np.sqrt(scales)
    values, vectors = np.linalg.eigh(blocks / root[:, :, None] / root[:, None, :])
    endless = values[:, 0] <= FLAT
    if endless.any():
        raise SmacofError(
            f"no ellipse bounds {listing(labels[endless])}: stress has no curvature there in some "
            "direction. Too few pairs hold it, or the fit has a dimension to spare: add "
            "dissimilarities, lower ",
            Use(ndim=...),
            " or choose other dims",
        )
    # The symmetric root does not depend on the signs of the eigenvectors.
    stretch = vectors / np.sqrt(values)[:, None, :] @ vectors.swapaxes(1, 2)
    return math.sqrt(2 * rise) * unit_outline(root.shape[1]) @ stretch / root[:, None, :]


def unit_outline(ndim: int) -> Floats:
    """A closed circle of radius 1 or, in one dimension, its two ends."""
    angles = np.linspace(0, 2 * np.pi, _OUTLINE_POINTS) % (2 * np.pi)
    return np.c_[np.cos(angles), np.sin(angles)] if ndim == 2 else np.array([[-1.0], [1.0]])


def _require_weights(form: LossForm, fit: Fit, dims: tuple[int, ...], projected: bool) -> None:
    if form.others != "weight":
        raise SmacofError(
            f"of is 'weights', but this {fit.model} fit estimates none: pass of='points', or a fit "
            f"of {models_with_plot('subject_weights')}"
        )
    if form.zero_cells is not None and (fixed := form.zero_cells[:, list(dims)].any(axis=1)).any():
        raise SmacofError(
            f"dims is {dims}, but cweights keeps a weight of group {listing(form.groups[fixed])} "
            "at zero there: choose dims that every group uses, or one for intervals"
        )
    if projected:
        require_size(form, "kind='projected' with of='weights'", "pass kind='conditional'")

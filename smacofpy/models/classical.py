"""Classical scaling as a fit: principal coordinates, with their eigenvalues."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.arguments import one_of, whole_number
from ..data.feature_rows.features import given_or_measured
from ..data.labels import dimension_names
from ..data.pairs import require_memory
from ..docstrings import filled
from ..engine import starts
from ..engine.starts import eigenvalues
from ..engine.stress import dense
from ..errors import SmacofError
from ..fitting.fit import Fit
from ..fitting.placing import new_objects, new_weights
from ..fitting.registry import Flag, model
from ..fitting.search import check_ndim, direct_result
from ..fitting.showing import Named, Showing, point_frame
from ..messages import Use

CORRECTIONS = ("lingoes", "cailliez")
# A negative eigenvalue below this share of the largest is rounding in the data.
_NEGLIGIBLE = 1e-6


class ClassicalFit(Fit):
    """The result of `classical_mds`: principal coordinates, with their eigenvalues.

    Its disparities are the data, after the correction if there is one.

    See Also
    --------
    Fit : The members that every fit has.
    classical_mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> colours = smacofpy.datasets.load("ekman")
    >>> smacofpy.classical_mds(colours).explained.round(2).tolist()
    [0.45, 0.3]
    """

    _needs = ("constant",)
    _fields = ("explained", "constant")
    _plots = ("eigenvalues",)

    @property
    def niter(self) -> int:
        """The number of iterations, which is 0: classical scaling needs none."""
        return 0

    @property
    def eigenvalues(self) -> pd.Series:
        """All n eigenvalues, largest first. They are computed on first use, in n^3 steps."""
        return pd.Series(self._spectrum, dimension_names(self.nobj), name="eigenvalue", copy=True)

    @property
    def explained(self) -> pd.Series:
        """Each axis's share of the sum of all eigenvalues, negative ones included, as in vegan."""
        complete = self._complete
        shares = np.sum(self._points**2, axis=0) * self.nobj / (complete @ complete)
        return pd.Series(shares, dimension_names(self.ndim), name="explained")

    @property
    def constant(self) -> float:
        """The constant c of the correction. It is 0 if none was asked for, or none was needed."""
        return float(self._parameters["constant"])

    @filled
    def place(self, new_dissimilarities: Any, weightmat: Any = None) -> pd.DataFrame:
        """Project new objects onto the axes, by Gower's formula. The map stays as it is.

        With weights or missing values, that is a weighted regression of their inner products.

        Parameters
        ----------
        $new_dissimilarities $new_weightmat

        Returns
        -------
        DataFrame of shape (new, ndim)
            The new objects' positions, in the units of `coordinates`.

        See Also
        --------
        Fit.place : How other models place new objects.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.classical_mds([3, 5, 4, 4, 5, 3])  # a 3 by 4 rectangle
        >>> fit.place([2.5, 2.5, 2.5, 2.5]).abs().round(6)  # its centre
            D1   D2
        0  0.0  0.0
        """
        rows = new_objects(self._data, new_dissimilarities)
        weights = new_weights(rows, weightmat, self.ndim)
        means = dense.Symmetric(self._complete[None], squared=True).row_sums().ravel() / self.nobj
        products = (means - self._transform(np.nan_to_num(rows.values)) ** 2) / 2
        size = np.abs(self._points).max()
        design = np.c_[self._points, np.full(self.nobj, size)]
        inverse = np.linalg.pinv
        if (weights == 1).all():
            found = products @ inverse(design, rtol=1e-7).T
        else:
            pairs = zip(np.sqrt(weights), products, strict=True)
            found = np.array([inverse(design * r[:, None], rtol=1e-7) @ (r * y) for r, y in pairs])
        return point_frame(found[:, :-1], rows.row_labels)

    @property
    def _complete(self) -> Floats:
        return self._transform(starts.fill_missing(self._data.values), zero_too=True)

    @cached_property
    def _spectrum(self) -> Floats:
        require_memory(self.nobj, 6)
        return eigenvalues.eigenvalues(self._complete)

    @cached_property
    def _least_eigenvalue(self) -> float:
        return eigenvalues.least_eigenvalue(self._complete, rough=True)

    @cached_property
    def _disparities(self) -> Floats:
        return read_only(self._transform(self._data.values, zero_too=True))

    def _transform(self, delta: Floats, zero_too: bool = False) -> Floats:
        """A new object at no distance from a fitted one is that object, so its zero stays."""
        dhat = _corrected(delta, self._options["correction"], self.constant)
        return dhat if zero_too else np.where(delta == 0, 0.0, dhat)

    def _showing(self) -> Showing:
        axes = [f"Dimension {s} ({share:.1%})" for s, share in enumerate(self.explained, 1)]
        correction = self._options["correction"] or "ratio"
        return replace(super()._showing(), axis_names=axes, transformation_name=correction)

    def _tables(self) -> dict[str, Named]:
        return {"explained": ("dimension", self.explained)}

    def _outcome(self) -> str:
        return "without iterating"

    def _details(self) -> list[str]:
        shares = ", ".join(f"{share:.1%}" for share in self.explained)
        lines = [f"the axes explain {shares}" + f" ({self.explained.sum():.1%})" * (self.ndim > 1)]
        if correction := self._options["correction"]:
            lines.append(f"{correction.capitalize()} correction, with constant {self.constant:.6g}")
        elif (ratio := -self._least_eigenvalue / np.sum(self._points[:, 0] ** 2)) > _NEGLIGIBLE:
            lines.append(
                f"negative eigenvalues reach {100 * ratio:.2g}% of the largest: the data are not "
                "Euclidean, which flatters the shares. A Lingoes or Cailliez correction mends that"
            )
        if self._data.weights is not None:
            lines.append("each missing pair counts as the mean of the others")
        return lines

    def _refusal(self, task: str) -> str | None:
        if task in ("convergence", "ellipses", "hessian"):
            return f"classical scaling does not iterate to a minimum of stress: for {task}, fit mds"
        return None


def _corrected(delta: Floats, correction: str | None, constant: float) -> Floats:
    if not constant:
        return delta
    return np.sqrt(delta**2 + 2 * constant) if correction == "lingoes" else delta + constant


@model(
    ClassicalFit,
    Flag("correction", "NAME", "lingoes or cailliez, against negative eigenvalues."),
    names={"classical": {}, "torgerson": {}},
)
def classical_mds(
    delta: Any, ndim: int = 2, *, correction: str | None = None, metric: Any = None
) -> ClassicalFit:
    """Map objects by principal coordinates analysis (PCoA), which is classical scaling.

    The axes are the leading eigenvectors of -J delta^2 J / 2, where J centres the rows and columns.
    Nothing is iterated, and each axis has a share of variance that it explains. This is R's
    ``cmdscale``, vegan's ``wcmdscale`` and scikit-bio's ``pcoa``.

    Parameters
    ----------
    $delta
        Here a missing pair counts as the mean of the others.
    $ndim
        An axis whose eigenvalue is not positive is all zero.
    correction : {None, "lingoes", "cailliez"}
        Remove negative eigenvalues by making the data Euclidean first. "lingoes" uses sqrt(delta^2
        + 2c) and "cailliez" uses delta + c, each with the least c that will do.
    $metric

    Returns
    -------
    ClassicalFit
        The map, with its ``eigenvalues`` and the share that each axis has ``explained``.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    torgerson : The coordinates of classical scaling alone.

    References
    ----------
    $torgerson1952 $lingoes1971 $cailliez1983

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.classical_mds([3, 5, 4, 4, 5, 3])  # a 3 by 4 rectangle
    >>> fit.eigenvalues[:2].round(6).tolist(), fit.explained.round(2).tolist()
    ([16.0, 9.0], [0.64, 0.36])
    """
    ndim = whole_number(ndim, "ndim", 1)
    if correction is not None:
        one_of(correction, "correction", CORRECTIONS)
    data = given_or_measured(delta, metric)
    if data.weights is not None and np.ptp(data.weights[~np.isnan(data.values)]):
        raise SmacofError(
            "the data come with weights, which classical scaling cannot use: fit ", Use("mds")
        )
    check_ndim(ndim, data.n)
    complete = starts.fill_missing(data.values)
    constant = eigenvalues.least_constant(complete, correction) if correction else 0.0
    points = starts.classical(_corrected(complete, correction, constant), ndim)
    dhat = _corrected(data.values, correction, constant)
    options = {"ndim": ndim, "init": "torgerson", "correction": correction}
    if data.features is not None:
        options["metric"] = data.features.metric
    parameters = {"points": points, "constant": np.array(constant)}
    return direct_result(ClassicalFit, "classical_mds", data, dhat, parameters, options)

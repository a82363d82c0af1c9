"""The result of `constrained_mds`."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.coerce import Labelled
from ...engine.placement.anchors import Anchors, place_points
from ...engine.procrustes import Freedom
from ...engine.stress import dense
from ...fitting.placing import new_weights
from ...fitting.refitting import Refitting
from ...fitting.showing import Named, point_frame
from ...fitting.transformed import TransformedFit
from .unique import FIRST_UNIQUENESS


@dataclass(frozen=True, eq=False, repr=False)
class ConstrainedFit(TransformedFit):
    """The result of `constrained_mds`: a map, and how the constraint gives it.

    A member that the fit's constraint does not have is None. ``place`` is free of the constraint.
    Under "unique", it gives a new object a uniqueness of its own.

    See Also
    --------
    Fit : The members that every fit has.
    constrained_mds : The function that makes it.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> import smacofpy
    >>> sides = pd.DataFrame({"wide": [0, 1, 1, 0], "high": [0, 0, 1, 1]})
    >>> fit = smacofpy.constrained_mds([3, 5, 4, 4, 5, 3], sides)
    >>> np.allclose(fit.external @ fit.coefficients, fit.coordinates)
    True
    """

    _projection: Any = None
    _fields: ClassVar[tuple[str, ...]] = ("conf", "external", "coefficients", "uniqueness")
    _plots = ("variables",)

    @property
    def external(self) -> pd.DataFrame | None:
        """The variables as transformed, with missing entries estimated: mean 0 and variance 1."""
        return self._by_variable("variables")

    @property
    def given_external(self) -> pd.DataFrame | None:
        """The variables as they were given."""
        return self._by_variable("external")

    @property
    def coefficients(self) -> pd.DataFrame | None:
        """The matrix for which `coordinates` is ``external @ coefficients``."""
        values = self._parameters.get("coefficients")
        return None if values is None else point_frame(values, self._axes["variables"])

    @property
    def uniqueness(self) -> pd.Series | None:
        """The length of each object's own dimension. `confdist` includes it."""
        values = self._parameters.get("uniqueness")
        return (
            None if values is None else pd.Series(values, self.labels, name="uniqueness", copy=True)
        )

    def _by_variable(self, name: str) -> pd.DataFrame | None:
        if name not in self._parameters:
            return None
        return pd.DataFrame(self._parameters[name], self.labels, self._axes["variables"], copy=True)

    @property
    def _spaces(self) -> Floats:
        if "uniqueness" not in self._parameters:
            return super()._spaces
        return np.c_[self._points, np.diag(self._parameters["uniqueness"])][None]

    def _distances(self) -> Floats:
        return dense.distances(self._spaces)[0]

    def _place(self, rows: Labelled, weightmat: Any, anchors: Anchors) -> pd.DataFrame:
        free = super()._place(rows, weightmat, anchors)
        if (own := self._parameters.get("uniqueness")) is None:
            return free
        # The new object's own dimension is one more coordinate, which must not start at 0.
        guess = np.c_[free, np.full(len(free), FIRST_UNIQUENESS * self._data.unit)]
        anchors = Anchors(np.c_[self._points, 0 * own], None, own**2)
        dhat = self._transform(np.nan_to_num(rows.values))
        found = place_points(anchors, dhat, new_weights(rows, weightmat, self.ndim), [guess])
        return point_frame(found[:, :-1], rows.row_labels)

    def _details(self) -> list[str]:
        constraint = self._options["constraint"]
        if constraint == "unique":
            return ["a unique dimension for each object"]
        if constraint == "function":
            return ["a given projection"]
        types = ", ".join(dict.fromkeys(self._options["constraint_type"]))
        return [f"{constraint} in {len(self._axes['variables'])} external variables ({types})"]

    def _tables(self) -> dict[str, Named]:
        if self.uniqueness is not None:
            return {"uniqueness": ("label", self.uniqueness.to_frame())}
        if self.external is None:
            return {}
        tables = {"coefficients": ("variable", self.coefficients)}
        return tables | {"external": ("label", self.external)}

    def _refusal(self, task: str) -> str | None:
        constraint = self._options["constraint"]
        if task in ("ellipses", "hessian"):
            return f"a constraint ties the points, so {task} does not apply: use bootstrap"
        if task == "variables" and "variables" not in self._axes:
            return "this fit has no external variables"
        if task == "stress_by_dimension" and constraint != "unique":
            return "the constraint limits the number of dimensions: fit each ndim that it allows"
        if constraint != "function":
            return None
        if task == "jackknife":
            return "a projection is made for all the objects, so jackknife cannot leave one out"
        if task in ("bootstrap", "permutation_test") and self._projection is None:
            return f"a saved fit lacks its projection, which {task} needs: fit again with init=fit"
        return None

    def _refitting(self) -> Refitting:
        freedom: Freedom = "none" if self._options["constraint"] == "function" else "rotation"
        by_point = dict.fromkeys(("variables", "external", "uniqueness"), "points")
        return Refitting(self, freedom, rows_of=by_point)

    def _arguments(self) -> dict[str, Any]:
        constraint = self._projection or self._options["constraint"]
        return super()._arguments() | {"constraint": constraint, "external": self.given_external}

"""What the models of preference share. Their rows are respondents, who judge the columns."""

from dataclasses import asdict, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..data.coerce import Labelled, finite_rows, labelled
from ..data.dissimilarities import Dissimilarities
from ..data.labels import listing
from ..data.preferences.table import Coding
from ..engine.disparities.rowwise import above_least
from ..errors import DegenerateWarning, SmacofError, warn
from ..messages import Arg
from .fit import Fit
from .placing import new_objects
from .refitting import Refitting
from .registry import Flag
from .showing import point_frame

CODING_FLAGS = (
    Flag("preferred", "SIZE", "small (default) or large: which numbers mean a strong preference."),
    Flag("unranked", "FATE", "missing or last: what a partial ranking's blanks or zeros mean."),
)
DIRECTION = "{} numbers were read as preferred"
Result = TypeVar("Result", bound="PreferenceFit")


class PreferenceFit(Fit):
    """`coordinates` holds the rows' points and then the columns'.

    If the two sides share a label, theirs there become "row ..." and "column ...".
    """

    @property
    def row_coordinates(self) -> pd.DataFrame:
        """The point, or the vector, of each respondent."""
        return point_frame(self._points[: self._data.n], self._data.labels)

    @property
    def column_coordinates(self) -> pd.DataFrame:
        """The point of each item that the respondents judged."""
        return point_frame(self._points[self._data.n :], self._data.columns)

    @property
    def row_correlations(self) -> pd.Series:
        """Spearman's correlation of each row's data with the map: 1 if it gives that order."""
        used = self.weightmat > 0
        ranks = [pd.DataFrame(t).where(used).rank(axis=1) for t in (self.delta, self._distances())]
        one, other = (table.sub(table.mean(axis=1), axis=0) for table in ranks)
        sizes = np.sqrt((one**2).sum(axis=1) * (other**2).sum(axis=1))
        found = (one * other).sum(axis=1) / sizes.where(sizes > 0)
        return found.set_axis(self._data.labels).rename("correlation")

    @property
    def preferred(self) -> str:
        """Which numbers were read as a strong preference: "small" or "large".

        In `delta` it is always the small ones, since large ones are reversed first.
        """
        return self._options.get("preferred", "small")

    def _new_rows(self, source: Any) -> Labelled:
        """New respondents' values, read as the fitted ones were."""
        mirror = float(self._parameters.get("mirror", 0.0))
        coding = Coding(self._options.get("preferred"), self._options.get("unranked"), mirror)
        if self.preferred == "large" or coding.unranked:
            values, rows, columns = labelled(source, "new_dissimilarities")
            coded = coding.applied(np.atleast_2d(values).astype(float)).reshape(values.shape)
            kind = pd.Series if coded.ndim == 1 else pd.DataFrame
            source = coded if rows is None else kind(coded, *[rows, columns][: coded.ndim])
        return new_objects(self._data, source)

    def _arguments(self) -> dict[str, Any]:
        """The fit's own data are converted already."""
        return {k: v for k, v in super()._arguments().items() if k not in ("preferred", "unranked")}

    def _refitting(self) -> Refitting:
        return Refitting(self, respondents="rows")

    def _tables(self) -> dict[str, tuple[str, Any]]:
        return {"row_correlations": ("label", self.row_correlations)}

    def _details(self) -> list[str]:
        rows, columns = self.delta.shape
        correlation = self.row_correlations.mean()
        fate = {"missing": "; the unranked are missing", "last": "; the unranked are tied last"}
        return [
            f"{rows:,} rows and {columns:,} columns, mean rank correlation {correlation:.3f}",
            DIRECTION.format(self.preferred) + fate.get(self._options.get("unranked", ""), ""),
        ]


def with_coding(fit: Result, coding: Coding) -> Result:
    """The fit, with a record of what the caller said that the numbers mean."""
    said = {k: v for k, v in asdict(coding).items() if isinstance(v, str)}
    mirror = {"mirror": np.array(coding.mirror)} if coding.preferred == "large" else {}
    return replace(
        fit, _options={**fit._options, **said}, _parameters={**fit._parameters, **mirror}
    )


def check_preferences(data: Dissimilarities, by_row: bool) -> None:
    """Refuse data without any preference. Where only a row's own differences count, name those."""
    undecided = ~above_least(data.values, np.asarray(data.full_weights)).any(axis=1)
    if undecided.all():
        raise SmacofError("every row of ", Arg("delta"), " is constant: it holds no preference")
    if by_row:
        warn_of_undecided(data.labels[undecided])


def warn_of_undecided(labels: pd.Index) -> None:
    if len(labels):
        warn(
            f"the values of row {listing(labels)} are all equal, so the map's place for each says "
            "nothing",
            DegenerateWarning,
        )


def joined_start(init: Any, data: Dissimilarities) -> Any:
    """A pair of the rows' points and the columns' becomes one table. Other starts pass."""
    if isinstance(init, PreferenceFit) and not init.labels.equals(data.point_labels):
        init = init.row_coordinates, init.column_coordinates
    if not (isinstance(init, tuple | list) and len(init) == 2):
        return init
    sides = [
        finite_rows(init[k], f"init[{k}]").in_order_of(labels, f"init[{k}]")
        for k, labels in enumerate((data.labels, data.columns))
    ]
    if sides[0].shape[1] != sides[1].shape[1]:
        raise SmacofError("the two tables of ", Arg("init"), " differ in their number of columns")
    return np.vstack(sides)

"""The one validated, labelled type that every model works from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats, Integers, read_only
from ..errors import SmacofError
from ..messages import NAN, Arg, Either, Message, Use
from .labels import label_keys, list_groups
from .pairs import components, pair_at, to_square, two_sided_components

if TYPE_CHECKING:
    from .feature_rows.features import Features
    from .networks.network import Network

# Squares of the data are summed over many pairs, and must stay within double precision.
_LARGEST, _SMALLEST = 1e100, 1e-100
_DELTA, _WEIGHTS = Arg("delta"), Arg("weightmat")


@dataclass(frozen=True, eq=False)
class Dissimilarities:
    """Dissimilarities and weights, checked on construction. It owns and locks its arrays.

    ``values`` has one of three shapes, with N = n(n - 1)/2 and NaN where missing:

    - (N,): symmetric data;
    - (m, N): one row for each of ``subjects``;
    - (n, k): directed data, from ``labels`` to ``columns``. These are the same objects, with
      NaN on the diagonal, unless ``unfolding`` is set.

    ``weights`` has the same shape and is 0 where a value is missing. None means all ones.
    """

    labels: pd.Index
    values: Floats
    weights: Floats | None = None
    subjects: pd.Index | None = None
    columns: pd.Index | None = None
    unfolding: bool = False
    features: Features | None = None
    network: Network | None = None  # if the values are its shortest paths

    def __post_init__(self) -> None:
        if self.n < 3 and not (self.unfolding and self.n == 2):
            raise SmacofError(_DELTA, f" has {self.n} objects, and scaling needs at least 3")
        incomplete = self._check_values()
        if incomplete or self.weights is not None:
            object.__setattr__(self, "weights", read_only(self._checked_weights()))
            self._check_connected()
        self._check_not_zero()
        read_only(self.values)

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def directed(self) -> bool:
        return self.columns is not None

    @property
    def point_labels(self) -> pd.Index:
        """One label for each point of a map: in unfolding, the rows and then the columns."""
        if not self.unfolding or self.columns is None:
            return self.labels
        rows, columns = label_keys(self.labels), label_keys(self.columns)
        if set(rows).isdisjoint(columns):
            return self.labels.append(self.columns)
        return pd.Index([*(f"row {key}" for key in rows), *(f"column {key}" for key in columns)])

    @property
    def full_weights(self) -> Floats:
        return np.broadcast_to(1.0, self.values.shape) if self.weights is None else self.weights

    @property
    def filled(self) -> Floats:
        """The values, with 0 where they carry no weight."""
        if self.weights is None:
            return self.values
        return np.where(self.weights > 0, self.values, 0.0)

    @cached_property
    def mean_weight(self) -> float:
        return 1.0 if self.weights is None else float(self.weights.mean())

    @property
    def relative_weights(self) -> Floats | None:
        """Weights that average 1, with at least two axes; or None if they are all equal."""
        if self.weights is None or self.weights.min() == self.weights.max():
            return None
        return np.atleast_2d(self.weights / self.mean_weight)

    @cached_property
    def row_squares(self) -> Floats:
        """sum w delta^2 over the last axis."""
        values = self.filled
        if self.weights is None:
            return np.einsum("...k,...k->...", values, values)
        return np.einsum("...k,...k,...k->...", self.weights, values, values)

    @cached_property
    def unit(self) -> float:
        """The weighted root mean square. The engine works in this unit."""
        return float(np.sqrt(self.row_squares.sum() / (self.mean_weight * self.values.size)))

    def computed_by(self, measure: Callable[[], Floats]) -> Dissimilarities:
        """Note a function that gives the values again, and is far smaller to pickle."""
        self.__dict__["_measure"] = measure
        return self

    def for_pickle(self) -> Any:
        """These data, or a stand-in without the values that unpickles as these data."""
        if (measure := self.__dict__.get("_measure")) is None:
            return self
        return _Recipe(
            measure, {"labels": self.labels, "weights": self.weights, "features": self.features}
        )

    def locate(self, positions: Any) -> tuple[Any, Any, Any]:
        """The (first object, second object, subject) of positions in the flattened values."""
        row, within = np.divmod(positions, self.values.shape[-1])
        if self.directed:
            return row, within, np.zeros_like(row)
        return (*pair_at(within, self.n), row)

    def name(self, position: Any) -> str:
        """A pair's labels, for a message."""
        first, second, subject = self.locate(position)
        others = self.labels if self.columns is None else self.columns
        whose = "" if self.subjects is None else f" of subject {self.subjects[subject]}"
        return f"({self.labels[first]}, {others[second]}){whose}"

    def frame(self, values: Floats) -> pd.DataFrame:
        """One table of pair values, labelled."""
        if self.directed:
            return pd.DataFrame(values, self.labels, self.columns)
        return pd.DataFrame(to_square(values), self.labels, self.labels)

    def take(self, objects: Integers) -> Dissimilarities:
        """The data among these objects, in this order. In unfolding, these rows."""

        def subset(values: Floats) -> Floats:
            if self.directed:
                return values[objects] if self.unfolding else values[np.ix_(objects, objects)]
            positions = to_square(np.arange(values.shape[-1]))
            first, second = np.triu_indices(len(objects), 1)
            return np.ascontiguousarray(values[..., positions[objects[first], objects[second]]])

        labels = self.labels[objects]
        return replace(
            self,
            labels=labels,
            values=subset(self.values),
            weights=None if self.weights is None else subset(self.weights),
            columns=labels if self.directed and not self.unfolding else self.columns,
            features=None,
            network=None,
        )

    def _check_values(self) -> bool:
        """Refuse unusable values, and say whether any is missing."""
        low, high = self.values.min(), self.values.max()
        incomplete = bool(np.isnan(low))
        if incomplete:
            low, high = (f.reduce(self.values, axis=None) for f in (np.fmin, np.fmax))
            if np.isnan(low):
                raise SmacofError(_DELTA, " has no observed pair: every value is missing")
        if np.isinf(low) or np.isinf(high):
            place = self.name(np.isinf(self.values).argmax())
            raise SmacofError(
                _DELTA, f" is infinite for {place}: use ", NAN, " if the pair is missing"
            )
        # 1 - correlation and its like round to just under zero.
        if -0.1 * high < low < -1e-12 * high and not low.is_integer():
            raise SmacofError(
                _DELTA,
                f" is negative for {self.name(np.nanargmin(self.values))}: {low:g}. That is just "
                "under 0, where an estimate of a small distance may fall: set such values to 0",
                Either(", or read the file with ", " with "),
                Use(negative=0),
            )
        if low < -1e-12 * high:
            code = Message("If that means missing, give ", Use(na=f"{low:g}"), ". ")
            raise SmacofError(
                _DELTA,
                f" is negative for {self.name(np.nanargmin(self.values))}: {low:g}. ",
                Either(shell=code if low.is_integer() else ""),
                "Convert similarities with ",
                Use("sim2diss"),
                ", and mark a missing pair with ",
                NAN,
            )
        if low < 0:
            object.__setattr__(self, "values", np.maximum(self.values, 0.0))
        if high > _LARGEST or 0 < high < _SMALLEST:
            raise SmacofError(_DELTA, f"'s largest value is {high:g}: rescale it towards 1")
        return incomplete

    def _checked_weights(self) -> Floats:
        weights = np.where(np.isnan(self.values), 0.0, self.full_weights)
        if not (weights.min() >= 0 and weights.max() < np.inf):
            position = np.argmin(np.isfinite(weights) & (weights >= 0))
            raise SmacofError(
                _WEIGHTS,
                f" is {weights.flat[position]:g} for {self.name(position)}: "
                "a weight must be finite and not negative; 0 leaves a pair out",
            )
        if weights.max() == 0:
            raise SmacofError(_WEIGHTS, " is zero for every observed pair: nothing is left to fit")
        if not _SMALLEST < weights.max() < _LARGEST:
            raise SmacofError(f"the largest weight is {weights.max():g}: rescale them towards 1")
        return weights

    @property
    def complete(self) -> bool:
        """Whether every pair has weight."""
        return self.weights is None or bool(self.weights.all())

    def partners(self) -> Integers:
        """For each point, how many others share a pair with it that has weight."""
        if not self.unfolding:
            return self._links().sum(axis=1)
        used = self.full_weights > 0
        return np.r_[used.sum(axis=1), used.sum(axis=0)]

    def _links(self) -> NDArray[np.bool_]:
        """Which objects share a pair that has weight, as a square table."""
        used = self.full_weights > 0
        return used | used.T if self.directed else to_square(np.atleast_2d(used).any(axis=0))

    def joined(self, chosen: Any) -> list[Integers]:
        """The groups of two or more objects that these symmetric pairs connect."""
        return [group for group in components(to_square(chosen)) if len(group) > 1]

    def _check_connected(self) -> None:
        if self.unfolding:
            groups = two_sided_components(self.full_weights > 0)
        else:
            groups = components(self._links())
        if len(groups) > 1:
            raise SmacofError(
                f"no observed pair with a positive weight connects these {len(groups)} groups: "
                f"{list_groups(groups, self.point_labels)}. Add a dissimilarity between them, "
                "or fit each group alone"
            )

    def _check_not_zero(self) -> None:
        if not self.row_squares.any():
            raise SmacofError(_DELTA, " is zero for every pair that has weight: nothing to scale")
        if self.subjects is not None and not self.row_squares.all():
            raise SmacofError(
                _DELTA,
                " is zero or missing for every pair of subject "
                f"{self.subjects[self.row_squares.argmin()]}: leave that subject out",
            )


@dataclass(frozen=True)
class _Recipe:
    measure: Callable[[], Floats]
    others: dict[str, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return _measured, (self.measure, self.others)


def _measured(measure: Callable[[], Floats], others: dict[str, Any]) -> Dissimilarities:
    """Pickles name this function, so it must stay."""
    return Dissimilarities(values=measure(), **others).computed_by(measure)

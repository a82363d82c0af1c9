"""What plots, summaries and reports need to know of a fit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.labels import dimension_names
from ..messages import Message

Named = tuple[str, Any]
"""What the rows are, such as "subject", and a DataFrame or Series."""
Curve = tuple[Floats, Floats]


def sorted_curve(table: int, delta: Floats, dhat: Floats) -> Curve:
    order = np.lexsort((dhat, delta))
    return delta[order], dhat[order]


@dataclass(frozen=True)
class Showing:
    """A model replaces what differs from plain scaling. What is slow to compute is a function."""

    name: str
    """The summary's first word."""
    axis_names: list[str]
    transformation_name: str
    fields: tuple[str, ...]
    """The public attributes that ``--json`` adds."""
    plots: tuple[str, ...]
    """The kinds of plot that it has beside every fit's."""
    spaces: Callable[[], Floats]
    """Each table's configuration."""
    disparities: Callable[[], Floats]
    distances: Callable[[], Floats]
    """A new array, shaped like the data."""
    squared_residuals: Callable[[Floats], Floats]
    own_tables: Callable[[], dict[str, Named]]
    curve: Callable[[int, Floats, Floats], Curve] | None = sorted_curve
    """A table's line through (delta, dhat), or None if dhat is no function of delta."""
    loss_name: str = "Stress"
    """What ``history`` holds."""
    fitted_name: str = "Distance in the map"
    """What `distances` gives."""
    circle: tuple[Floats, float] | None = None
    """The centre and radius of the sphere that holds some of the points."""
    arrows: bool = False
    """Whether an unfolding table's rows are directions, and not places."""
    shift: tuple[str, Floats] | None = None
    """The name and value of a vector that is added to every difference of points."""
    weights: Named | None = None
    """The weights on the dimensions."""
    advice: Callable[[], list[Message]] = list
    """What the residuals suggest that the user try next."""

    def tables(self) -> dict[str, Named]:
        """Beside the coordinates, by file name. Those that are DataFrames are printed too."""
        weights = {f"{self.weights[0]}_weights": self.weights} if self.weights else {}
        return weights | self.own_tables()


def point_frame(points: Floats, labels: pd.Index) -> pd.DataFrame:
    """A copy, with a column for each dimension."""
    return pd.DataFrame(points, labels.copy(), dimension_names(points.shape[1]), copy=True)

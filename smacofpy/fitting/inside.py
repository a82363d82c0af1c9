"""All that the folders after ``models`` may know of a fit, beside its public members."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from .form import Form

Freedom = Literal["rotation", "signs", "diagonal", "full", "none"]
Named = tuple[str, Any]
"""What the rows are, such as "subject", and a DataFrame or Series."""


class Inside:
    """``fit.inside.x`` is the fit's ``_x``, which its model may override. Only these get out.

    Lengths are in the data's units. `needs`, `fields` and `plots` belong to the class.
    """

    # What is saved.
    data: Dissimilarities
    parameters: Mapping[str, Floats]
    axes: Mapping[str, pd.Index]
    start_stress: Floats
    needs: tuple[str, ...]
    """The parameters, beside the points, without which a saved fit is damaged."""

    # What is shown.
    name: str
    """The summary's first word."""
    points: Floats
    spaces: Floats
    """Each table's configuration."""
    axis_names: list[str]
    frame: Callable[[Floats, pd.Index], pd.DataFrame]
    disparities: Floats
    distances: Callable[[], Floats]
    """A new array, shaped like the data."""
    squared_residuals: Callable[[Floats], Floats]
    transformation_name: str
    loss_name: str
    """What ``history`` holds."""
    fitted_name: str
    """What `distances` gives."""
    circle: tuple[Floats, float] | None
    """The centre and radius of the sphere that holds some of the points."""
    arrows: bool
    """Whether an unfolding table's rows are directions, and not places."""
    curve: Callable[[int, Floats, Floats], tuple[Floats, Floats] | None]
    """A table's line through (delta, dhat), or None if dhat is no function of delta."""
    weights: Named | None
    """The weights on the dimensions."""
    tables: Callable[[], dict[str, Named]]
    """Beside the coordinates, by file name. Those that are DataFrames are printed too."""
    fields: tuple[str, ...]
    """The public attributes that ``--json`` adds."""
    plots: tuple[str, ...]
    """The kinds of plot that it has beside every fit's."""
    refusal: Callable[[str], str | None]
    """Why the function or plot of this name does not apply, if it does not."""

    # The loss.
    form: Callable[[], Form]
    freedom: Freedom
    """The changes of the map that leave the loss alone, or that its weights can undo."""

    # Fitting again.
    refit: Callable[..., Any]
    """(data=None, **changes): the same model on other data or with other options."""
    batches: Callable[[int], bool]
    """Whether a job of so many fits, starts included, is quicker by `plan` than by `refit`."""
    plan: Callable[..., Any]
    """(data, **changes): `refit` as a `Plan`, to be run together with others."""
    restart: Callable[..., Any]
    """(data, points=, columns=, subjects=): an ``init`` for data made of these of the fit's own."""
    continued: Callable[[Any, Floats], Any]
    """(later, change): the fit, moved on to a later one whose points are turned by ``change``."""
    eps_unit: float
    """The ``eps`` that stands for a fall of 1 in stress^2."""
    respondents: str
    """The side of an unfolding table that is a sample: "rows" or "columns"."""
    strata: Callable[[], Any]
    """A number for each flattened value. Only values of one number may trade places."""

    def __init__(self, fit: Any) -> None:
        self._fit = fit

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in Inside.__annotations__:
                raise AttributeError(name)
            return getattr(self._fit, f"_{name}")

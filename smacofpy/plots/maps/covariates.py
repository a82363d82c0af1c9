"""What explains a map, drawn on it: covariates' arrows and centroids, and columns' scores."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...analysis.covariates import Covariates, covariates
from ...arrays import Floats
from ...data.arguments import chosen_dims
from ...data.coerce import finite_rows
from ...errors import SmacofError
from ...fitting.fit import Fit
from ..drawing import style
from ..drawing.finishing import styled
from ..drawing.groups import with_outlines
from ..drawing.labels import keep_clear, label_points
from ..drawing.look import look
from ..drawing.points import MOST_LABELS, MOST_NAMED_ROWS, draw_points, xy_of
from ..drawing.shapes import draw_arrows, make_room

GROUP_OPTIONS = ("group_shape", "group_level")
MAP_OPTIONS = ("covariates", "scores")
# These are dark, and differ from the colours of the first few groups.
ARROW_COLOUR, SCORE_COLOUR = "#30343a", "#882255"
# Of more than these, a label is left out where there is no room for it.
_MOST_REQUIRED = 20


def draw_with_overlays(draw: Callable[..., Axes], fit: Any, options: dict[str, Any]) -> Axes:
    """``draw(**options)`` with the options of this file taken out, and drawn on top."""
    own = {name: options.pop(name, None) for name in (*GROUP_OPTIONS, *MAP_OPTIONS)}
    if own["group_shape"] is not None or own["group_level"] is not None:
        options["groups"] = with_outlines(options.get("groups"), *map(own.get, GROUP_OPTIONS))
    found, scores = own["covariates"], own["scores"]
    if found is None and scores is None:
        return draw(**options)
    if options.get("subject") is not None:
        raise SmacofError("covariates and scores belong to the group space: leave subject out")
    points = fit.coordinates if isinstance(fit, Fit) else fit
    dims = chosen_dims(options.get("dims", (0, 1)), points.shape[1])
    found, scores = checked_overlays(fit, dims, found, scores)
    labels = options.get("labels")
    if scores is not None and labels is None and len(points) > MOST_NAMED_ROWS:
        options["labels"] = False
    ax = draw(**options)
    if found is not None:
        _draw_covariates(ax, found, points.iloc[:, dims])
    if scores is not None:
        colour = ARROW_COLOUR if look().is_grey else SCORE_COLOUR
        font = {"optional": labels is not True, "fontstyle": "italic"}
        _named_marks(ax, scores.to_numpy(), scores.index, "+", colour, **font)
    return ax


def checked_overlays(
    fit: Any, dims: list[int], found: Any, scores: Any
) -> tuple[Covariates | None, pd.DataFrame | None]:
    """The options ``covariates`` and ``scores``, checked, for a map of these dimensions."""
    ndim = fit.ndim if isinstance(fit, Fit) else fit.shape[1]
    if found is not None and not isinstance(found, Covariates):
        found = covariates(fit, found, dims=dims, n_resamples=0)
    if found is not None and not set(dims) <= set(found.dims):
        raise SmacofError(
            f"the covariates were fitted in dimensions {found.dims}, and the plot shows "
            f"{tuple(dims)}: fit them with those dims"
        )
    if scores is None:
        return found, None
    scores = finite_rows(scores, "scores")
    if scores.values.shape[1] != ndim:
        raise SmacofError(
            f"scores has {scores.values.shape[1]} columns, and the map {ndim}: "
            "pass weighted_averages(fit, counts)"
        )
    return found, pd.DataFrame(scores.values[:, dims], scores.row_labels)


def draw_covariates(found: Covariates, fit: Any, ax: Axes | None, options: dict[str, Any]) -> Axes:
    options = {"dims": found.dims[:2], **options, "covariates": found}
    if isinstance(fit, Fit):
        return fit.plot("configuration", ax, **options)
    draw = partial(draw_points, ax, fit)
    return styled(lambda **own: draw_with_overlays(draw, fit, own))(**options)


def arrow_tips(found: Covariates, points: pd.DataFrame) -> pd.DataFrame:
    """From the points' mean. Lengths go with sqrt(r2), and the longest reaches the map's edge."""
    arrows = found.arrows.mul(np.sqrt(found.r2[found.arrows.index]), axis=0)[points.columns]
    reach = 0.9 * np.linalg.norm(points - points.mean(), axis=1).max()
    return points.mean() + arrows * reach / (np.linalg.norm(arrows, axis=1).max(initial=0) or 1.0)


def _draw_covariates(ax: Axes, found: Covariates, points: pd.DataFrame) -> None:
    if len(tips := arrow_tips(found, points)):
        ends = _in_plane(tips.to_numpy(), 0.3)
        tails = np.broadcast_to(
            xy_of(points, range(points.shape[1])).mean(axis=0), ends.shape
        ).copy()
        if points.shape[1] == 1:
            tails[:, 1] = ends[:, 1]
        draw_arrows(ax, tails, ends, ARROW_COLOUR)
        keep_clear(ax, np.linspace(tails, ends, 16).reshape(-1, 2), 4.0)
        many = len(tips) > _MOST_REQUIRED
        font: dict[str, Any] = {"color": ARROW_COLOUR, "fontweight": "bold"}
        label_points(ax, ends, tips.index, optional=many, first=True, **font)
    centroids = found.centroids[points.columns]
    names = [f"{column}: {category}" for column, category in centroids.index]
    font = {"optional": len(names) > _MOST_REQUIRED, "fontweight": "bold"}
    _named_marks(ax, centroids.to_numpy(), names, "x", ARROW_COLOUR, **font)


def _named_marks(
    ax: Axes, places: Floats, names: Any, marker: str, colour: str, **labelling: Any
) -> None:
    """If there are many marks, only the outer ones get labels: they say most about the axes."""
    if not len(places):
        return
    places = _in_plane(places, -0.3)
    marks: dict[str, Any] = style.marks(len(places)) | {
        "marker": marker,
        "color": colour,
        "linewidths": 1.1 * look().mark_scale ** 0.5,
    }
    ax.scatter(places[:, 0], places[:, 1], zorder=4, **marks)
    keep_clear(ax, places, marks["s"])
    outward = np.argsort(-np.linalg.norm(places - places.mean(axis=0), axis=1), kind="stable")
    named = outward[: MOST_LABELS // 2]
    label_points(
        ax,
        places[named],
        [names[k] for k in named],
        first=True,
        color=colour,
        fontsize=8,
        **labelling,
    )
    make_room(ax, places)


def _in_plane(places: Floats, height: float) -> Floats:
    """Beside a map of one dimension, each gets a height of its own."""
    if places.shape[1] == 2:
        return places
    return np.c_[places, np.linspace(height, 3 * height, len(places))]

"""Labelled points on equal axes: the base of every map."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.markers import MarkerStyle

from ...arrays import Floats, Integers
from ...data.arguments import chosen_dims
from ...data.labels import label_keys, listing, match
from ...errors import SmacofError
from ...messages import Arg
from . import style
from .groups import OutlinedGroups
from .labels import keep_clear, label_points
from .look import look
from .markers import draw_colour_scale, draw_marked, sample
from .shapes import make_room

MOST_LABELS = 100
# Where a map shows columns too, more rows than this go unnamed, so that the columns stand out.
MOST_NAMED_ROWS = 30
# Whole numbers of more values than this are measurements, not names of groups.
MOST_GROUP_NUMBERS = 12
_MOST_GROUPS = 36


def draw_points(
    ax: Axes | None,
    coordinates: pd.DataFrame,
    dims: Any = (0, 1),
    groups: Any = None,
    labels: Any = None,
    **scatter: Any,
) -> Axes:
    """Draw one point a row, with equal units on both axes, and return the Axes.

    Parameters
    ----------
    ax : Axes, or None for a new figure
    coordinates : DataFrame of shape (n, ndim)
    dims : (int, int) or int
        The columns to show, from 0. One dimension is drawn along the line y = 0.
    groups : Series or dict by label, or a sequence in the rows' order, optional
        Each group gets a colour and a marker. Numbers of many distinct values get a colour bar.
    labels : bool or list of labels, optional
        By default up to 100 points are labelled, wherever there is room.
    **scatter
        For ``Axes.scatter``, such as ``color``, ``marker`` or ``s``.
    """
    columns = chosen_dims(dims, coordinates.shape[1])
    points = xy_of(coordinates, dims)
    named = labelled_rows(labels, coordinates.index)
    membership, outlined = grouping(groups, coordinates.index, len(columns))
    if membership is not None:
        check_look(membership)
    grouped = membership is not None and not is_quantity(membership)
    coloured = bool({"c", "color"} & set(scatter))
    if membership is not None and coloured:
        raise SmacofError("groups and color both set the colours: pass one of them")
    ax = style.axes(ax)
    marks: dict[str, Any] = style.marks(len(points)) | {"zorder": 3}
    if {"lw", "linewidth"} & set(scatter):
        del marks["linewidths"]
    if look().markers is not None and not grouped:
        marks["marker"] = look().marker
        marks["linewidths"] = 0 if MarkerStyle(look().marker).is_filled() else 1
    marks |= scatter
    if membership is None:
        marks |= {} if coloured else {"color": look().main}
        ax.scatter(points[:, 0], points[:, 1], **marks)
    elif not grouped:
        draw_colour_scale(ax, points, membership, marks)
    else:
        _draw_groups(ax, points, membership, marks, outlined)
    if 0 < len(named) <= MOST_LABELS < len(points):
        x, y = points[named].T
        ax.scatter(x, y, s=30, facecolors="none", edgecolors="black", zorder=4)
    keep_clear(ax, points, marks["s"])
    label_points(ax, points[named], coordinates.index[named], optional=labels is None)
    if len(named):
        make_room(ax, points)
    names = [axis_name(coordinates.columns[column]) for column in columns]
    if len(columns) == 1:
        ax.axhline(0, color=style.GREY, linewidth=0.6, zorder=1)
        keep_clear(ax, np.c_[np.linspace(*ax.get_xlim(), 80), np.zeros(80)])
        ax.set(ylim=(-1, 1), yticks=[])
        ax.spines["left"].set_visible(False)
        return style.name_axes(ax, names[0], "")
    shared = any(
        len(group.get_siblings(ax)) > 1
        for group in (ax.get_shared_x_axes(), ax.get_shared_y_axes())
    )
    ax.set_aspect("equal", adjustable="box" if shared else "datalim")
    return style.name_axes(ax, *names)


def xy_of(coordinates: pd.DataFrame, dims: Any) -> Floats:
    """Where `draw_points` puts the rows, as an (n, 2) array."""
    points = coordinates.to_numpy(dtype=float)[:, chosen_dims(dims, coordinates.shape[1])]
    if points.shape[1] == 2:
        return points
    # On one line, many points would hide how dense they are.
    spread = 0.5 * (len(points) > MOST_LABELS)
    return np.c_[points, np.random.default_rng(0).uniform(-spread, spread, len(points))]


def labelled_rows(labels: Any, index: pd.Index) -> Integers:
    if labels is None or isinstance(labels, bool | np.bool_):
        wanted = look().labels and len(index) <= MOST_LABELS if labels is None else labels
        return np.arange(len(index) if wanted else 0)
    several = isinstance(labels, Iterable) and not isinstance(labels, str)
    keys, names = pd.Index(label_keys(index)), [str(x) for x in (labels if several else [labels])]
    if unknown := [name for name in names if name not in keys]:
        raise SmacofError(
            f"labels names {listing(unknown)}, but the points are {listing(index)}: "
            "pass True, False, or the labels to show"
        )
    return np.flatnonzero(keys.isin(names))


def groups_by_row(groups: Any, index: pd.Index) -> pd.Series:
    """Each row's group, in the rows' order."""
    if isinstance(groups, pd.DataFrame) and groups.shape[1] == 1:
        groups = groups.iloc[:, 0]
    if isinstance(groups, Mapping | pd.Series):
        given = pd.Series(groups)
        given = given.iloc[match(given.index, len(given), index, "groups")]
    elif np.ndim(groups) == 1:
        given = pd.Series(groups).iloc[match(None, len(groups), index, "groups")]
    else:
        raise SmacofError(
            "groups must give one group for each point: a Series or dict by label, or a list"
        )
    if not is_quantity(given) and given.nunique() > _MOST_GROUPS:
        raise SmacofError(
            f"groups has {given.nunique()} different values, and at most {_MOST_GROUPS} can be "
            "told apart: merge the small groups"
        )
    return given


def is_quantity(groups: pd.Series) -> bool:
    if groups.dtype.kind not in "iuf":
        return False
    return groups.nunique() > MOST_GROUP_NUMBERS or bool((groups.dropna() % 1 != 0).any())


def grouping(
    groups: Any, index: pd.Index, ndim: int
) -> tuple[pd.Series | None, OutlinedGroups | None]:
    """The option ``groups`` as each row's group, and the outlines if it asks for any."""
    if not isinstance(groups, OutlinedGroups):
        return None if groups is None else groups_by_row(groups, index), None
    membership = groups_by_row(groups.groups, index)
    if is_quantity(membership) or ndim == 1:
        raise SmacofError(
            Arg("group_shape"), " needs two dimensions, and groups that are categories"
        )
    return membership, groups


class Group(NamedTuple):
    name: Any
    members: Any
    """A mask on the rows."""
    colour: str
    marker: Any


def group_codes(groups: pd.Series) -> list[Group]:
    """The groups in the legend's order. The points that have none come last."""
    ordered = groups.dtype.kind in "iufb" or groups.dtype == "category"
    codes, names = pd.factorize(groups, sort=ordered)
    looks = look().of_groups(list(names))
    found = [Group(name, codes == k, *looks[k]) for k, name in enumerate(names)]
    rest = Group("no group", codes < 0, style.GREY, MarkerStyle("o", fillstyle="none"))
    return found + [rest] * bool(rest.members.any())


def check_look(groups: pd.Series) -> None:
    """Refuse a palette or markers that do not suit these groups, before anything is drawn."""
    if is_quantity(groups):
        look().colour_scale()
    else:
        group_codes(groups)


def _draw_groups(
    ax: Axes,
    points: Floats,
    membership: pd.Series,
    marks: dict[str, Any],
    outlined: OutlinedGroups | None,
) -> None:
    groups = group_codes(membership)
    names, members, colours, markers = map(list, zip(*groups, strict=True))
    draw_marked(ax, points, np.argmax(members, axis=0), colours, markers, marks)
    if outlined:
        for group in groups[: membership.nunique()]:
            outlined.draw(ax, points[group.members], group.colour)
        style.note(ax, outlined.note)
    style.legend(ax, list(map(sample, markers, colours)), names, membership.name)


def axis_name(column: Any) -> str:
    name = style.one_line(column)
    return f"Dimension {name[1:]}" if name[:1] == "D" and name[1:].isdigit() else name

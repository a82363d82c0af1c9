"""Comparing a drawn figure with what is on record about the original.

The record of a figure, in the ``printed`` file, has three tables:

``ranges``
    The two ends of each axis. Where the axes do not tell how far the points or the lines reach,
    their ranges are there too.
``counts``
    How many dots, labels and lines can be seen.
``signs``
    For an axis of a map, the side of zero on which each point lies, in the order of the data.
    A dot stands for a point that is too near zero to tell.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats
from .picture import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# An end of a range may miss the original's by this share of the axis, which is less than a pixel.
_SHARE_OF_AXIS = 0.002
# The originals were read to this many significant digits.
_DIGITS = 5


@dataclass(frozen=True)
class Feature:
    """One range, count or row of signs. ``drawn`` is None if the figure could not be drawn."""

    name: str
    published: list[float] | int | str
    drawn: list[float] | int | str | None = None
    agrees: bool | None = None


def facing_as_printed(picture: Picture, record: dict[str, Any]) -> Picture:
    """Mirror each axis of a map if most of its points then have the original's signs.

    The sign of a dimension comes from an eigenvector, so it can differ from machine to machine.
    """
    flips = np.ones(2)
    for axis, signs in record.get("signs", {}).items():
        column = "xy".index(axis)
        ours = _signs(picture.points[:, column])
        pairs = ["".join(pair) for pair in zip(signs, ours, strict=False)]
        if pairs.count("+-") + pairs.count("-+") > pairs.count("++") + pairs.count("--"):
            flips[column] = -1
    return picture.mirrored(flips)


def compare(record: dict[str, Any], ax: "Axes | None") -> tuple[Feature, ...]:
    """Put each feature on record beside that of the figure on these axes, if there are any."""
    published = {
        **record["ranges"],
        **record["counts"],
        **{f"{axis} signs": signs for axis, signs in record.get("signs", {}).items()},
    }
    if ax is None:
        return tuple(Feature(name, value) for name, value in published.items())
    drawn = _measure(ax)
    return tuple(
        Feature(name, value, drawn[name], _agrees(name, published, drawn[name]))
        for name, value in published.items()
    )


def _measure(ax: "Axes") -> dict[str, Any]:
    """Read every feature back from the axes, so that a fault in the drawing is found too."""
    frame = np.array([ax.get_xlim(), ax.get_ylim()])

    def within_frame(places: list[Any]) -> Floats:
        x = np.reshape(places, (-1, 2))
        return x[((frame[:, 0] <= x) & (x <= frame[:, 1])).all(axis=1)]

    dots = within_frame([xy for dots in ax.collections for xy in np.asarray(dots.get_offsets())])
    labels = within_frame([text.get_position() for text in ax.texts])
    points = np.vstack([dots, labels])
    vertices = np.vstack([np.empty((0, 2)), *(line.get_xydata() for line in ax.lines)])
    features: dict[str, Any] = {"dots": len(dots), "labels": len(labels), "lines": len(ax.lines)}
    for column, axis in enumerate("xy"):
        features[f"{axis} axis"] = frame[column].tolist()
        features[f"{axis} of points"] = _range(points[:, column])
        features[f"{axis} of lines"] = _range(vertices[:, column])
        features[f"{axis} signs"] = _signs(points[:, column])
    return features


def _agrees(name: str, published: dict[str, Any], drawn: Any) -> bool:
    wanted = published[name]
    if isinstance(wanted, int):
        return bool(drawn == wanted)
    if len(drawn) != len(wanted):
        return False
    if isinstance(wanted, str):
        return all(sign in (".", ours) for sign, ours in zip(wanted, drawn, strict=True))
    low, high = published[f"{name[0]} axis"]
    last_digit = 10 ** (math.floor(math.log10(max(-low, high))) + 1 - _DIGITS)
    tolerance = _SHARE_OF_AXIS * (high - low) + last_digit / 2
    return bool(np.allclose(drawn, wanted, rtol=0, atol=tolerance))


def _range(values: Floats) -> list[float]:
    """The least and the largest value, or nothing if there are no values or one is not finite."""
    usable = values.size and np.isfinite(values).all()
    return [float(values.min()), float(values.max())] if usable else []


def _signs(values: Floats) -> str:
    return "".join(np.where(values < 0, "-", "+"))

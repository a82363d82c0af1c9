"""R's colours, as matplotlib's."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import is_color_like, to_rgb, to_rgba_array

from ...arrays import Floats
from ...errors import SmacofError

_PALETTE = ("black", "#DF536B", "#61D04F", "#2297E6", "#28E2E5", "#CD0BBC", "#F5C710", "#9E9E9E")
# The names that matplotlib lacks, or gives to another colour.
_OWN_NAMES = {
    "gray": "#BEBEBE",
    "grey": "#BEBEBE",
    "green": "#00FF00",
    "lightgoldenrod": "#EEDD82",
    "lightslateblue": "#8470FF",
    "maroon": "#B03060",
    "navyblue": "#000080",
    "purple": "#A020F0",
    "transparent": "none",
    "violetred": "#D02090",
}
# "coral1" to "coral4" are close to coral at these brightnesses.
_SHADES = {"1": 1.0, "2": 0.933, "3": 0.804, "4": 0.545}
_XYZ_TO_RGB = [[3.2405, -1.5372, -0.4985], [-0.9693, 1.876, 0.0416], [0.0556, -0.204, 1.0573]]


def colours(col: Any, count: int = 1) -> Floats:
    """R's ``col`` as (count, 4): names, "#rrggbb", numbers in R's palette, or a factor."""
    if isinstance(getattr(col, "dtype", None), pd.CategoricalDtype):
        col = pd.Categorical(col).codes + 1
    given = list(col) if np.iterable(col) and not isinstance(col, str) else [col]
    return np.resize(to_rgba_array([_translated(colour) for colour in given]), (count, 4))


def one_colour(col: Any, default: Any = None) -> Any:
    return default if col is None else tuple(colours(col)[0])


def _translated(colour: Any) -> Any:
    if colour is None:
        return "none"
    if isinstance(colour, int | float | np.number | np.bool_):
        drawn = np.isfinite(colour) and colour >= 1
        return _PALETTE[(int(colour) - 1) % len(_PALETTE)] if drawn else "none"
    if isinstance(colour, str) and not colour.startswith(("#", "xkcd:")):
        if colour.isdigit():
            return _translated(int(colour))
        whole = colour.lower().replace(" ", "")
        name = whole.rstrip("0123456789")
        number, plain = whole.removeprefix(name), _OWN_NAMES.get(name, name)
        if name in ("gray", "grey") and number:
            return _translated((int(number) / 100,) * 3)
        # matplotlib's "C1" and "0.5" are no shades of "c" and "0.".
        if len(name) > 1 and name.isalpha() and is_color_like(plain):
            if number not in _SHADES:
                return plain
            return np.multiply(rgb := to_rgb(plain), _SHADES[number]) / (max(rgb) or 1.0)
    if is_color_like(colour):
        return colour
    raise SmacofError(f"the colour {colour!r} is unknown: pass a name, '#rrggbb' or a number")


def rainbow(count: int, chroma: float, luminance: float) -> Floats:
    """R's ``hcl`` at equally spaced hues: CIE's L*u*v* as sRGB, in daylight of 6500 K."""
    hues, light = 2 * np.pi * np.arange(count) / count, max(luminance, 1e-6)
    u = chroma * np.cos(hues) / (13 * light) + 0.19784
    v = chroma * np.sin(hues) / (13 * light) + 0.46834
    y = ((light + 16) / 116) ** 3 if light > 8 else light / 903.3
    xyz = y * np.c_[9 * u / (4 * v), np.ones(count), (12 - 3 * u - 20 * v) / (4 * v)]
    linear = (xyz @ np.transpose(_XYZ_TO_RGB)).clip(0, 1)
    gamma = np.where(linear > 0.00304, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    return to_rgba_array(gamma)

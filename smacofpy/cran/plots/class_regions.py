"""The picture of ``svm_mdsplot``."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch

from ...arrays import Floats
from ...data.arguments import non_negative
from ...errors import SmacofError
from ...plots.drawing import style
from .canvas import Canvas, plotted_dims
from .colours import colours
from .parameters import padded

_MOST_STEPS, _MARGIN, _SHADE = 1000, 0.15, 0.2


def draw_regions(
    conf: pd.DataFrame,
    canvas: Canvas,
    classifier: Any,
    classes: Any,
    legends: tuple[bool, bool],
    plot_dim: Any,
    by: float,
    /,
    col: Any = None,
) -> None:
    levels = getattr(getattr(classes, "dtype", None), "categories", None)
    dims, classes = plotted_dims(plot_dim, conf.shape[1]), np.asarray(classes).ravel()
    if len(dims) != 2:
        raise SmacofError("svm_mdsplot needs a map of at least two dimensions")
    if len(classes) != len(conf):
        raise SmacofError(f"class_ has {len(classes)} values, and the map has {len(conf)} objects")
    if not non_negative(by, "by"):
        raise SmacofError("by is 0, and must be a positive step")
    shown = conf.to_numpy()[:, dims]
    room = _MARGIN * np.ptp(shown, axis=0).max()
    limits = [
        (values.min() - room, values.max() + room) if given is None else padded(given)
        for values, given in zip(shown.T, map(canvas.options.get, ("xlim", "ylim")), strict=True)
    ]
    x, y = np.meshgrid(
        *(np.linspace(a, b, int(np.clip(abs(b - a) / by, 2, _MOST_STEPS))) for a, b in limits)
    )
    predicted = _predict(classifier, np.c_[x.ravel(), y.ravel()], dims, conf.shape[1])
    both: Any = np.r_[classes.astype(object), predicted.astype(object)]
    if levels is not None:  # As in R, colours go by the order of a factor's levels.
        both = pd.Categorical(both, levels.union(pd.Index(both).dropna().unique(), sort=False))
    codes, names = pd.factorize(both, sort=True)
    if codes.min() < 0:
        raise SmacofError(f"class_ is missing for {conf.index[codes.argmin()]}: give it a class")
    palette = colours(style.COLOURS if col is None else col, len(names))
    own, regions, shades = codes[: len(conf)], codes[len(conf) :], to_rgba_array(palette, _SHADE)
    canvas.points(conf, plot_dim, colour=palette[own])
    image = shades[regions].reshape(*x.shape, 4)
    canvas.ax.imshow(image, origin="lower", extent=(*limits[0], *limits[1]), zorder=0)
    canvas.ax.set(adjustable="box", xlim=limits[0], ylim=limits[1])
    keys: list[Any] = [
        (style.swatch("o", palette[k]), names[k]) for k in np.unique(own) if legends[0]
    ]
    keys += [
        (Patch(color=shades[k]), f"region {names[k]}") for k in np.unique(regions) if legends[1]
    ]
    if keys:
        style.legend(canvas.ax, *zip(*keys, strict=True))
    canvas.title = "Configuration Plot"


def _predict(classifier: Any, grid: Floats, dims: list[int], ndim: int) -> Any:
    if not hasattr(classifier, "predict"):
        raise SmacofError(
            f"svm_object is a {type(classifier).__name__}: pass a fitted classifier, such as "
            "sklearn.svm.SVC().fit(fit.conf, classes)"
        )
    width = getattr(classifier, "n_features_in_", 2)
    if width not in (2, ndim):
        raise SmacofError(
            f"svm_object was fitted to {width} columns: fit it to the map's {ndim}, or to the two "
            "in view"
        )
    features: Any = grid @ np.eye(ndim)[dims] if width == ndim else grid
    if hasattr(classifier, "feature_names_in_"):
        features = pd.DataFrame(features, columns=classifier.feature_names_in_)
    return np.asarray(classifier.predict(features))

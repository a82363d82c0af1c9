"""The kinds of plot, their other names, and the fits that each suits."""

import inspect
import math
import re
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from ..data.arguments import chosen_dims
from ..errors import SmacofError
from ..fitting.fit import Fit, require_fit
from ..models import models_with_plot
from .diagnostics import curves, minima, pairs, shares
from .drawing import style
from .drawing.finishing import styled
from .drawing.look import LOOK_OPTIONS
from .maps import configurations, overlay, preferences
from .maps.covariates import GROUP_OPTIONS, MAP_OPTIONS, draw_with_overlays


class Kind(NamedTuple):
    draw: Callable[..., Axes]
    caption: str
    every_fit: bool = True
    """False for the kinds that a model must name."""
    is_map: bool = False
    of_objects: bool = True
    """False for a map whose points are not the fit's."""
    reported_up_to: float = math.inf
    """The most pairs for which a report draws it: 0 for never, and few if it fits again."""

    @property
    def options(self) -> list[str]:
        own = list(inspect.signature(self.draw).parameters)[2:]
        if "groups" in own:
            own += [*GROUP_OPTIONS, *MAP_OPTIONS * self.of_objects]
        return own


KINDS = {
    "configuration": Kind(
        configurations.configuration, "The map: near points are alike.", is_map=True
    ),
    "bubble": Kind(
        configurations.bubble,
        "The map, with larger points for objects that fit worse.",
        reported_up_to=0,
    ),
    "subject_weights": Kind(
        configurations.subject_weights,
        "The weight that each dimension gets.",
        of_objects=False,
        is_map=True,
        every_fit=False,
    ),
    "slide_vector": Kind(
        configurations.shift_arrow,
        "The slide vector: going along it is shorter than coming back.",
        is_map=True,
        every_fit=False,
    ),
    "drift_vectors": Kind(
        configurations.drift_vectors,
        "Drift: each arrow points to where going is shorter than coming back.",
        is_map=True,
        every_fit=False,
    ),
    "shepard": Kind(pairs.shepard, "Shepard diagram: distances against the data."),
    "transformations": Kind(
        preferences.transformations, "Each row's disparities against its data.", every_fit=False
    ),
    "residuals": Kind(pairs.residuals, "Residuals: a pair on the line is fitted exactly."),
    "histogram": Kind(pairs.histogram, "The dissimilarities, counted by weight.", reported_up_to=0),
    "stress_per_point": Kind(shares.stress_per_point, "Each object's share of the stress."),
    "stress_per_subject": Kind(
        shares.stress_per_subject,
        "Each subject's share of the stress.",
        every_fit=False,
    ),
    "stress_by_dimension": Kind(
        curves.stress_by_dimension,
        "The stress in other numbers of dimensions.",
        reported_up_to=20_000,
    ),
    "marginal": Kind(
        curves.marginal,
        "The least raw stress at each power.",
        reported_up_to=5_000,
        every_fit=False,
    ),
    "eigenvalues": Kind(
        curves.eigenvalues,
        "The eigenvalues; the map's are marked.",
        every_fit=False,
        reported_up_to=5_000_000,
    ),
    "variables": Kind(
        curves.variables, "How each external variable was transformed.", every_fit=False
    ),
    "convergence": Kind(curves.convergence, "The stress after each iteration."),
    "minima": Kind(
        minima.minima,
        "The lowest local minima: far from the best map and hardly higher means a real rival.",
        every_fit=False,
    ),
    "procrustes": Kind(
        overlay.procrustes, "Another configuration, moved onto this one.", reported_up_to=0
    ),
}
# CRAN's values of plot.type, and the usual short names.
ALIASES = {
    "confplot": "configuration",
    "bubbleplot": "bubble",
    "resplot": "residuals",
    "stressplot": "stress_per_point",
    "spp": "stress_per_point",
    "sps": "stress_per_subject",
    "scree": "stress_by_dimension",
    "weights": "subject_weights",
    "slide": "slide_vector",
    "drift": "drift_vectors",
}


def kinds_for(fit: Fit) -> list[str]:
    return [
        name for name, kind in KINDS.items() if kind.every_fit or name in fit.inside.showing.plots
    ]


@styled
def draw_kind(fit: Fit, kind: str, ax: Axes | None, **options: Any) -> Axes:
    found = _checked_kind(fit, kind, options)
    ax = draw_with_overlays(partial(found.draw, fit, ax), fit, options)
    if "covariates" in found.options:  # It is a map of the fit's objects.
        shown = len(chosen_dims(options.get("dims", (0, 1)), fit.ndim))
        style.note(ax, configurations.stress_note(fit, shown), stress=True)
    return ax


def _checked_kind(fit: Fit, kind: str, options: Collection[str]) -> Kind:
    """The kind of this name, once it is known to suit this fit and these options."""
    name = re.sub("[- ]", "_", str(kind).lower())
    name = ALIASES.get(name, name)
    offered = ", ".join(kinds_for(fit))
    if name not in KINDS:
        raise SmacofError(f"kind is {kind!r}, and must be one of {offered}")
    found = KINDS[name]
    if name == "minima":
        fit.minimum(0)  # This explains how to get them, if there are none.
    if name not in kinds_for(fit):
        raise SmacofError(
            f"the {name} plot needs a fit from {models_with_plot(name)}, and this one is from "
            f"{fit.model}: it has {offered}"
        )
    require_fit(fit, name)
    taken = found.options
    if unknown := [option for option in options if option not in taken]:
        raise SmacofError(
            f"the {name} plot has no option {unknown[0]}; it takes "
            f"{', '.join([*taken, *LOOK_OPTIONS])}. Set limits on the Axes that it returns"
        )
    return found

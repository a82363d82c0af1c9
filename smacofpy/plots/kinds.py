"""The kinds of plot, their other names, and the fits that each suits."""

import inspect
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from matplotlib.axes import Axes

from ..errors import SmacofError
from ..fitting.fit import Fit
from ..models.individual import IndividualFit
from ..models.piecewise import PiecewiseFit
from ..models.power import PowerFit
from ..models.scaled import ScaledDimensionsFit
from ..models.slide import SlideVectorFit
from . import curves, maps, overlay, pairs, shares


class Kind(NamedTuple):
    draw: Callable[..., Axes]
    caption: str
    fits: tuple[type[Fit], ...] = (Fit,)
    models: str = ""


KINDS = {
    "configuration": Kind(maps.configuration, "The map: near points are alike."),
    "bubble": Kind(maps.bubble, "The map, with larger points for objects that fit worse."),
    "subject_weights": Kind(
        maps.subject_weights,
        "The weight that each dimension gets.",
        (IndividualFit, PiecewiseFit, ScaledDimensionsFit),
        "indscal, idioscal, piecewise_mds or scaled_dimensions",
    ),
    "slide_vector": Kind(
        maps.slide_vector,
        "The slide vector: going along it is shorter than coming back.",
        (SlideVectorFit,),
        "slide_vector",
    ),
    "shepard": Kind(pairs.shepard, "Shepard diagram: distances against the data."),
    "residuals": Kind(pairs.residuals, "Residuals: a pair on the line is fitted exactly."),
    "histogram": Kind(pairs.histogram, "The dissimilarities, counted by weight."),
    "stress_per_point": Kind(shares.stress_per_point, "Each object's share of the stress."),
    "stress_per_subject": Kind(
        shares.stress_per_subject,
        "Each subject's share of the stress.",
        (IndividualFit,),
        "indscal or idioscal",
    ),
    "stress_by_dimension": Kind(
        curves.stress_by_dimension, "The stress in other numbers of dimensions."
    ),
    "marginal": Kind(
        curves.marginal, "The least raw stress at each power.", (PowerFit,), "power_mds"
    ),
    "convergence": Kind(curves.convergence, "The stress after each iteration."),
    "procrustes": Kind(overlay.procrustes, "Another configuration, moved onto this one."),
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
}


def kinds_for(fit: Fit) -> list[str]:
    return [name for name, kind in KINDS.items() if isinstance(fit, kind.fits)]


def drawer(fit: Fit, kind: str, options: Collection[str]) -> Callable[..., Axes]:
    """The function for a kind, once it is known to suit this fit and these options."""
    name = re.sub("[- ]", "_", str(kind).lower())
    name = ALIASES.get(name, name)
    offered = ", ".join(kinds_for(fit))
    if name not in KINDS:
        raise SmacofError(f"kind is {kind!r}, and must be one of {offered}")
    found = KINDS[name]
    if not isinstance(fit, found.fits):
        raise SmacofError(
            f"the {name} plot needs a fit from {found.models}, and this one is from {fit.model}: "
            f"it has {offered}"
        )
    taken = list(inspect.signature(found.draw).parameters)[2:]
    if unknown := [option for option in options if option not in taken]:
        raise SmacofError(
            f"the {name} plot has no option {unknown[0]}; it takes {', '.join(taken) or 'none'}. "
            "Set titles and limits on the Axes that it returns"
        )
    return found.draw

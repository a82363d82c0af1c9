"""One call, made to the port and to R, and its outcome in a form that can be compared."""

import contextlib
import io
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from smacofpy import ListingWarning, port

from . import session

# Arrays and texts, by name.
Outcome = dict[str, Any]

_DRAWING = {"smacofEllipseRC", "smacofEllipsesX", "smacofEllipsesTDiag"}


@dataclass(frozen=True)
class Case:
    """A call to ``function`` of ``paper``.

    Attributes
    ----------
    arguments
        Builds the keyword arguments. It raises ``DataUnavailable`` if it needs absent data.
    view
        Removes, from either side, what the listing leaves undetermined.
    tolerance
        A row of `rref.compare.TOLERANCES`.
    patch
        The patch without which R stops, or gives NaN, on this call.
    withheld
        Results from which CRAN's data could be read back. A fixture keeps only their norms.
    """

    paper: str
    function: str
    label: str
    arguments: Callable[[], dict[str, Any]]
    view: Callable[[Outcome], Outcome] = dict
    tolerance: str = "default"
    patch: str | None = None
    withheld: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Unique among all cases."""
        return f"{self.paper}.{self.function}:{self.label}"

    def build(self) -> dict[str, Any]:
        """The arguments. Some come from the port, whose warnings are of no interest here."""
        with _unwarned():
            return self.arguments()

    def in_python(self) -> Outcome:
        """What the port returns, prints and draws."""
        arguments = self.build()
        if self.function == "inverseMDS":
            arguments["verbose"] = True
        if self.function in _DRAWING:
            from matplotlib.figure import Figure

            arguments["ax"] = Figure().subplots()
        with _unwarned(), contextlib.redirect_stdout(io.StringIO()) as printed:
            value = getattr(getattr(port, self.paper), self.function)(**arguments)
        outcome = _flatten(value) | {"printed": printed.getvalue()}
        if ax := arguments.get("ax"):
            outcome["lines"] = outcome.pop("outlines" if "outlines" in outcome else "value")
            outcome["points"] = np.array(ax.collections[0].get_offsets())
            outcome["labels"] = f"{ax.get_xlabel()}|{ax.get_ylabel()}"
        return outcome

    def in_r(self, without: tuple[str, ...] = ()) -> Outcome:
        """What the listing returns, prints and draws."""
        arguments = self.build()
        draws = arguments.pop("draws", None)
        if draws is not None:
            parts = draws if isinstance(draws, tuple) else (draws,)
            draws = np.concatenate([part.ravel("F") for part in parts])
        result = session.run(self.paper, self.function, (), arguments, draws, without)
        # mprint's value is what it prints, and the port's twoPoints keeps its counters to itself.
        outcome = {} if self.function == "mprint" else _flatten(result["value"])
        outcome["printed"] = "" if self.function == "twoPoints" else result["printed"]
        return outcome | _flatten(result["drawn"])

    def recordable(self, outcome: Outcome) -> Outcome:
        """The outcome as a fixture may hold it."""
        kept = {name: value for name, value in outcome.items() if name not in self.withheld}
        norms = {f"norm of {name}": np.linalg.norm(outcome[name]) for name in self.withheld}
        return kept | _flatten(norms)


def _unwarned() -> contextlib.AbstractContextManager[object]:
    """The cases provoke the listings' defects on purpose."""
    return warnings.catch_warnings(action="ignore", category=ListingWarning)


def _flatten(value: Any) -> Outcome:
    if value is None:
        return {}
    members = value if isinstance(value, Mapping) else {"value": value}
    return {
        name: members[name] if isinstance(members[name], str) else np.array(members[name], float)
        for name in members
    }

"""How a case of the port is made, before R's answer to it is recorded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from smacofpy.testing import paper_calls
from smacofpy.testing.case import unwarned
from smacofpy.testing.values import Dataset
from smacofpy.testing.views import Outcome


@dataclass(frozen=True)
class Recipe:
    """A call to ``function`` of ``paper``.

    Attributes
    ----------
    arguments
        Builds the keyword arguments, with a `Dataset` in the place of CRAN's data. It raises
        ``DataUnavailable`` if it needs absent data.
    view
        One of `smacofpy.testing.views.VIEWS`, if this call leaves more undetermined than the
        function always does.
    tolerance
        A row of `smacofpy.testing.comparison.TOLERANCES`.
    patch
        The patch without which R stops, or gives NaN, on this call.
    withheld
        Results from which CRAN's data could be read back. A recording keeps only their norms.
    """

    paper: str
    function: str
    label: str
    arguments: Callable[[], dict[str, Any]]
    view: str | None = None
    tolerance: str = "default"
    patch: str | None = None
    withheld: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """That of the recorded case."""
        return f"{self.paper}.{self.function}:{self.label}"

    def build(self) -> dict[str, Any]:
        """The arguments. Some come from the port, whose warnings are of no interest here."""
        with unwarned():
            return loaded(self.arguments())

    def in_python(self) -> Outcome:
        """What the port returns, prints and draws."""
        with unwarned():
            return paper_calls.in_python(self.paper, self.function, self.build())

    def in_r(self, without: tuple[str, ...] = ()) -> Outcome:
        """What the listing returns, prints and draws."""
        return paper_calls.in_r(self.paper, self.function, self.build(), without)


def loaded(arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments, with the values of each `Dataset`."""

    def load(value: Any) -> Any:
        if isinstance(value, list):
            return [load(member) for member in value]
        return value.load() if isinstance(value, Dataset) else value

    return {name: load(value) for name, value in arguments.items()}

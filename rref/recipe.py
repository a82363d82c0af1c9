"""How a case of the port is made, before R's answer to it is recorded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from smacofpy.testing import paper_calls
from smacofpy.testing.case import silenced
from smacofpy.testing.values import decode, encode
from smacofpy.testing.views import Outcome

Arguments = dict[str, Any]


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
    arguments: Callable[[], Arguments]
    view: str | None = None
    tolerance: str = "default"
    patch: str | None = None
    withheld: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """That of the recorded case."""
        return f"{self.paper}.{self.function}:{self.label}"

    def build(self) -> Arguments:
        """The arguments. Some come from the port, whose warnings are of no interest here."""
        with silenced():
            return loaded(self.arguments())

    def in_r(self, without: tuple[str, ...] = ()) -> Outcome:
        """What the listing returns, prints and draws."""
        return paper_calls.in_r(self.paper, self.function, self.build(), without)


def loaded(arguments: Arguments) -> Arguments:
    """The arguments as a recorded case gives them, with the values of each `Dataset`."""
    return {name: decode(encode(value)) for name, value in arguments.items()}

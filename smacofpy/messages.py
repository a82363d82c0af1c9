"""Messages that keep the arguments and remedies which they name as data.

Each part knows how Python spells it. The command line spells the same parts as flags.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self


@dataclass(frozen=True)
class Arg:
    """The argument at fault: ``delta``, ``delta[subject]`` or ``delta[row, column]``."""

    name: str
    subject: Any = None
    cell: str | None = None

    def __str__(self) -> str:
        return self.name + "".join(f"[{k}]" for k in (self.subject, self.cell) if k is not None)


class Use:
    """A remedy: ``Use(layout="pairs")``, ``Use("indscal")``; ``Use(itmax=...)`` is any value."""

    def __init__(self, function: str = "", /, **settings: Any) -> None:
        self.function, self.settings = function, settings

    def __str__(self) -> str:
        given = ", ".join(k if v is ... else f"{k}={v!r}" for k, v in self.settings.items())
        return f"{self.function}({given})" if self.function and given else self.function or given


@dataclass(frozen=True)
class Either:
    """Advice that differs in more than spelling between Python and the command line."""

    python: str = ""
    shell: str = ""

    def __str__(self) -> str:
        return self.python


Part = str | Arg | Use | Either
# How a check is told what it is checking. Plain text stands for ``Arg(text)``.
Name = str | Arg | Either
NAN = Either("NaN", "NA")


def named(name: Name, cell: str | None = None) -> Arg | Either:
    if isinstance(name, Either):
        return name
    argument = name if isinstance(name, Arg) else Arg(name)
    return argument if cell is None else replace(argument, cell=cell)


class Message(str):
    """The parts, joined in Python's words. An f-string or ``+`` would lose them: nest instead.

    Examples
    --------
    >>> said = Message(Arg("itmax"), " is too low: pass ", Use(accelerate=True))
    >>> said, said.remedies[0].settings
    ('itmax is too low: pass accelerate=True', {'accelerate': True})
    """

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(p for part in parts for p in getattr(part, "parts", [part]))
        return message

    @property
    def remedies(self) -> list[Use]:
        return [part for part in self.parts if isinstance(part, Use)]

    def worded(self, spell: Callable[[Arg | Use], str]) -> str:
        """In the command line's words."""

        def word(part: Part) -> str:
            if isinstance(part, Either):
                return Message(part.shell).worded(spell)
            return part if isinstance(part, str) else spell(part)

        return "".join(map(word, self.parts))


def alternatives(ways: Sequence[Part], between: str = " or ") -> Message:
    return Message(*[part for way in ways for part in (between, way)][1:])


ROWS_BY_COLUMNS = Either(
    Message("for rows by columns give ", Use(layout="rectangular")),
    "for feature rows give --features, and for rows against other columns --model unfolding",
)
AS_NETWORK = Message(
    "for a network's shortest paths ",
    Either("use graph_distances", Message("give ", Use(network=True))),
)

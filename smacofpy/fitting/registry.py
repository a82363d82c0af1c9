"""The one list of models, which serves `load`, the command line and the common tests."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Literal, NamedTuple, TypeVar

from ..docstrings import filled

Function = TypeVar("Function", bound=Callable[..., Any])
Takes = Literal["symmetric", "pairs", "subjects", "directed", "rectangular", "maps"]

# The command line asks for each model's keywords hundreds of times.
_signature = cache(inspect.signature)


class Flag(NamedTuple):
    """A keyword of one model that the command line offers, under the same name."""

    keyword: str
    metavar: str | None
    """A word for each value, or None for a switch."""
    help: str
    reads: Literal[
        "text", "whole", "number", "number or word", "number or table", "groups", "rows"
    ] = "text"
    takes: Takes | None = None
    """What the data are instead, once the flag is given."""


class Model(NamedTuple):
    function: Callable[..., Any]
    result: Any
    """Its class."""
    takes: Takes
    flags: tuple[Flag, ...]
    """Beside the keywords that models share, which its signature shows."""
    names: Mapping[str, Mapping[str, Any]]
    """The values of ``--model``, with the keywords that each fixes."""
    variants: Mapping[str, Any]
    """Other classes of result, by the option that marks each."""

    @property
    def keywords(self) -> Mapping[str, inspect.Parameter]:
        return _signature(self.function).parameters

    @property
    def plots(self) -> tuple[str, ...]:
        return self.result._plots if self.takes != "maps" else ()

    @property
    def fields(self) -> tuple[str, ...]:
        return self.result._fields if self.takes != "maps" else ()

    def needs(self, options: Mapping[str, Any]) -> set[str]:
        """The parameters without which a saved fit is damaged."""
        return {"points", *self.result_for(options)._needs}

    def result_for(self, options: Mapping[str, Any]) -> Any:
        return next((kind for key, kind in self.variants.items() if key in options), self.result)


REGISTERED: dict[str, Model] = {}


def model(
    result: type,
    *flags: Flag,
    takes: Takes = "symmetric",
    name: str = "",
    names: Mapping[str, Mapping[str, Any]] | None = None,
    variants: Mapping[str, type] | None = None,
) -> Callable[[Function], Function]:
    """List a fitting function, and fill in its docstring.

    ``name``, its own by default, is what ``fit.model`` says.
    """

    def register(function: Function) -> Function:
        key = name or function.__name__
        own = names or {short_name(key): {}}
        REGISTERED[key] = Model(function, result, takes, flags, own, variants or {})
        return filled(function)

    return register


def short_name(name: str) -> str:
    """As ``--model`` has it."""
    return name.lower().replace("_", "-").removesuffix("-mds")

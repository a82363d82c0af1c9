"""The objects of an R file, with their calls read as syntax. Nothing is evaluated."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...readers.formats.r import _Converter, _target, read_r_objects
from ...readers.formats.source import Source

_SHORT_LOGICALS = {"T": True, "F": False}


@dataclass(frozen=True)
class Unevaluated:
    """An argument whose value the call lacks. ``text`` says what stands in its place."""

    text: str


@dataclass(frozen=True)
class SavedCall:
    """The named arguments of a call: each a value, None for NULL, or `Unevaluated`."""

    arguments: dict[str, Any]


def objects_with_calls(source: Source) -> dict[str, Any]:
    """As `read_r_objects`, with a `SavedCall` for each call."""
    return read_r_objects(source.content, source.name, _ConverterWithCalls)


def scalar_if_single(value: Any) -> Any:
    """R's vector of one entry as a scalar, and a whole number as an int."""
    if not (isinstance(value, pd.Series) and len(value) == 1):
        return value
    (only,) = value.tolist()
    return int(only) if isinstance(only, float) and only.is_integer() else only


class _ConverterWithCalls(_Converter):
    def convert(self, node: Any) -> object:
        if node.info.type.name != "LANG":
            return super().convert(node)
        arguments, rest = {}, node.value[1]
        while rest.info.type.name == "LIST":
            if rest.tag is not None:
                arguments[self.symbol(rest.tag)] = self.argument(_target(rest.value[0]))
            rest = rest.value[1]
        return SavedCall(arguments)

    def symbol(self, node: Any) -> str:
        name = self.text(_target(node).value) or ""
        return name if name.isprintable() else repr(name)

    def argument(self, node: Any) -> Any:
        kind = node.info.type.name
        if kind == "NILVALUE":
            return None
        if kind == "SYM":
            name = self.symbol(node)
            return _SHORT_LOGICALS.get(name, Unevaluated(f"the variable {name}"))
        # Under do.call the values themselves are there, tables and lists too.
        value = scalar_if_single(super().convert(node))
        if isinstance(value, dict):
            return [scalar_if_single(member) for member in value.values()]
        if kind == "LGL" and isinstance(value, int):
            return bool(value)
        return Unevaluated("an expression") if value is None else value

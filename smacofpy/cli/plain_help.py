"""Help as plain text, in which a flag is followed by a word for its value and never by a type."""

import shutil
import textwrap
from collections.abc import Iterable
from typing import Any

from typer.core import TyperCommand, TyperGroup

_WIDEST, _FLAG_COLUMN = 100, 26
_VALUES = {"path": "FILE", "file": "FILE", "int": "N", "integer": "N", "float": "X"}


def wrapped(text: str, first: str = "", rest: int = 0) -> str:
    width = max(60, min(shutil.get_terminal_size().columns, _WIDEST))
    indents: dict[str, Any] = {"initial_indent": first, "subsequent_indent": " " * rest}
    return textwrap.fill(" ".join(text.split()), width, break_on_hyphens=False, **indents)


def section(title: str, rows: Iterable[tuple[str, str]]) -> str:
    """A heading over names and what each means, or nothing if there are none."""
    lines = []
    for name, text in rows:
        if len(name) > _FLAG_COLUMN - 4:
            lines.append(f"  {name}")
            name = ""
        lines.append(wrapped(text, f"  {name}".ljust(_FLAG_COLUMN), _FLAG_COLUMN))
    return "\n".join([f"{title}:", *lines]) if lines else ""


def row(param: Any) -> tuple[str, str]:
    text = param.help or ""
    if param.param_type_name == "argument":
        return (param.metavar or param.name).upper(), text
    value = "" if param.is_flag else param.metavar or _VALUES.get(param.type.name, "TEXT")
    default = param.show_default if isinstance(param.show_default, str) else None
    if param.show_default is True and not param.is_flag:
        default = param.default
    names = ", ".join([*param.opts, *param.secondary_opts])
    return f"{names} {value}".strip(), text + f" By default, {default}." * bool(default)


def panels(params: Iterable[Any]) -> list[str]:
    """A section for each group of flags."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for param in params:
        kind = "Arguments" if param.param_type_name == "argument" else "Flags"
        groups.setdefault(getattr(param, "rich_help_panel", None) or kind, []).append(row(param))
    return [section(title, rows) for title, rows in groups.items()]


def page(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))


def _opening(command: Any, ctx: Any, words: str) -> list[str]:
    about = (command.help or "").split("\n\n")
    return [f"Usage: {ctx.command_path} {words}", *map(wrapped, about)]


class PlainCommand(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write(self.help_text(ctx))

    def help_text(self, ctx: Any) -> str:
        params = self.get_params(ctx)
        words = [
            row(one)[0] + "..." * (one.nargs < 0) if one.required else f"[{row(one)[0]}]"
            for one in params
            if one.param_type_name == "argument"
        ]
        return page(*_opening(self, ctx, " ".join([*words, "[FLAGS]"])), *panels(params))


class PlainGroup(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        listed = [(name, (one.help or "").split("\n\n")[0]) for name, one in self.commands.items()]
        parts = [section("Commands", listed), *panels(self.get_params(ctx)), self.epilog or ""]
        formatter.write(page(*_opening(self, ctx, "COMMAND"), *parts))

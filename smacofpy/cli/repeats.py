"""Flags that take one value and are given several. The parser would keep the last in silence."""

from typing import Any

from ..errors import warn
from .plain_help import PlainCommand


def warn_of_repeat(flag: str, values: list[str]) -> None:
    if len(set(values)) > 1:
        warn(
            f"{flag} takes one value and is given {len(values)} ({', '.join(values)}), so only the "
            f"last, {values[-1]}, is used: give it once"
        )


class NoticesRepeats(PlainCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = iter(list(args))
        given: dict[str, list[str]] = {}
        rest = super().parse_args(ctx, args)
        flags: dict[str, Any] = {
            name: param for param in self.get_params(ctx) for name in param.opts if name[0] == "-"
        }
        for word in iter(lambda: next(words, "--"), "--"):
            name, equals, value = word.partition("=")
            if name in flags and not (param := flags[name]).is_flag:
                values = [value] * len(equals)
                values += [next(words, "") for _ in range(param.nargs - len(values))]
                if not param.multiple:
                    given.setdefault(param.opts[0], []).append(" ".join(values))
        for name, values in given.items():
            warn_of_repeat(name, values)
        return rest

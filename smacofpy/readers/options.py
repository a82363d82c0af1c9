"""The options of `read`, and how messages name them."""

import codecs
from dataclasses import dataclass
from numbers import Integral

from ..errors import SmacofError

TRIANGLES = ("triangle", "triangle-no-diagonal")
PAIRS = ("pairs", "directed-pairs")
LAYOUTS = ("square", *TRIANGLES, *PAIRS, "rectangular")
SIDES = ("both", "rows", "columns", "none")
SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def option(name: str, *values: object) -> str:
    """Name an option for Python and for the command line at once."""
    if not values:
        return f"{name}= (--{name})"
    if values[0] is True:
        return f"{name}=True (--{name})"
    return " or ".join(
        f'{name}="{value}" (--{name} {value})'
        if isinstance(value, str)
        else f"{name}={value} (--{name} {value})"
        for value in values
    )


@dataclass(frozen=True)
class Options:
    """What the caller settled. None leaves the matter to the file."""

    layout: str | None = None
    labels: str | None = None
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip: int = 0
    na: tuple[str, ...] = ()
    select: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    transpose: bool = False
    # The rest is what the command line knows of the numbers' use.
    directed_pairs: bool = False  # a pair list, if that is the layout, is not mirrored
    directed_table: bool = False  # nor is a table
    as_dissimilarities: bool = False

    def __post_init__(self) -> None:
        for name, allowed in (("layout", LAYOUTS), ("labels", SIDES), ("decimal", (".", ","))):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value in allowed):
                raise SmacofError(
                    f"{name} is {value!r}: it must be one of {', '.join(map(repr, allowed))}"
                )
        if not isinstance(self.transpose, bool):
            raise SmacofError(f"transpose is {self.transpose!r}: it must be True or False")
        if self.transpose and self.layout != "rectangular":
            raise SmacofError(
                f"{option('transpose', True)} turns rectangular tables only: for rows by columns "
                f"give {option('layout', 'rectangular')}"
            )
        sep = self.sep
        if sep is not None and not (
            isinstance(sep, str) and len(sep) == 1 and sep.isascii() and sep not in '"\r\n\0'
        ):
            raise SmacofError(f"sep is {sep!r}: it must be one character, 'tab' or 'space'")
        if isinstance(self.skip, bool) or not isinstance(self.skip, Integral) or self.skip < 0:
            raise SmacofError(f"skip is {self.skip!r}: it must be a count of lines, 0 or more")
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise SmacofError(
                    f"encoding is {self.encoding!r}, which Python does not know: "
                    "use a name such as 'utf-8', 'cp1252' or 'shift_jis'"
                ) from None

    def chosen(self, available: list[str], kind: str) -> tuple[str, ...]:
        """The selected names, all of which must be available."""
        for name in self.select:
            if name not in available:
                raise SmacofError(
                    f"has no {kind} {name!r}: {option('select')} takes {listed(available, 20)}"
                )
        return self.select


def listed(names: list[str], most: int = 4) -> str:
    """The first few names, for a message."""
    return ", ".join(map(repr, names[:most])) + ", ..." * (len(names) > most)

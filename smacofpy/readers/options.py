"""The options of `read`, and how messages name them."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from ..errors import SmacofError
from ..messages import Arg, Either, Message, Part, Use

TRIANGLES = ("triangle", "triangle-no-diagonal")
PAIRS = ("pairs", "directed-pairs")
LAYOUTS = ("square", *TRIANGLES, *PAIRS, "rectangular")
SIDES = ("both", "rows", "columns", "none")
SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def option(name: str, *values: object) -> Message:
    """A remedy: this option with one of these values, or with any if none is given."""
    return alternatives([Use(**{name: value}) for value in values or [...]])


def alternatives(ways: Sequence[Part], between: str = " or ") -> Message:
    return Message(*[part for way in ways for part in (between, way)][1:])


ROWS_BY_COLUMNS = Either(
    Message("for rows by columns give ", Use(layout="rectangular")),
    "for feature rows give --features, "
    "and for rows against other columns --model scaled-dimensions --unfolding",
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
    categories: bool = False  # a rectangular table's columns of words stay, as Categoricals
    any_cells: bool = False  # a table need hold no numbers

    def __post_init__(self) -> None:
        for name, allowed in (("layout", LAYOUTS), ("labels", SIDES), ("decimal", (".", ","))):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value in allowed):
                self._refuse(name, f"one of {', '.join(map(repr, allowed))}")
        if not isinstance(self.transpose, bool):
            self._refuse("transpose", "True or False")
        if self.transpose and self.layout != "rectangular":
            raise SmacofError(Arg("transpose"), " turns rectangular tables only: ", ROWS_BY_COLUMNS)
        if (sep := self.sep) is not None and not (
            isinstance(sep, str) and len(sep) == 1 and sep.isascii() and sep not in '"\r\n\0'
        ):
            self._refuse("sep", "one character, 'tab' or 'space'")
        if isinstance(self.skip, bool) or not isinstance(self.skip, Integral) or self.skip < 0:
            self._refuse("skip", "a count of lines, 0 or more")
        try:
            "".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, TypeError, ValueError):
            self._refuse("encoding", "a name that Python knows, such as 'cp1252' or 'shift_jis'")

    def _refuse(self, name: str, wanted: str) -> None:
        raise SmacofError(Arg(name), f" is {getattr(self, name)!r}: it must be {wanted}") from None

    def chosen(self, available: list[str], kind: str) -> tuple[str, ...]:
        """The selected names, all of which must be available."""
        for name in self.select:
            if name not in available:
                raise SmacofError(
                    f"has no {kind} {name!r}: ", option("select"), f" takes {listed(available, 20)}"
                )
        return self.select


def listed(names: list[str], most: int = 4) -> str:
    """The first few names, for a message."""
    return ", ".join(map(repr, names[:most])) + ", ..." * (len(names) > most)

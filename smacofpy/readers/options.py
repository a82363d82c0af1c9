"""The options of `read`, and how messages name them."""

import math
import os
from dataclasses import dataclass
from numbers import Integral, Real

from ..errors import SmacofError
from ..messages import ROWS_BY_COLUMNS, Arg, Message, Use, alternatives

TRIANGLES = ("triangle", "triangle-no-diagonal")
PAIRS = ("pairs", "directed-pairs")
SQUARES = ("square", *TRIANGLES)
WITH_TEXT = ("mixed", "card-sort")
BY_ROWS = ("rectangular", "mixed")
LAYOUTS = (
    *SQUARES,
    *PAIRS,
    "pair-columns",
    "subject-columns",
    "rectangular",
    *WITH_TEXT,
    "preferences",
    "orderings",
)
SIDES = ("both", "rows", "columns", "none")
_CHOICES = {
    "layout": LAYOUTS,
    "labels": SIDES,
    "decimal": (".", ","),
    "half": ("lower", "upper"),
    "pair_order": ("upper", "lower"),
}
# The layouts to which an option applies, where that is not all.
_APPLIES = {
    "value_column": (*PAIRS, *BY_ROWS, "card-sort"),
    "label_column": (*SQUARES, *PAIRS, *BY_ROWS, "card-sort"),
    "weight_column": (*PAIRS, "rectangular"),
    "subject_column": (*SQUARES, *PAIRS, "pair-columns", *BY_ROWS, "card-sort"),
    "half": SQUARES,
    "average_repeats": PAIRS,
    "pair_order": ("rectangular",),
    "blank": (*SQUARES, *PAIRS, *BY_ROWS),
    "negative": (*SQUARES, *PAIRS, "pair-columns", *BY_ROWS),
}
SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def option(name: str, *values: object) -> Message:
    """A remedy: this option with one of these values, or with any if none is given."""
    return alternatives([Use(**{name: value}) for value in values or [...]])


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
    label_column: tuple[str, ...] = ()  # columns go by heading, or by number from 1
    value_column: str | None = None
    weight_column: str | None = None
    subject_column: str | None = None
    label_file: str | os.PathLike[str] | None = None
    half: str | None = None
    blank: float | None = None
    negative: float | None = None
    pair_order: str | None = None
    average_repeats: bool = False
    subject_columns: tuple[str, ...] | None = None  # a column a subject: those named, or all
    preferences: str | None = None  # their form, if the rows are those: "orderings" or "any"
    # The rest is what the command line knows of the numbers' use.
    network: bool = False  # the numbers are on edges, and 0 is no edge
    unweighted: bool = False  # and it does not matter which column holds them
    several_subjects: bool = False  # the model needs them, and there is only this file
    directed_pairs: bool = False  # a pair list, if that is the layout, is not mirrored
    directed_table: bool = False  # nor is a table
    side_file: bool = False  # weights, groups or coordinates, which may well be constant
    any_cells: bool = False  # a table need hold no numbers
    estimates: bool = False  # the format knows that A, B and B, A estimate one value

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value in allowed):
                self._refuse(name, f"one of {', '.join(map(repr, allowed))}")
        for name in "transpose", "average_repeats":
            if not isinstance(getattr(self, name), bool):
                self._refuse(name, "True or False")
        self._reduce_layout()
        if self.transpose and self.layout not in (*BY_ROWS, "card-sort"):
            raise SmacofError(Arg("transpose"), " turns rectangular tables only: ", ROWS_BY_COLUMNS)
        if (sep := self.sep) not in (None, "::") and not (
            isinstance(sep, str) and len(sep) == 1 and sep.isascii() and sep not in '"\r\n\0'
        ):
            self._refuse("sep", "one character, 'tab', 'space' or '::'")
        if isinstance(self.skip, bool) or not isinstance(self.skip, Integral) or self.skip < 0:
            self._refuse("skip", "a count of lines, 0 or more")
        try:
            "".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, TypeError, ValueError):
            self._refuse("encoding", "a name that Python knows, such as 'cp1252' or 'shift_jis'")
        for name in "blank", "negative":
            value = getattr(self, name)
            number = isinstance(value, Real) and not isinstance(value, bool)
            if value is not None and not (number and math.isfinite(value)):
                self._refuse(name, "a number, such as 0")
        if not isinstance(self.label_file, str | os.PathLike | None):
            self._refuse("label_file", "the name of a file")
        if len(self.label_column) > 2:
            self._refuse("label_column", "one column, or the two of a list")
        if self.layout:
            self.check_apply(self.layout)

    def _reduce_layout(self) -> None:
        """Some layouts and options are variations, which are read as a basic layout first."""
        fields = vars(self)
        if self.layout == "subject-columns":
            fields.update(layout="pairs", subject_columns=self.subject_columns or ())
        if self.layout in ("preferences", "orderings"):
            form = "any" if self.layout == "preferences" else "orderings"
            fields.update(layout="rectangular", preferences=form)
        if self.pair_order and not self.layout:
            fields.update(layout="rectangular")

    def says(self, name: str) -> bool:
        """Whether the caller gave this option."""
        value = getattr(self, name)
        return value is not None if name in ("blank", "negative") else bool(value)

    def check_apply(self, layout: str) -> None:
        for name, layouts in _APPLIES.items():
            if self.says(name) and layout not in layouts:
                raise SmacofError(Arg(name), f" has no effect on the layout {layout!r}: drop it")

    @property
    def named_columns(self) -> list[str]:
        roles = self.value_column, self.weight_column, self.subject_column
        return [*self.label_column, *filter(None, roles), *(self.subject_columns or ())]

    @property
    def names_a_list(self) -> bool:
        """Whether the named columns are those of a file with a line for each value."""
        named = self.value_column or self.weight_column or self.subject_columns
        return len(self.label_column) == 2 or bool(named)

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

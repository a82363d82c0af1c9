"""Comparing numbers with their printed form."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

_CUT_OFF = "..."
# A value on the edge between two roundings must not fall to either side by the machine's own
# rounding. This is about a hundred units in the last place of a double.
_RELATIVE_SLACK = 2e-14


@dataclass(frozen=True)
class Number:
    """One printed number. ``place`` is its row and column, if it is in a table."""

    place: str
    printed: str
    computed: float | None

    @property
    def value(self) -> float:
        return float(self.printed.removesuffix(_CUT_OFF))

    @property
    def unit(self) -> float:
        """The worth of the last printed digit. A whole number is taken as exact."""
        if "." not in self.printed:
            return 1e-9
        return 10.0 ** int(Decimal(self.printed.removesuffix(_CUT_OFF)).as_tuple().exponent)

    @property
    def gap(self) -> float:
        """How far apart the two are: infinite if there is no computed number."""
        if self.computed == self.value:
            return 0.0
        if self.computed is None or math.isnan(self.computed):
            return math.inf
        return abs(self.computed - self.value)

    @property
    def agrees(self) -> bool:
        """Whether the computed number rounds to the printed one, or begins with a cut-off one."""
        if self.computed is None or self.gap in (0, math.inf):
            return self.gap == 0
        if self.printed.endswith(_CUT_OFF):
            return self.gap < self.unit and abs(self.computed) > abs(self.value)
        return self.gap <= self.unit / 2 + _RELATIVE_SLACK * abs(self.value)

    @property
    def shown(self) -> str:
        """The computed number, to the printed precision."""
        if self.computed is None:
            return ""
        if not math.isfinite(self.computed):
            return str(self.computed).replace("inf", "Inf")
        mantissa, _, exponent = self.printed.removesuffix(_CUT_OFF).partition("e")
        if "." not in mantissa:
            return f"{round(self.computed, 9):z.10g}"
        digits = len(mantissa.partition(".")[2]) + 2 * self.printed.endswith(_CUT_OFF)
        if exponent:
            return np.format_float_scientific(self.computed, digits, unique=False, exp_digits=1)
        return f"{self.computed:{'+' * mantissa.startswith('+')}z.{digits}f}"


def pair_up(printed: str, computed: Any, *, free_signs: bool = False) -> tuple[Number, ...]:
    """Put each printed number beside the computed one.

    ``printed`` is one number, or a table with a header line and row labels, whose rows may stop
    early or skip a cell with a dot. A printed number that ``computed`` lacks is paired with None.
    With ``free_signs``, each computed column may be negated.
    """
    if "\n" not in printed:
        return (Number("", printed, None if computed is None else float(computed)),)
    (corner, *columns), *rows = (line.split() for line in printed.strip().splitlines())
    table = np.full((len(rows), len(columns)), None)
    if computed is not None:
        values = np.array(computed, float).reshape(len(computed), -1)[: len(rows), : len(columns)]
        if free_signs and values.shape == table.shape:
            target = np.array([row[1:] for row in rows], float)
            values *= np.where((values * target).sum(axis=0) < 0, -1, 1)
        table[: len(values), : values.shape[1]] = values
    prefix = "" if corner == "." else f"{corner} "
    return tuple(
        Number(prefix + label + f", {column}" * (len(columns) > 1), text, value)
        for (label, *texts), row in zip(rows, table, strict=True)
        for column, text, value in zip(columns, texts, row, strict=False)
        if text != "."
    )

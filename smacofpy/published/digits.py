"""Comparing numbers with their printed form."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from ..arrays import Floats

# Another processor's rounding can change a result by this share of its size, which is about a
# hundred units in the last place of a double.
_MACHINE_ROUNDING = 2e-14


@dataclass(frozen=True)
class Number:
    """One printed number. ``place`` is its row and column, if it is in a table.

    A number that R recomputed is compared to within ``tolerance``, and not digit by digit.
    """

    place: str
    printed: str
    computed: float | None
    tolerance: float = 0.0

    @property
    def value(self) -> float:
        return float(self.printed)

    @property
    def last_digit(self) -> float:
        """What 1 in the last printed digit is worth. A whole number is held to nine decimals."""
        if "." not in self.printed:
            return 1e-9
        return 10.0 ** int(Decimal(self.printed).as_tuple().exponent)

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
        """Whether the computed number rounds to the printed one, or is within the tolerance."""
        if self.tolerance:
            return self.gap <= self.tolerance
        return self.computed is not None and float(self.shown) == self.value

    @property
    def agrees_but_for_rounding(self) -> bool:
        """Whether it agrees, or would after a change that a processor's rounding can make."""
        allowed = self.last_digit / 2 + _MACHINE_ROUNDING * abs(self.value)
        return self.agrees or self.gap <= allowed < math.inf

    @property
    def shown(self) -> str:
        """The computed number, to the printed precision."""
        if self.computed is None:
            return ""
        if not math.isfinite(self.computed):
            return str(self.computed).replace("inf", "Inf")
        mantissa, _, exponent = self.printed.partition("e")
        if "." not in mantissa:
            return f"{round(self.computed, 9):z.15g}"
        digits = len(mantissa.partition(".")[2])
        if exponent:
            return np.format_float_scientific(self.computed, digits, unique=False, exp_digits=1)
        return f"{self.computed:{'+' * mantissa.startswith('+')}z.{digits}f}"


def with_printed_signs(printed: str, computed: Any) -> Floats:
    """A configuration, with each column negated if that brings it nearer to the printed table."""
    x = np.array(computed, float)
    target = np.array([line.split()[1:] for line in printed.strip().splitlines()[1:]], float)
    if x.shape == target.shape:
        x *= np.where((x * target).sum(axis=0) < 0, -1, 1)
    return x


def pair_up(printed: str, computed: Any, tolerance: float = 0.0) -> tuple[Number, ...]:
    """Put each printed number beside the computed one.

    ``printed`` is one number, or a table with a header line and row labels, whose rows may stop
    early or skip a cell with a dot. A printed number that ``computed`` lacks is paired with None.
    """
    if "\n" not in printed:
        return (Number("", printed, None if computed is None else float(computed), tolerance),)
    (corner, *columns), *rows = (line.split() for line in printed.strip().splitlines())
    table = np.full((len(rows), len(columns)), None)
    if computed is not None:
        values = np.array(computed, float).reshape(len(computed), -1)[: len(rows), : len(columns)]
        table[: len(values), : values.shape[1]] = values
    prefix = "" if corner == "." else f"{corner} "
    return tuple(
        Number(prefix + label + f", {column}" * (len(columns) > 1), text, value, tolerance)
        for (label, *texts), row in zip(rows, table, strict=True)
        for column, text, value in zip(columns, texts, row, strict=False)
        if text != "."
    )

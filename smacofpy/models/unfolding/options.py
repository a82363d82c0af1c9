"""The choices that unfolding has beside those of every model."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from ...arrays import Floats
from ...data.arguments import non_negative, one_of
from ...data.coerce import given_points
from ...engine.disparities.transformations import Transformation
from ...errors import SmacofError
from ...fitting.fit import Fit
from ...messages import Use

SIDES = ("none", "row", "column")
TIES = ("primary", "secondary")
CONDITIONALITIES = ("unconditional", "matrix", "row")


def side_number(name: str) -> int | None:
    """0 for the rows and 1 for the columns."""
    return None if name == "none" else SIDES.index(name) - 1


@dataclass(frozen=True)
class Options(Transformation):
    conditionality: str = "unconditional"
    penalty: float = 0.0
    circle: str = "none"
    fixed: str = "none"

    def __post_init__(self) -> None:
        one_of(self.ties, "ties", TIES)
        super().__post_init__()
        one_of(self.conditionality, "conditionality", CONDITIONALITIES)
        object.__setattr__(self, "penalty", non_negative(self.penalty, "penalty"))
        if one_of(self.circle, "circle", SIDES) == one_of(self.fixed, "fixed", SIDES) != "none":
            raise SmacofError(
                Use(circle=self.circle),
                " would move the points that ",
                Use(fixed=self.fixed),
                " holds: drop one",
            )

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        return cls(**{field.name: options[field.name] for field in fields(cls)})

    @property
    def by_row(self) -> bool:
        return self.conditionality == "row"

    @property
    def transformed(self) -> bool:
        return self.by_row or self.type != "ratio"


def fixed_points(source: Any, labels: Any, ndim: int) -> Floats:
    """``fixed_coord``, in the order of these labels."""
    table = source.coordinates if isinstance(source, Fit) else source
    return given_points(table, labels, ndim, "fixed_coord")

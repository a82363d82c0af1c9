"""``--model inverse``: the dissimilarities for which given maps are stationary."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ...data.labels import label_keys
from ...errors import SmacofError
from ...models.inverse import InverseMDS, configurations, inverse_mds
from .folder import write_csv
from .inputs import Inputs

if TYPE_CHECKING:
    from ...plots.pages.html import Page
    from ..repeating.script import Script

_MOST_BASIS_CELLS = 2_000_000
_MOST_REPORTED_COLUMNS = 30


@dataclass(frozen=True)
class InverseOutcome:
    space: InverseMDS
    # One row a pair: the origin, the basis, and the vertices or rays.
    parts: dict[str, pd.DataFrame]
    remarks: list[str]

    @classmethod
    def of(cls, given: dict[str, Any], inputs: Inputs, script: "Script | None") -> "InverseOutcome":
        first, *others = inputs.configurations()
        weights = inputs.weights(["x"]) if "weights" in given else None
        space = inverse_mds(first, weights, up_to_scale="up_to_scale" in given).intersect(*others)
        if script is not None:
            script.of_inverse([first, *others], weights)
        parts, remarks = {}, []
        if space.dimension >= 0:
            parts["origin"] = space.origin.to_frame()
            if space.dimension * len(space.pairs) <= _MOST_BASIS_CELLS:
                basis = space.basis
                parts["basis"] = basis.set_axis([f"{a}, {b}" for a, b in basis.columns], axis=1)
            else:
                remarks.append(f"the basis has over {_MOST_BASIS_CELLS:,} cells, and is left out")
            name = "rays" if space.up_to_scale else "vertices"
            remark = f"there are too many candidates to find the {name}"
            with suppress(SmacofError):
                corners = getattr(space, name)()
                parts[name] = corners.rename(columns=lambda k: f"{corners.columns.name} {k + 1}")
                remark = f"{name} of its non-negative part: {corners.shape[1]:,}"
            remarks.append(remark)
        return cls(space, parts, remarks)

    def summary(self, read: list[str]) -> str:
        heading = self.space.summary().replace("inverse_mds", "inverse", 1)
        return "\n".join([heading, *read, *self.remarks])

    text = summary

    def document(self) -> dict[str, Any]:
        space = self.space
        return {
            "model": "inverse",
            "stress": None,
            "dimension": space.dimension,
            "up_to_scale": space.up_to_scale,
            "labels": space.labels,
            "pairs": [label_keys(pair) for pair in space.pairs],
            **{k: part[k] if k == "origin" else part.T for k, part in self.parts.items()},
        }

    def write(self, page: "Page", folder: Path) -> list[str]:
        from ...plots.drawing.points import draw_points
        from .report import add_plot, add_table

        page.heading("Configurations")
        with page.gallery():
            for number, points in enumerate(configurations(self.space), 1):
                draw = partial(draw_points, coordinates=points)
                stem = folder / ("configuration" + f"_{number}" * (number > 1))
                add_plot(page, stem, f"Configuration {number}.", draw, vector=True)
        for name, part in self.parts.items():
            table = part.reset_index()
            write_csv(table, folder / f"{name}.csv")
            page.heading(name.capitalize())
            add_table(page, table.iloc[:, :_MOST_REPORTED_COLUMNS])
            if table.shape[1] > _MOST_REPORTED_COLUMNS:
                page.paragraph(f"{name}.csv has all {table.shape[1]:,} columns.", "quiet")
        return []

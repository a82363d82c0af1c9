"""Columns of text or numbers that describe labelled objects, such as their groups."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from ..data.labels import listing
from ..errors import SmacofError
from .formats import contents_of
from .formats.source import Source
from .grid import Grid
from .options import Options
from .spelling import MISSING, to_number


def read_metadata(path: Path, labels: Collection[str], encoding: str | None = None) -> pd.DataFrame:
    """The rows that start with one of the labels, as text indexed by it, "" where blank.

    A label may repeat. The columns are "" unless a header comes before the first label.
    """
    source = Source(path.expanduser(), Options(encoding=encoding, any_cells=True))
    cells = next(iter(contents_of(source).tables.values()))
    grid = cells if isinstance(cells, Grid) else Grid.of_frame(cells, source.name, labelled=True)
    grid, known = grid.part(grid.filled.any(axis=1)), set(labels)
    if grid.shape[1] < 2:
        raise SmacofError("each row needs a label and then its group")
    while len(grid.cells) > 1 and len(grid.entries(0)) == 1 and grid.cells[1, 0] not in known:
        grid = grid.part(slice(1, None))  # a title
    frame = pd.DataFrame(grid.cells[:, 1:].tolist(), grid.cells[:, 0].tolist(), dtype=object)
    if not frame.index.isin(known).any():
        raise SmacofError(f"its first column has none of the labels {listing(labels)}")
    header = (grid if grid.written[0, -1] else grid.with_corner()).cells[0, 1:].tolist()
    frame.columns = [""] * len(header) if grid.cells[0, 0] in known else header
    frame = frame[frame.index.isin(known)]
    return frame.loc[
        :, (frame.columns != "") | (frame != "").any().to_numpy()
    ]  # trailing separators


def as_numbers(text: pd.Series) -> pd.Series | None:
    """A column under one decimal mark, or None if it holds a word that does not mean missing."""
    cells = text.mask(text.isin(MISSING)).dropna()
    for mark in ",." if any("," in cell for cell in cells) else ".":
        numbers = [to_number(cell, mark) for cell in cells]
        if None not in numbers:
            return pd.Series(numbers, cells.index, float, text.name).reindex(text.index)
    return None

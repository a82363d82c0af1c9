"""Long tables: a row's label, a column's label and a value a line, such as site, species, count."""

import numpy as np
import pandas as pd

from ...errors import SmacofError
from ..floats import to_floats
from ..grid import Grid
from ..labels import distinct
from ..limits import check_cells
from ..options import Options, option
from .pairs import label_codes, split_header


def pivoted(grid: Grid, options: Options, name: str) -> pd.DataFrame | None:
    """The rows by columns that a long table lists, or None if this is no long table."""
    if not 3 <= grid.shape[1] <= 4:
        return None
    header, body = split_header(grid, options)
    if body.shape[1] != 3 or len(body.cells) < 3:
        return None
    columns = body.cells.T.tolist()
    wordy = [body.wordy(column[:2000]) for column in columns]
    if sum(wordy) == 2:
        value = wordy.index(False)
    elif wordy == [False, True, False] and all(map(str.isdecimal, columns[0])):
        value = 2
    else:
        return None
    down, across = (index for index in range(3) if index != value)
    shared = set(columns[down]) & set(columns[across])
    if distinct(columns[down]) or distinct(columns[across]) or shared:
        return None
    (i, rows), (j, names) = (label_codes(body.part(columns=[k]), name) for k in (down, across))
    check_cells(len(rows), len(names))
    cells = (i * len(names) + j).ravel()
    for line in np.flatnonzero(pd.Index(cells).duplicated())[:1]:
        raise SmacofError(
            f"{body.place(line)}: {columns[down][line]}, {columns[across][line]} was already "
            f"listed at {body.place(int((cells == cells[line]).argmax()))}: in a long table, keep "
            f"one line for each cell; in any other, leave out text with ",
            option("drop"),
        )
    size = len(rows) * len(names)
    if len(cells) < size:
        row, column = divmod(int(np.setdiff1d(np.arange(len(cells) + 1), cells)[0]), len(names))
        a, b, c = (repr(header[k]) if header else k for k in (down, across, value))
        raise SmacofError(
            f"this long table lists {len(cells):,} of its {len(rows):,} x {len(names):,} cells, "
            f"and the others, such as {rows[row]}, {names[column]}, could be 0 or missing: add a "
            "line with 0 or NA for each. If all are 0, save it as a wide table instead, with a "
            "spreadsheet's pivot table, R's xtabs or, in pandas, "
            f"table.set_index([{a}, {b}])[{c}].unstack().fillna(0)"
        )
    values = np.empty(size)
    values[cells] = to_floats(body.part(columns=[value]), options.decimal).ravel()
    return pd.DataFrame(values.reshape(len(rows), len(names)), rows, names)

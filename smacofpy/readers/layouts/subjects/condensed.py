"""A row for each subject, with a value for each pair and no headings that name the pairs."""

import numpy as np
import pandas as pd

from ....data.pair_lists.pair_list import PairList
from ....data.pairs import object_count, pair_count
from ....data.readings import amended
from ....data.table import Table
from ....errors import SmacofError
from ....messages import Message, Use
from ...grid import Grid
from ...labels import numbered
from ...limits import check_cells
from ...options import Options

_ORDERS = {
    "upper": "1-2, 1-3, 1-4, ..., as in SciPy's pdist and R's dist",
    "lower": "2-1, 3-1, 3-2, ..., as in SPSS",
}


def from_rows(rows: Table, order: str) -> Table:
    """The square tables of a rectangular one, whose rows are the subjects."""
    frame = rows.frame
    count, size = frame.shape[1], object_count(frame.shape[1])
    if not _is_count_of_pairs(count, 3):
        raise SmacofError(
            f"each row has {count} values, but {size} objects have {pair_count(size)} pairs and "
            f"{size + 1} have {pair_count(size + 1)}: leave out other columns with ",
            Use(drop=...),
            " or, if each column is a subject, give ",
            Use(transpose=True),
        )
    check_cells(len(frame), size, size)
    first, second = np.triu_indices(size, 1) if order == "upper" else np.tril_indices(size, -1)
    values = frame.to_numpy()
    one = PairList(pd.Index(numbered(size)), first, second, values[0], readings=rows.readings)
    table = one.for_subjects(list(frame.index), values).table()
    subjects = next(iter(rows.readings[0].labels), "one vector each")
    remarks = (f"pairs in the order {_ORDERS[order]}",)
    return amended(
        table, layout="condensed", labels=(), values=(), subjects=subjects, remarks=remarks
    )


def pair_order_question(grid: Grid, options: Options) -> Message | None:
    """What to ask, if each row has as many numbers as some objects have pairs."""
    last = grid.entries(-1, int(grid.is_word(grid.cells[-1, 0])))
    if not grid.written[1:].all() or not last or any(map(grid.is_word, last)):
        return None
    width = grid.shape[1] - grid.is_word(grid.cells[-1, 0])
    height = len(grid.cells) - grid.wordy(grid.entries(0))
    numbered_rows = all(cell.isdecimal() for cell in grid.cells[1:50, 0].tolist())
    shapes = [("row", width), *[("row", width - 1)] * numbered_rows]
    for side, count in [*shapes, *[("column", height)] * options.several_subjects]:
        if _is_count_of_pairs(count, 4):
            turn = {"transpose": True} if side == "column" else {}
            upper, lower = (Use(pair_order=order, **turn) for order in _ORDERS)
            return Message(
                f"if each {side} holds one subject's values for the {count} pairs of "
                f"{object_count(count)} objects, give their order: ",
                *(upper, f" for {_ORDERS['upper']}, or ", lower, f" for {_ORDERS['lower']}"),
            )
    return None


def _is_count_of_pairs(count: int, fewest_objects: int) -> bool:
    return count == pair_count(size := object_count(count)) and size >= fewest_objects

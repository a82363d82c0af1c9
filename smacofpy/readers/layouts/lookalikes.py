"""Saying what a file is, when it could not be read as a table of dissimilarities."""

from ...data.pair_lists.roles import NO_VALUES, TRIPLETS, are_triplets
from ...errors import SmacofError
from ...messages import ROWS_BY_COLUMNS
from ..grid import Grid
from ..labels import distinct
from ..options import Options, option
from .card_sorts import could_be_card_sort
from .trimming import trim_text


def explained(error: SmacofError, whole: Grid, options: Options) -> SmacofError:
    """The error, or a better one."""
    if not whole.filled.any() or options.layout not in (None, "pairs") or options.named_columns:
        return error
    grid = trim_text(whole.part(slice(2000)))
    columns = grid.cells[1:].T.tolist()
    cells = [cell for column in columns for cell in column]
    names = len(grid.cells) > 3 and (
        all(map(str.isdecimal, cells)) or all(map(grid.is_word, cells))
    )
    if names and len(columns) == 2 and len(set(columns[0]) & set(columns[1])) > 1:
        return SmacofError(f"{grid.place(0)}: {NO_VALUES}")
    if names and len(columns) == 3 and are_triplets(*columns):
        return SmacofError(f"{grid.place(0)}: {TRIPLETS}")
    unshaped = ROWS_BY_COLUMNS in error.message.parts or (
        NO_VALUES in error.message and distinct(columns[0])
    )
    if unshaped and not options.layout and could_be_card_sort(grid):
        sort = option("layout", "card-sort")
        return SmacofError(error.message, "; if people sorted cards into these piles, give ", sort)
    return error

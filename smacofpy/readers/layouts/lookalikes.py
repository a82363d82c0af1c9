"""Saying what a file is, when it could not be read as a table of dissimilarities."""

import numpy as np

from ...data.pair_lists.roles import NO_VALUES, TRIPLETS, are_triplets
from ...data.preferences.signs import person_and_item
from ...errors import SmacofError
from ...messages import ROWS_BY_COLUMNS, Either, Message, Use
from ..floats import rough_floats
from ..grid import Grid
from ..labels import distinct, overlap
from ..options import Options, option
from .card_sorts import could_be_card_sort
from .pair_columns import has_pair_columns
from .preferences.orderings import names_choices
from .preferences.qualtrics import questions_in
from .subjects.condensed import pair_order_question
from .trimming import trim_text


def better_error(error: SmacofError, whole: Grid, options: Options) -> SmacofError:
    """The error, or a better one."""
    if not whole.filled.any() or options.layout not in (None, "pairs") or options.named_columns:
        return error
    grid = trim_text(whole.part(slice(2000)))
    columns = grid.cells[1:].T.tolist()
    cells = [cell for column in columns for cell in column]
    names = len(grid.cells) > 3 and (
        all(map(str.isdecimal, cells)) or all(map(grid.is_word, cells))
    )
    ratings = person_and_item(grid.cells[0].tolist()) and "may be cut short" in error.message
    survey = len(grid.cells) > 3 and (ratings or questions_in(grid) or names_choices(grid))
    if survey and not options.layout and not has_pair_columns(grid):
        triplets = len(columns) == 3 and are_triplets(*columns) and len(set(cells)) > 3
        remedy = Either(Message(Use(layout="preferences")), "--model unfolding")
        if not triplets:
            said = "this holds each respondent's answers or choices, not dissimilarities: give "
            return SmacofError(f"{grid.place(0)}: ", said, remedy)
        said = f"{grid.place(0)}: {TRIPLETS}; if they are each person's top three, give "
        return SmacofError(said, remedy)
    if names and len(columns) == 2 and len(set(columns[0]) & set(columns[1])) > 1:
        return SmacofError(f"{grid.place(0)}: ", NO_VALUES)
    if names and len(columns) == 3 and are_triplets(*columns):
        return SmacofError(f"{grid.place(0)}: {TRIPLETS}")
    unshaped = ROWS_BY_COLUMNS in error.message.parts or (
        NO_VALUES in error.message and distinct(columns[0])
    )
    if unshaped and not options.layout and (question := pair_order_question(grid, options)):
        parts = error.message.parts
        if not np.isin(rough_floats(grid.part(slice(2), slice(2))), (0, 1)).any() and (
            grid.filled[1:].all() and not overlap(grid.entries(0), columns[0])
        ):
            # With no diagonal or shared labels, this was never a square table that lost some rows.
            parts = (
                f"{grid.place(0)}: this is no square table or list of pairs: ",
                ROWS_BY_COLUMNS,
            )
        error = SmacofError(*parts, "; ", question)
    if unshaped and not options.layout and could_be_card_sort(grid):
        sort = option("layout", "card-sort")
        return SmacofError(error.message, "; if people sorted cards into these piles, give ", sort)
    return error

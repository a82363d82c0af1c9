"""Qualtrics' exports: headings such as Q1_1, the questions' texts, and perhaps a row of JSON."""

import re
from itertools import takewhile

import numpy as np
import pandas as pd

from ....data.readings import Reading
from ....data.table import Table
from ....errors import SmacofError
from ...floats import to_floats
from ...grid import Grid
from ...labels import check_distinct, distinct, numbered
from ...options import Options, listed, option
from ...spelling import is_number
from ..headings import column_names, find_column

_ITEM_CODE = re.compile(r"(.+)[_ ]\d+")
_DASH = re.compile("[\N{EN DASH}\N{EM DASH}]")
_RESPONSE_ID = re.compile(r"response[ _]?id", re.I)
_IMPORT_ID = re.compile(r"""\{\s*['"]ImportId""")
_NO_RESPONSE = ("Survey Preview", "Survey Test", "Spam", "1", "2", "8", "9")  # as words or codes


def questions_in(grid: Grid) -> dict[str, list[int]]:
    """The columns of each question that has numbers for several items. Empty for other files."""
    if len(grid.cells) < 3 or any(map(is_number, grid.entries(1))):
        return {}
    exported = any(map(_IMPORT_ID.match, grid.entries(2)))
    questions: dict[str, list[int]] = {}
    for k, code in enumerate(grid.cells[0].tolist()):
        # Q1_DO_1, Q1_DO_2, ... record the order in which the items were displayed.
        if (found := _ITEM_CODE.fullmatch(code)) and not found[1].endswith("_DO"):
            questions.setdefault(found[1], []).append(k)

    def is_rated(places: list[int]) -> bool:
        dashed = sum("-" in _DASH.sub("-", text) for text in grid.cells[1, places].tolist())
        answers = grid.cells[2:, places].T.tolist()
        return (exported or dashed > 1) and sum(any(map(is_number, own)) for own in answers) > 1

    return {code: places for code, places in questions.items() if is_rated(places)}


def read_qualtrics(grid: Grid, options: Options, name: str) -> Table:
    """One question's answers, under the names that its texts give the items."""
    header, texts = grid.cells[0].tolist(), [_DASH.sub("-", c) for c in grid.cells[1].tolist()]
    places = _chosen(questions_in(grid), options)
    letters = zip(*(texts[k] for k in places), strict=False)
    shared = "".join(same[0] for same in takewhile(lambda own: len(set(own)) == 1, letters))
    cut = shared.rfind(" - ") + 3 if " - " in shared else shared.rfind("-") + 1
    items = [grid.cells[1, k][cut:].strip() for k in places]
    check_distinct(items, lambda k: grid.place(1, places[k]), "column")
    body = grid.part(slice(2 + any(map(_IMPORT_ID.match, grid.entries(2))), None))
    body.require_cells(places)
    tests = np.zeros(len(body.cells), bool)
    if "Status" in header:
        tests = np.isin(body.cells[:, header.index("Status")].tolist(), _NO_RESPONSE)
    body = body.part(~tests)
    side = _label_column(body, header, texts, options)
    rows = numbered(len(body.cells)) if side is None else body.cells[:, side].tolist()
    if options.weight_column:
        places = [*places, find_column(options.weight_column, header, grid, "weight_column")]
        items.append(options.weight_column)
    values = to_floats(part := body.part(columns=places), options.decimal)
    answered = ~np.isnan(values[:, : len(items) - bool(options.weight_column)]).all(axis=1)
    if not answered.any():
        raise SmacofError(f"holds no answers under {grid.place(0, places[0])}, apart from previews")
    if options.blank is not None:
        values[~part.filled] = options.blank
    frame = pd.DataFrame(values, rows, items)[answered]
    check_distinct(list(frame.index), lambda k: body.part(answered).place(k, side or 0), "row")
    dropped = {"as previews or spam": tests.sum(), "for having no answers": (~answered).sum()}
    names = column_names(header, grid)
    reading = Reading(
        "rectangular",
        () if side is None else (names[side],),
        (shared[:cut].strip(" -") or names[places[0]],),
        left_out=tuple(name for k, name in enumerate(names) if k != side and k not in places),
        remarks=(
            "a Qualtrics export",
            *(f"rows left out {why}: {count}" for why, count in dropped.items() if count),
        ),
    )
    return Table({name: frame.T if options.transpose else frame}, readings=(reading,))


def _chosen(questions: dict[str, list[int]], options: Options) -> list[int]:
    if not questions:
        raise SmacofError("no question with several items is left: check ", option("drop"))
    code = options.value_column or next(iter(questions))
    if code in questions and (options.value_column or len(questions) == 1):
        return questions[code]
    said = f"this Qualtrics export has the questions {listed(list(questions), 12)}: name one with "
    raise SmacofError(said, option("value_column", *list(questions)[:12]))


def _label_column(body: Grid, header: list[str], texts: list[str], options: Options) -> int | None:
    if options.label_column:
        return find_column(options.label_column[0], header, body, "label_column")
    named = (
        k for k, text in enumerate(texts) if any(map(_RESPONSE_ID.fullmatch, (header[k], text)))
    )
    return next((k for k in named if distinct(body.cells[:, k].tolist())), None)

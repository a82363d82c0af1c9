"""Card sorts. Two cards differ by the share of people who put them in different piles."""

import re
import unicodedata

import numpy as np
import pandas as pd

from ...arrays import Integers
from ...data.inputs.column_kinds import role_of
from ...data.readings import Reading
from ...errors import SmacofError, warn
from ...messages import Use, alternatives
from ..grid import Grid
from ..labels import check_distinct
from ..limits import check_cells
from ..options import Options, option
from ..spelling import is_missing_text
from .columns import FileColumns
from .headings import column_names, find_column

_CARD = re.compile(r"(card|item|object|stimulus)s?([ _.]?(label|name))?", re.I)
_PILE = re.compile(r"(pile|category|group|cluster)([ _.]?(label|name|number|no))?", re.I)


def is_card_sort(grid: Grid, options: Options) -> bool:
    """Whether lines of a person, a card and a pile can be nothing else: the piles have names."""
    if not 3 <= grid.shape[1] <= 20 or len(grid.cells) < 5 or options.names_a_list:
        return False
    header = grid.cells[0].tolist()
    if [role_of(cell) for cell in header].count("subject") != 1:
        return False
    columns = FileColumns(grid, options, "")
    try:
        _, card, pile = _long_roles(columns)
    except SmacofError:
        return False
    named = _CARD.fullmatch(header[card]) and _PILE.fullmatch(header[pile])
    spelled = columns.width == 3 and not any(cell[:1].isdigit() for cell in columns.sample[pile])
    return bool(named or (spelled and not set(columns.sample[card]) & set(columns.sample[pile])))


def could_be_card_sort(grid: Grid) -> bool:
    """Whether the last column or row has a few names or small whole numbers, as piles have."""
    for line in (grid.cells[1:200, -1], grid.cells[-1, 1:200]) if grid.shape[1] > 2 else ():
        cells = [cell.removesuffix(".0") for cell in line.tolist() if cell]
        small = all(cell.isdecimal() and float(cell) < len(cells) for cell in cells)
        if (small or grid.wordy(cells)) and 1 < len(set(cells)) < len(cells):
            return True
    return False


def read_card_sort(grid: Grid, options: Options, name: str) -> tuple[pd.DataFrame, Reading]:
    """The share is among those who sorted both cards, and missing if nobody did."""
    if min(grid.shape) < 2:
        raise SmacofError("a card sort needs cards and their piles: check ", option("sep"))
    grid = grid.aligned()
    header = grid.cells[0].tolist() * (options.labels not in ("rows", "none"))
    if (side := _label_side(grid, header, options)) is None:
        piles, cards, reading = _long(FileColumns(grid, options, name))
    else:
        piles, cards, reading = _wide(grid, header, side, options, name)
    check_cells(len(cards), len(cards))
    apart, both = np.zeros((2, len(cards), len(cards)))
    for person in piles:
        sorted_both = np.outer(person >= 0, person >= 0)
        both += sorted_both
        apart += sorted_both & (person[:, None] != person)
    shares = np.divide(apart, both, out=np.full(both.shape, np.nan), where=both > 0)
    np.fill_diagonal(shares, 0)
    return pd.DataFrame(shares, cards, cards), reading


def _label_side(grid: Grid, header: list[str], options: Options) -> int | None:
    """The column that labels the rows of a wide sort. In a long one, all columns repeat."""
    if options.value_column or (options.subject_column and options.label_column):
        return None
    named = [*options.label_column, *filter(None, [options.subject_column])]
    headed = [i for i, h in enumerate(header) if _CARD.fullmatch(h) or role_of(h) == "subject"]
    side, *_ = [find_column(name, header, grid, "label_column") for name in named] or headed or [0]
    cells = grid.cells[len(header[:1]) :, side]
    return side if 5 * len(set(cells.tolist())) > 3 * len(cells) else None


def _pile_codes(grid: Grid, name: str) -> Integers:
    """-1 for a card that was left unsorted. A column with blanks may have 2.0 for 2."""
    cells = [unicodedata.normalize("NFKC", cell) for cell in grid.cells.ravel().tolist()]
    names = ["" if is_missing_text(c, grid.na) else re.sub(r"(?<=\d)[.,]0$", "", c) for c in cells]
    words = [k for k, pile in enumerate(names) if pile and not pile.isdecimal()]
    if words and 4 * len(words) < sum(map(bool, names)):
        place = grid.place(*divmod(words[0], grid.shape[1]))
        warn(f"{name}: {place}: {names[words[0]]!r} was read as a pile, though most are numbers")
    return pd.factorize(np.array([pile or None for pile in names], object))[0].reshape(grid.shape)


def _remark(piles: Integers) -> tuple[str]:
    return (f"a value is the share of {len(piles):,} people who parted two cards",)


def _wide(
    grid: Grid, header: list[str], side: int, options: Options, name: str
) -> tuple[Integers, list[str], Reading]:
    """A row a card and a column a person, or the other way round."""
    top = len(header[:1])
    others = [i for i in range(grid.shape[1]) if i != side]
    piles = _pile_codes(grid.part(slice(top, None), others), name)
    names = column_names(header, grid)
    by_person = options.subject_column or (header and role_of(header[side]) == "subject")
    if options.transpose or (by_person and not options.label_column):
        cards = [grid.cells[0, i] if top else str(k) for k, i in enumerate(others, 1)]
        check_distinct(cards, lambda k: grid.place(0, others[k]), "column")
        reading = Reading("card-sort", ("header",), subjects=names[side], remarks=_remark(piles))
        return piles, cards, reading
    cards = grid.cells[top:, side].tolist()
    check_distinct(cards, lambda k: grid.place(top + k, side), "row")
    people = tuple(names[i] for i in others)
    return piles.T, cards, Reading("card-sort", (names[side],), people, remarks=_remark(piles.T))


def _long(columns: FileColumns) -> tuple[Integers, list[str], Reading]:
    """A line for each person and card."""
    roles = person, card, pile = _long_roles(columns)
    ((i,), people), ((j,), cards) = columns.codes([person]), columns.codes([card])
    check_cells(len(people), len(cards))
    found = _pile_codes(columns.body.part(columns=[pile]), columns.name)[:, 0]
    piles = np.full((len(people), len(cards)), -1)
    piles[i, j] = found
    for row in np.flatnonzero(piles[i, j] != found)[:1]:
        raise SmacofError(
            f"{columns.place(row, pile)}: {people[i[row]]} put {cards[j[row]]} in two piles: "
            "keep one line for each person and card"
        )
    person_name, card_name, pile_name = (columns.names[k] for k in roles)
    said = (card_name,), (pile_name,), None, person_name, columns.left_out(roles), _remark(piles)
    return piles, list(cards), Reading("card-sort", *said)


def _long_roles(columns: FileColumns) -> tuple[int, int, int]:
    header, (labels, pile, _, person) = columns.header, columns.named_roles()

    def one(named: int | None, found: list[int]) -> int | None:
        return found[0] if named is None and len(found) == 1 else named

    people = [i for i, cell in enumerate(header) if role_of(cell) == "subject"]
    cards, piles = ([i for i, c in enumerate(header) if p.fullmatch(c)] for p in (_CARD, _PILE))
    person, card, pile = one(person, people), one(next(iter(labels), None), cards), one(pile, piles)
    free = [i for i in range(columns.width) if i not in (person, card, pile)]
    # Each person sorts each card once, which tells the piles from both.
    known = card if person is None else person
    if known is not None and None in (person, card):
        once = [i for i in free if len(free) == 1 or not columns.repeat([known, i])]
        if len(once) == 1:
            person, card = (once[0], card) if person is None else (person, once[0])
            free.remove(once[0])
    pile = free[0] if pile is None and len(free) == 1 else pile
    if person is None or card is None or pile is None or len({person, card, pile}) < 3:
        names = Use(subject_column=...), Use(label_column=...), Use(value_column=...)
        said = "it is unclear which columns hold the person, the card and the pile: name them with "
        raise SmacofError(said, alternatives(names, ", "))
    return person, card, pile

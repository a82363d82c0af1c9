"""Lists with a row for each pair, and a column of values for each subject."""

import re
from collections.abc import Sequence

import numpy as np

from ..inputs.column_kinds import NEVER_VALUES, PEOPLE, role_of
from ..readings import amended
from .columns import Columns
from .pair_list import PairList
from .roles import Roles, label_columns, listed_pairs

_ONE_SUBJECT = re.compile(
    rf"(ss?|pp?|r|sub)[ _.-]?\d+|({PEOPLE})([ _.-]?\d+|[ _.-](?!id$).+)", re.I
)


def headed_as_subjects(header: Sequence[str]) -> list[int]:
    """The columns headed such as s1, s2 or rater_A, rater_B, unless another one has the values."""
    found = [k for k, heading in enumerate(header) if _ONE_SUBJECT.fullmatch(heading)]
    roles = {role_of(heading) for heading in header}
    return found if 1 < len(found) <= len(header) - 2 and not roles - {"label", None} else []


def pairs_by_column(
    columns: Columns,
    pair: Sequence[int],
    directed: bool,
    named: Sequence[int] = (),
    certain: bool = False,
    likely: bool = False,
) -> PairList | None:
    """The list with a subject for each column of values, or None if that is not its shape.

    The caller has ``named`` those columns, or is ``certain`` of the shape. It is ``likely`` if the
    model needs several subjects. Otherwise only the headings can tell.
    """
    headed = [k for k in headed_as_subjects(columns.header) if not columns.wordy[k]]
    likely = likely and not {role_of(heading) for heading in columns.header} - {"label", None}
    if columns.width < 4 or not (named or certain or likely or len(headed) > 1):
        return None
    free = [k for k in range(columns.width) if k not in (named or headed)]
    first, second = pair or label_columns(columns, free)
    numeric = [k for k in range(columns.width) if k not in (first, second) and not columns.wordy[k]]
    if len(chosen := list(named or (numeric if certain else headed or numeric))) < 2:
        return None
    columns.load([first, second], chosen)
    if not named:
        chosen = [k for k in chosen if k in headed or columns.kind(k) not in NEVER_VALUES]
    if not (named or certain or headed) and columns.repeat([first, second]):
        return None
    if len(chosen) < 2:
        return None
    one = listed_pairs(columns, Roles((first, second), chosen[0], None, None), directed)
    subjects = [columns.names[k] for k in chosen]
    if len(set(subjects)) < len(subjects):
        subjects = [f"{columns.names[k]} (column {k + 1})" for k in chosen]
    pairs = one.for_subjects(subjects, np.array(columns.numbers(chosen)))
    left_out = columns.left_out([first, second, *chosen])
    return amended(pairs, values=tuple(subjects), subjects="a column each", left_out=left_out)

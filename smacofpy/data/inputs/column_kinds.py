"""Telling a column of bookkeeping from one of measurements, by its values or its heading."""

import re

import numpy as np

from ...arrays import Floats

FEWEST_JUDGED = 5  # fewer measurements may be equal, or count up, by chance
NEVER_VALUES = ("empty", "a constant", "a counter")
PEOPLE = "subjects?|subj|participant|respondent|rater|judge|individual|person"
_ROLES = {
    "value": r"values?|d|dist|distances?|delta|diss|(dis)?similarit(y|ies)|proximity|rating|score",
    "weight": r"w|wt|weights?",
    "subject": rf"({PEOPLE}|ppt?)( ?(id|n[or]|num|number|code))?|(sub|worker|observer) ?id",
    "label": r"from|to|source|target|i|j|row|col|column|(var|item|object|stim|stimulus|id) ?[12ab]",
}
_TRIAL_COUNTER = re.compile(
    r"(trial|block|rep|repeat|repetition)([ _.]?(n[or]?|number|index))?", re.I
)


def counts_trials(heading: str) -> bool:
    """Such a column starts again for each subject, so its values do not show that it counts."""
    return bool(_TRIAL_COUNTER.fullmatch(heading))


def role_of(heading: str) -> str | None:
    name = re.sub(r"[\s_.]+", " ", re.sub(r"\(.*\)", "", heading)).strip().casefold()
    return next((role for role, names in _ROLES.items() if re.fullmatch(names, name)), None)


def kind_of(values: Floats) -> str | None:
    """One of "empty", "a constant", "a counter", "years" and "identifiers", or None."""
    if np.isnan(values).all():
        return "empty"
    if len(values) < FEWEST_JUDGED:
        return None
    low, high = values.min(), values.max()
    if low == high:
        return "a constant"
    if not np.isfinite([low, high]).all() or (values[:100] % 1).any() or (values % 1).any():
        return None
    if (np.diff(values) == 1).all():
        return "a counter"
    if low >= 1850 and high <= 2100:
        return "years"
    # Row numbers, after the rows were sorted by something else.
    if high - low + 1 == len(values) == len(np.unique(values)):
        return "identifiers"
    return None

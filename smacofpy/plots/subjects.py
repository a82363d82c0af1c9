"""The ``subject`` option of plots."""

from typing import Any

from ..data.labels import label_keys, listing
from ..errors import SmacofError
from ..fitting.fit import Fit


def subject_number(fit: Fit, subject: Any) -> int:
    subjects = fit.inside.data.subjects
    if subjects is None:
        raise SmacofError(f"subject is {subject!r}, but this fit has one table: leave subject out")
    names = label_keys(subjects)
    if str(subject) not in names:
        raise SmacofError(f"subject is {subject!r}, and must be one of {listing(names, 20)}")
    return names.index(str(subject))

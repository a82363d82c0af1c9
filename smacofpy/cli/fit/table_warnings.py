"""Signs that a table is not what the flags take it for."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.pair_lists.pair_list import PairList
from ...data.readings import warn_of_similarities
from ...data.table import Table
from ...errors import SmacofError, warn
from ...messages import Message, Use
from ...readers.layouts.headings import dropping
from ...readers.options import listed
from .conversion import Method, is_square

_CODES = (9999, 999, 99, -9, -99, -999, -9999)


def check_table(table: Table, method: Method, features: bool, directed: bool) -> None:
    """Look at the numbers as they were read."""
    if method is None and not features:
        warn_of_similarities(table.readings)
    for name, frame in table.frames.items():
        whose = f"{name}: " * (len(table.frames) > 1)
        values = frame.select_dtypes("number").to_numpy(float)
        # A negative dissimilarity is refused later, with the same advice.
        warn_of_missing_codes(values, whose, negative=features or method is not None)
        if features:
            _refuse_empty_columns(frame, whose)
        elif is_square(frame):
            _warn_of_diagonal_and_gaps(values, whose, method, directed)


def check_list(pairs: PairList, method: Method) -> None:
    if method is None:
        warn_of_similarities(pairs.readings)
    warn_of_missing_codes(pairs.values, "", negative=method is not None)


def _refuse_empty_columns(frame: pd.DataFrame, whose: str) -> None:
    if empty := list(frame.columns[frame.isna().all()]):
        raise SmacofError(
            f"{whose}there are no values in column {listed(empty, 6)}: fill them in, give "
            "--blank 0 if they are 0, or leave "
            f"that out with ",
            dropping(empty),
        )


def warn_of_missing_codes(values: Floats, whose: str, negative: bool) -> None:
    if not values.size:
        return
    for end in np.fmax.reduce(values, axis=None), np.fmin.reduce(values, axis=None):
        if end in _CODES and (end > 0 or negative):
            others = np.abs(values[np.isfinite(values) & (values != end)])
            if abs(end) > 5 * others.max(initial=0) > 0:
                said = f"{whose}{end:g} is far from all other values, and is used as it stands: "
                warn(Message(said, "if it means missing, give ", Use(na=f"{end:g}")))


def _warn_of_diagonal_and_gaps(values: Floats, whose: str, method: Method, directed: bool) -> None:
    if method is not None and (values.diagonal() == 0).all():
        warn(
            f"{whose}the diagonal is all 0, as in a table of dissimilarities: if it is one, drop "
            "--similarities. If these are similarities, leave the diagonal blank"
        )
    if method != "switching" and not directed:
        return
    given = ~np.isnan(values)
    np.fill_diagonal(given, False)
    if method != "switching" and not (given & given.T).any():
        warn(
            f"{whose}no pair has a value in both directions, and none was mirrored: if the data "
            "are symmetric, choose a symmetric model"
        )
    blanks = given.size - len(given) - np.count_nonzero(given)
    if method == "switching" and blanks:
        warn(
            f"{whose}{blanks:,} counts are blank or not listed, and are taken as missing: if they "
            "mean that nobody switched, give --blank 0"
        )

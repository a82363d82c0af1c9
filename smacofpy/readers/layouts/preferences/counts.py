"""Rows that each stand for several people."""

import numpy as np
import pandas as pd

from ....errors import SmacofError


def counted_rows(frame: pd.DataFrame, counts: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows that anyone gave, and their counts as weights. No row is repeated."""
    numbers = np.where(frame.notna().any(axis=1), counts.to_numpy(float), 0.0)
    for row in np.flatnonzero(~(np.isfinite(numbers) & (numbers >= 0)))[:1]:
        count = "missing" if np.isnan(numbers[row]) else f"{numbers[row]:g}"
        raise SmacofError(
            f"the count {counts.name!r} of row {frame.index[row]} is {count}: give each row the "
            "number of people who gave it, or 0 to leave it out"
        )
    if not numbers.any():
        raise SmacofError(f"the count {counts.name!r} is 0 in every row: nobody is left")
    frame, numbers = frame[numbers > 0], numbers[numbers > 0]
    weights = np.repeat(numbers[:, None], frame.shape[1], axis=1)
    return frame, pd.DataFrame(weights, frame.index, frame.columns, copy=False)

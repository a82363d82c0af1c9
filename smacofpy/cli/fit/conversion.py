"""``--similarities`` and ``--symmetrize``."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...data.inputs.similarities import METHODS, sim2diss
from ...data.table import Table
from ...errors import SmacofError

Method = str | float | None


def method_of(text: str | None) -> Method:
    if text is None or text.lower() in METHODS:
        return text and text.lower()
    try:
        return float(text)
    except ValueError:
        raise SmacofError(
            f"--similarities is {text!r}, and must be a number or one of {', '.join(METHODS)}"
        ) from None


def is_square(frame: pd.DataFrame) -> bool:
    return frame.index.equals(frame.columns)


def converted(table: Table, method: Method, directed: bool, average: bool) -> Table:
    """The dissimilarities for a model that is ``directed``, or else symmetric."""
    frames = dict(table.frames)
    weights = dict(table.weights or {})
    for name, frame in table.frames.items():
        if average and not is_square(frame):
            raise SmacofError("--symmetrize needs the same objects in the rows and in the columns")
        if method is not None:
            # Ranks and sums run over all cells, so a pair given once must count like the others.
            mirror = not directed and method != "switching" and _agrees(frame)
            frames[name] = sim2diss(frame.fillna(frame.T) if mirror else frame, method)
        if weights and not directed and is_square(frame):
            counted = weights[name].where(frame.notna() & (weights[name] != 0))
            join = _averaged(counted) if average else counted.fillna(counted.T)
            weights[name] = join.fillna(0.0)
            if average:  # a direction of weight 0 gives way to the other
                frames[name] = frames[name].mask(counted.isna() & counted.T.notna())
        if average:
            frames[name] = _averaged(frames[name])
    # Whether these are similarities has been asked, and answered by the flags.
    readings = tuple(replace(reading, similar=None) for reading in table.readings)
    return Table(frames, weights or None, readings=readings)


def _agrees(frame: pd.DataFrame) -> bool:
    """Whether a table has blanks, and is symmetric wherever both directions are given."""
    values = frame.to_numpy()
    blank = np.isnan(values)
    if not is_square(frame) or (blank == blank.T).all():
        return False
    return bool((np.isclose(values, values.T, rtol=1e-6, atol=0) | blank | blank.T).all())


def _averaged(frame: pd.DataFrame) -> pd.DataFrame:
    """The mean of each pair's two directions, or the one that is there."""
    return (frame.fillna(frame.T) + frame.T.fillna(frame)) / 2

"""``--similarities`` and ``--symmetrize``."""

from typing import Any

import numpy as np
import pandas as pd

from ...data.inputs.similarities import METHODS, sim2diss
from ...data.pair_lists.pair_list import PairList
from ...data.pairs import agree, mean_of_directions
from ...data.readings import amended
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


def converted(data: Table | PairList, method: Method, directed: bool, average: bool) -> Any:
    """The dissimilarities for a model that is ``directed``, or else symmetric."""
    # The flags have settled whether these are similarities.
    data = amended(data, similar=None)
    if isinstance(data, PairList):
        pairs = data if method is None else sim2diss(data, method)
        return pairs.averaged() if average else pairs
    frames, weights = dict(data.frames), dict(data.weights or {})
    for name, frame in data.frames.items():
        if average and not is_square(frame):
            raise SmacofError("--symmetrize needs the same objects in the rows and in the columns")
        if method is not None:
            # Ranks and sums run over all cells, so a pair given once must count like the others.
            mirror = not directed and method != "switching" and _is_symmetric_with_gaps(frame)
            frames[name] = sim2diss(frame.fillna(frame.T) if mirror else frame, method)
        if average:
            own = weights[name].where(frame.notna(), 0.0).to_numpy() if weights else None
            means = mean_of_directions(frames[name].to_numpy(), own)
            for tables, mean in zip((frames, weights), means, strict=True):
                if mean is not None:
                    tables[name] = pd.DataFrame(mean, frame.index, frame.columns)
        elif weights and not directed and is_square(frame):
            counted = weights[name].where(frame.notna() & (weights[name] != 0))
            weights[name] = counted.fillna(counted.T).fillna(0.0)
    return Table(frames, weights or None, readings=data.readings)


def _is_symmetric_with_gaps(frame: pd.DataFrame) -> bool:
    """Whether some pairs have one direction only, and the others agree in both."""
    values = frame.to_numpy()
    blank = np.isnan(values)
    if not is_square(frame) or (blank == blank.T).all():
        return False
    return bool((agree(values, values.T, values) | blank | blank.T).all())

"""Signs that a file holds similarities, in its words or in its values."""

import re
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats

Sign = tuple[str, str | float]  # the reason, and a method of sim2diss

_SIMILAR = re.compile(r"(?<![a-z])(?<!dis[- ])(similarit|correlation)|^sim$", re.I)
_CONVERTED = re.compile(r"dis[- ]?similarit|distance|minus|\d ?[-\u2212\u2013] ?(sim|corr)", re.I)
_DISTANCE = re.compile(r"dist|diss|delta|^d$|bray|jaccard|unifrac", re.I)
JUDGED_OBJECTS = 60


def sign_in_words(*groups: Sequence[str]) -> Sign | None:
    """A text that speaks of similarities, unless another of its group says they were converted."""
    for texts in groups:
        said = next(filter(_SIMILAR.search, texts), None)
        if said and not any(map(_CONVERTED.search, texts)):
            return f"the file says {said[:80]!r}", "reverse"
    return None


def sign_in_values(
    corner: Floats, smallest: float, largest: float, texts: Sequence[str]
) -> Sign | None:
    """Without a diagonal, which would tell, similarities show by how they fit together."""
    size, top = len(corner), 1 if largest <= 1 else 100
    if size < 4 or not np.isnan(corner.diagonal()).all() or not smallest < largest <= top:
        return None
    if any(map(_DISTANCE.search, texts)) or not np.isfinite(smallest):
        return None
    table = np.nan_to_num(np.fmax(corner, corner.T), nan=smallest) / top
    np.fill_diagonal(table, 1)
    if smallest >= 0.7 * top and largest >= 0.9 * top:
        # Similarities are much like inner products. Large distances are like their negatives.
        centred = table - table.mean(0) - table.mean(1)[:, None] + table.mean()
        lowest, highest = np.linalg.eigvalsh(centred)[[0, -1]]
        if -lowest < 0.3 * highest:
            return f"its values are bunched under {top}, as identities and correlations are", top
    elif top == 1 and largest >= 0.5 and np.linalg.eigvalsh(table)[0] > -0.01:
        detours = (np.abs(table)[:, :, None] + np.abs(table)).min(axis=1)
        if np.mean(detours < table * ~np.eye(size, dtype=bool)) > 0.05:
            return "its values fit together as correlations do, and not as distances", "corr"
    return None

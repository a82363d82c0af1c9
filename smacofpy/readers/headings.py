"""What a file says about its own numbers, in titles, notes and headings."""

import re
from collections.abc import Iterable

from ..errors import warn
from .options import Options

_SIMILAR = re.compile(r"(?<![a-z])(?<!dis[- ])(similarit|correlation)|^sim$", re.I)
_CONVERTED = re.compile(r"dis[- ]?similarit|distance|minus|\d ?[-\u2212\u2013] ?(sim|corr)", re.I)


def doubt_similarities(texts: Iterable[str], options: Options, name: str) -> None:
    """Warn if numbers that will be fitted as dissimilarities are called similarities."""
    if not options.as_dissimilarities:
        return
    texts = list(texts)
    said = next(filter(_SIMILAR.search, texts), None)
    if said and not any(map(_CONVERTED.search, texts)):
        warn(
            f"{name}: the file says {said[:80]!r}, but its numbers are fitted as dissimilarities, "
            "so large ones are drawn far apart. If large means alike, add --similarities METHOD, "
            "such as --similarities reverse"
        )

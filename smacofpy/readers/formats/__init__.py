"""From bytes to cells. A format is a module with ``recognises(source)`` and ``read(source)``."""

from . import excel, foreign, npy, phylip, r, text
from .source import Contents, Source

# The first to recognise a file reads it. Plain text takes whatever is left.
FORMATS = (foreign, excel, r, npy, phylip, text)


def contents_of(source: Source) -> Contents:
    return next(format for format in FORMATS if format.recognises(source)).read(source)

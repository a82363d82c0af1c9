"""From bytes to cells. A format is a module with ``recognises(source)`` and ``read(source)``."""

from . import (
    ani,
    ani_matrix,
    biom,
    edgelist,
    excel,
    foreign,
    mash,
    matrix_market,
    mega,
    mothur,
    movielens,
    nexus,
    npy,
    orange,
    phylip,
    plink,
    preflib,
    qiime,
    r,
    text,
)
from .source import Contents, Source

# The first to recognise a file reads it. Plain text takes whatever is left.
FORMATS = (
    *(qiime, excel, r, npy, biom, matrix_market, foreign, edgelist, movielens),
    *(preflib, nexus, mega, orange, plink, mothur, mash, ani, ani_matrix, phylip, text),
)


def contents_of(source: Source) -> Contents:
    return next(format for format in FORMATS if format.recognises(source)).read(source)

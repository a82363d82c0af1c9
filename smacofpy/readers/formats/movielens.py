"""Text in which :: separates the cells, as in MovieLens's ratings.dat."""

import re
from dataclasses import replace

from ..options import PAIRS
from ..spelling import is_number
from . import text
from .source import Contents, Source
from .tools import first_lines, mostly

# A user, an item, a rating and perhaps a time. Labels in other files may hold :: too.
_RATING = re.compile(r"[\w.-]+::[\w.-]+::-?\d+([.,]\d+)?(::\d+)?")


def recognises(source: Source) -> bool:
    return source.options.sep == "::" or (not source.options.sep and _holds_ratings(source))


def read(source: Source) -> Contents:
    options, cells = source.options, source.text.replace("\t", " ").replace("::", "\t")
    tabbed = Source(source.path, replace(options, sep="\t", encoding="utf-8"))
    contents = text.read(tabbed.with_content(cells.encode()))
    if not _holds_ratings(source) or options.side_file:
        return contents
    headed = not is_number(first_lines(source)[0].rpartition("::")[2])
    columns = {"label_column": ("1", "2"), "value_column": "3"}
    settled = {"labels": "columns" if headed else "none", **columns}
    if options.layout in PAIRS or options.network:
        return replace(contents, settled=settled)
    # The remark speaks of ratings, so the models ask whether large ones are preferred.
    settled |= {"layout": "rectangular", "preferences": "any"}
    return Contents("MovieLens", contents.tables, settled, ("users' ratings of items",))


def _holds_ratings(source: Source) -> bool:
    rows = [[line] for line in first_lines(source)]
    return mostly(lambda row: bool(_RATING.fullmatch(row[0])), rows[len(rows) > 1 :])

"""Average nucleotide identities in per cent, as FastANI and skani list them."""

import re
from dataclasses import replace

from ..spelling import is_number
from .source import Contents, Source
from .tools import as_list, first_rows, lies_within, mostly

_COUNT = re.compile(r"\d+(\.0+)?")


def recognises(source: Source) -> bool:
    rows = first_rows(source)
    return _is_skani(rows) or _is_fastani(rows)


def read(source: Source) -> Contents:
    rows = first_rows(source)
    if _is_skani(rows):
        labels = ("6", "7") if _by_sequence(rows) else ("1", "2")
        contents = as_list(source, "skani ANI", labels, labels="columns", estimates=True)
    else:
        contents = as_list(source, "FastANI", ("1", "2"), labels="none", estimates=True)
    identities = source.options.value_column in (None, "3", "ANI")
    return replace(contents, similarities_hint=100 if identities else None)


def _is_skani(rows: list[list[str]]) -> bool:
    return bool(rows) and rows[0][:3] == ["Ref_file", "Query_file", "ANI"]


def _by_sequence(rows: list[list[str]]) -> bool:
    """Whether skani compared the sequences within files, so that the files name nothing."""
    if rows[0][5:7] != ["Ref_name", "Query_name"]:
        return False
    named = {(row[side], row[side + 5]) for row in rows[1:] if len(row) > 6 for side in (0, 1)}
    return len(named) > len(dict(named))


def _is_fastani(rows: list[list[str]]) -> bool:
    """The last two columns count a query's mapped fragments, and all of them."""
    totals: dict[str, str] = {}

    def fits(row: list[str]) -> bool:
        if len(row) != 5 or is_number(row[0]) or is_number(row[1]) or not _COUNT.fullmatch(row[4]):
            return False
        same = totals.setdefault(row[0], row[4]) == row[4]
        return same and lies_within(row[2], 70, 100) and lies_within(row[3], 0, float(row[4]))

    return mostly(fits, rows) and is_number(rows[0][-1]) and len(totals) < len(rows)

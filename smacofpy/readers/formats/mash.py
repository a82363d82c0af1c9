"""Mash: the lists of ``dist`` and ``triangle -E``, the tables of ``dist -t``, and triangles."""

import re
from dataclasses import replace

from . import phylip, text
from .source import Contents, Source
from .tools import as_list, first_lines, first_rows, lies_within, mostly

_NAME = "Mash distances"
_HASHES = re.compile(r"\d+/\d+")
_TRIANGLE = re.compile(r"\t\d+\n[^\t\n]+\n[^\t\n]+\t[^\t\n]+")


def recognises(source: Source) -> bool:
    top = "\n".join(first_lines(source)[:3])
    table = top.startswith("#query\t") or _TRIANGLE.fullmatch(top)
    return bool(table) or mostly(_is_pair, first_rows(source))


def read(source: Source) -> Contents:
    if mostly(_is_pair, rows := first_rows(source)):
        bare = _HASHES.fullmatch(rows[0][-1])
        return as_list(source, _NAME, ("1", "2"), labels="none" if bare else None)
    if first_lines(source)[0].startswith("\t"):
        return replace(phylip.read(source), format=_NAME)
    return replace(text.read(source), format=_NAME, settled={"labels": "both"})


def _is_pair(row: list[str]) -> bool:
    """Two names, the distance, its p-value, and the shared hashes."""
    counted = len(row) == 5 and _HASHES.fullmatch(row[4])
    return bool(counted) and lies_within(row[2], 0, 1) and lies_within(row[3], 0, 1)

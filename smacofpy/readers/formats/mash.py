"""Mash: the lists of ``dist`` and ``triangle -E``, the tables of ``dist -t``, and triangles."""

import re
from dataclasses import replace

from . import phylip, text
from .source import Contents, Source
from .tools import as_list, first_lines

_NAME = "Mash distances"
# Two names, the distance, its p-value, and the shared hashes.
_PAIR = re.compile(r"([^\t]+\t){2}([-+.,\deE]+\t){2}\d+/\d+")
_TRIANGLE = re.compile(r"\t\d+\n[^\t\n]+\n[^\t\n]+\t[^\t\n]+")


def recognises(source: Source) -> bool:
    lines = first_lines(source)
    return bool(lines) and bool(
        _PAIR.fullmatch(lines[0])
        or lines[0].startswith("#query\t")
        or _TRIANGLE.fullmatch("\n".join(lines[:3]))
    )


def read(source: Source) -> Contents:
    first = first_lines(source)[0]
    if first.startswith("\t"):
        return replace(phylip.read(source), format=_NAME)
    if _PAIR.fullmatch(first):
        return as_list(source, _NAME, ("1", "2"), labels="none")
    return replace(text.read(source), format=_NAME, settled={"labels": "both"})

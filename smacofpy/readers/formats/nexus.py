"""The DISTANCES blocks of NEXUS files, as PAUP* and SplitsTree write them.

commonnexus is not used: it takes half a minute for 400 taxa, and misreads ``labels=no``.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError
from ..labels import numbered
from ..limits import check_cells
from ..options import Options
from ..spelling import is_value
from .nexus_taxa import Block, KnownTaxa, row_names
from .phylip import FORMS
from .source import Contents, Source
from .tools import Words, cut_into_rows, filled, first_lines, floats, uncommented

_QUOTED = r"(?<![^\s=])'(?:[^'\n]|'')*+'"
_COMMAND = re.compile(rf"\s*+(\w*+)((?:{_QUOTED}|[^;']++|')*+)(;|\Z)")
_WORD = re.compile(rf"{_QUOTED}|\S+")
_SETTING = re.compile(r"""(\w+)(?:\s*=\s*['"]?([^\s'"]+))?""")
_LINK = re.compile(rf"\btaxa\s*=\s*({_QUOTED}|\S+)", re.I)
_FORMS = {"lower": "lower", "upper": "upper", "both": "square"}


def recognises(source: Source) -> bool:
    return any(line.lstrip()[:6].upper() == "#NEXUS" for line in first_lines(source)[:1])


def read(source: Source) -> Contents:
    """One table for each DISTANCES block."""
    tables, blocks, known = [], [], KnownTaxa()
    block = Block("")
    for name, rest, line in _commands(source.text):
        if name in ("begin", "end", "endblock"):
            block = Block(rest.strip().lower() if name == "begin" else "")
            blocks += [block.name.upper()] * (name == "begin")
        elif name == "title":
            block.title = " ".join(word for _, words in _words(rest, line) for word in words)
        elif name == "link" and (link := _LINK.search(rest)):
            block.link = next(_words(link[1], line))[1][0]
        elif name in ("dimensions", "format"):
            block.settings |= _settings(rest)
        elif name == "taxlabels" and block.name in ("taxa", "data", "characters", "distances"):
            known.add(block, [word for _, words in _words(rest, line) for word in words])
        elif name == "matrix" and block.name == "distances":
            taxa = known.of(block, line)
            tables.append(_matrix(_words(rest, line), block, taxa, source.options))
        elif name == "matrix" and block.names_its_taxa:
            known.add(block, row_names(_words(rest, line), block))
    if not tables:
        raise SmacofError(
            f"is a NEXUS file with no DISTANCES matrix, only {', '.join(blocks[:9]) or 'a title'}"
            ": compute distances in PAUP* or SplitsTree, and save those"
        )
    return Contents("NEXUS distances", source.named(tables))


def _commands(whole: str) -> Iterator[tuple[str, str, int]]:
    """Each command's name, the rest of it, and the line on which that starts."""
    plain = re.sub(r"(?is)\A.*?#nexus", lambda m: "\n" * m[0].count("\n"), whole, count=1)
    plain, line, position = uncommented(plain, quotes=True), 1, 0
    for found in _COMMAND.finditer(plain):
        line += plain.count("\n", position, position := found.start(2))
        if found[1].lower() == "matrix" and not found[3]:
            raise SmacofError(f"line {line}: no semicolon ends this MATRIX: the file is cut short")
        yield found[1].lower(), found[2], line


def _settings(rest: str) -> dict[str, str]:
    """SplitsTree writes NODIAGONAL and NOLABELS in two words."""
    settings, prefix = {}, ""
    for key, value in _SETTING.findall(rest.lower()):
        settings[prefix + key] = value
        prefix = "no" if key == "no" else ""
    return settings


def _words(rest: str, first: int) -> Iterator[Words]:
    for number, line in enumerate(rest.split("\n"), first):
        words = line.split()
        if "'" in line:
            words = [w[1:-1].replace("''", "'") if w[0] == "'" else w for w in _WORD.findall(line)]
        if words:
            yield number, words


def _matrix(
    lines: Iterator[Words], block: Block, taxa: list[str], options: Options
) -> pd.DataFrame:
    settings, says = block.settings, block.says
    size = block.count("ntax") or len(taxa)
    check_cells(size, size)
    form = _FORMS.get(settings.get("triangle", "lower"))
    if not size or not form:
        raise SmacofError(
            "the DISTANCES block needs DIMENSIONS NTAX, and a TRIANGLE of LOWER, UPPER or BOTH"
        )
    form += " with diagonal" * (form != "square" and says("diagonal", True))
    missing = [settings.get("missing", "?"), settings.get("missing", "?").upper()]
    if not says("labels", True):
        labels = taxa if len(taxa) == size else numbered(size)
        rows = [floats(words, number, options, missing) for number, words in lines]
        if says("interleave", False):
            raise SmacofError("an interleaved MATRIX needs its labels: save it with them")
    else:
        by_lines = ((words[0], (number, words[1:])) for number, words in lines)
        named = by_lines if says("interleave", False) else _by_count(lines, form, size, taxa)
        parts: dict[str, list[Floats]] = {}
        for label, (number, words) in named:
            parts.setdefault(label, []).append(floats(words, number, options, missing))
        labels, rows = list(parts), [np.concatenate(row) for row in parts.values()]
        _check_rows(labels, rows, form, size)
        by_number = dict(zip(numbered(len(taxa)), taxa, strict=True))
        if set(labels) <= set(by_number) - set(taxa):  # A taxon may go by its number.
            labels = [by_number[label] for label in labels]
    return filled(cut_into_rows(np.concatenate([[], *rows]), form, size), labels, form)


def _by_count(
    lines: Iterator[Words], form: str, size: int, taxa: list[str]
) -> Iterator[tuple[str, Words]]:
    """A row may run over several lines, and a line over several rows."""
    index, left, label = -1, 0, ""
    names = {name for name in taxa if not is_value(name)}
    for number, words in lines:
        start = 0
        while start < len(words):
            if not left:
                index, label, start = index + 1, words[start], start + 1
                left = len(FORMS[form](min(index, size - 1), size))
            taken = words[start : start + left]
            if strays := names.intersection(taken):
                raise SmacofError(
                    f"line {number}: the taxon {min(strays)!r} stands where the MATRIX, in its "
                    f"form ({form}), needs a value: correct the row before, or the block's FORMAT"
                )
            yield label, (number, taken)
            start, left = start + len(taken), left - len(taken)


def _check_rows(labels: list[str], rows: list[Floats], form: str, size: int) -> None:
    for index, (label, row) in enumerate(zip(labels[:size], rows, strict=False)):
        if len(row) != (wanted := len(FORMS[form](index, size))):
            raise SmacofError(
                f"{label!r} has {len(row)} values in the MATRIX, not {wanted}: correct its row or "
                "the block's FORMAT, or give each taxon a name of its own"
            )
    if len(labels) != size:
        raise SmacofError(f"the MATRIX has {len(labels)} taxa, not {size}: correct it, or NTAX")

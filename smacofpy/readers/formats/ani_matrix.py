"""The matrices of FastANI and skani: a count, then rows in which tabs part a name and its values.

They look like PHYLIP's, but may hold identities in per cent, and numbers that mean "no estimate".
"""

import re
from dataclasses import replace

import numpy as np

from ...errors import SmacofError, warn
from ...messages import Message
from ..limits import check_cells
from ..options import option
from . import phylip
from .source import Contents, Source
from .tools import all_lines, first_lines, from_lines

# Neither program reports an identity much under 80, so no distance is much over 20.
_IDENTITIES = re.compile(r"[^\t]+(?:\t(?:[7-9]\d(?:\.\d+)?|100(?:\.0+)?|NA|0\.00))*")
_DISTANCES = re.compile(r"[^\t]+(?:\t(?:[12]?\d\.\d\d|100\.00))*")
# skani prints two decimals, and FastANI six.
_AS_PRINTED = re.compile(r"[^\t]+(?:\t(?:\d{1,3}\.\d\d(?:\d{4})?|NA))*")
_GENOME = re.compile(r"\.(f[an]?a|fas|fasta|fq|fastq)(\.gz)?(\t|$)", re.I)


def recognises(source: Source) -> bool:
    return bool(_kind(source, first_lines(source)))


def read(source: Source) -> Contents:
    lines = all_lines(source)
    # The first lines of a large PHYLIP file can pass for any of these.
    kind = _kind(source, [line for _, line in lines])
    if kind == "fractions":
        remark = "these are the fractions of the genomes that aligned, not their identities"
        return _matrix(source, "skani aligned fractions", remarks=(remark,), most=100)
    if kind == "identities":
        return _matrix(source, "ANI matrix", no_estimate="0.00", most=100)
    if kind == "distances" and _GENOME.search(lines[1][1]):
        return _matrix(source, "skani distances", no_estimate="100.00")
    contents = phylip.read(source)
    marked = kind and "\t100.00" in source.text
    if marked and not any(re.fullmatch(r"100(\.0*)?", code) for code in source.options.na):
        said = f"{source.path.name}: 100.00 is far from all other values, and is used as it stands"
        remedy = ". skani writes it where it has no estimate: if it means that, give "
        warn(Message(said, remedy, option("na", "100.00")))
    return contents


def _kind(source: Source, lines: list[str]) -> str:
    count, *rows = lines or [""]
    if not count.isdecimal() or len(rows) < 2 or not any("\t" in row for row in rows):
        return ""
    if ".af" in map(str.lower, source.path.suffixes) and all(map(_AS_PRINTED.fullmatch, rows)):
        return "fractions"
    first = rows[0].split("\t")[1:]
    diagonal = first[0] if first and len(first) != float(count) - 1 else None
    if diagonal != "0.00" and all(map(_IDENTITIES.fullmatch, rows)):
        named = source.path.suffix.lower() == ".matrix" or _GENOME.search(rows[0])
        if named or all(map(_AS_PRINTED.fullmatch, rows)):
            return "identities"
    return "distances" if diagonal != "100.00" and all(map(_DISTANCES.fullmatch, rows)) else ""


def _matrix(
    source: Source,
    name: str,
    no_estimate: str = "",
    remarks: tuple[str, ...] = (),
    most: float | None = None,
) -> Contents:
    (top, count), *lines = all_lines(source)
    check_cells(size := len(lines), size)
    if count.lstrip("0") != str(size):
        said = f"line {top} announces {count[:20]} genomes, and {size} follow"
        raise SmacofError(f"{said}: the file is cut short, or its count is wrong")
    ends = tuple(line.count("\t") for _, line in (lines[0], lines[-1]))
    spans = {form: (span(0, size), span(size - 1, size)) for form, span in phylip.FORMS.items()}
    forms = [form for form, (first, _) in spans.items() if len(first) == ends[0]] or ["lower"]
    form = min(forms, key=lambda form: abs(len(spans[form][1]) - ends[1]))
    rows = ((number, line.split("\t")[1:]) for number, line in lines)
    labels = [line.partition("\t")[0].strip() for _, line in lines]
    frame = from_lines(rows, labels, form, source.options)
    contents = Contents(name, {source.name: frame}, remarks=remarks, similarities_hint=most)
    if not no_estimate or not (marked := frame == float(no_estimate)).any(axis=None):
        return contents
    tables = {source.name: frame.mask(marked, np.nan)}
    return replace(contents, tables=tables, remarks=(f"{no_estimate} taken as missing",))

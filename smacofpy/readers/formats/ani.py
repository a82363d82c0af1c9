"""Average nucleotide identities in per cent, as FastANI and skani list or tabulate them."""

import re
from dataclasses import replace

from . import phylip
from .source import Contents, Source
from .tools import as_list, first_lines

_SKANI = "Ref_file\tQuery_file\tANI"
# Neither program reports an identity much under 80.
_IDENTITY = r"(?:[7-9]\d(?:\.\d+)?|100(?:\.0+)?)"
_FASTANI = re.compile(rf"([^\t]+)\t[^\t]+\t{_IDENTITY}\t(\d+)\t(\d+)")
_ROW = re.compile(rf"[^\t]+(?:\t(?:{_IDENTITY}|NA|0\.00))*")
_GENOME = re.compile(r"\.(f[an]?a|fas|fasta|fq|fastq)(\.gz)?(\t|$)", re.I)


def recognises(source: Source) -> bool:
    lines = first_lines(source)
    return bool(lines) and (_is_skani(lines) or _is_fastani(lines) or _is_matrix(lines, source))


def read(source: Source) -> Contents:
    lines = first_lines(source)
    if _is_skani(lines):
        labels = ("6", "7") if _by_sequence(lines) else ("1", "2")
        contents = as_list(source, "skani ANI", labels, labels="columns", estimates=True)
    elif _is_fastani(lines):
        contents = as_list(source, "FastANI", ("1", "2"), labels="none", estimates=True)
    else:
        contents = replace(phylip.read(source), format="ANI matrix")
        if re.search(r"\t0\.00\b", source.text):  # skani's word for too far apart to tell
            overrides = {"na": (*source.options.na, "0.00")}
            contents = replace(contents, overrides=overrides, remarks=("0.00 taken as missing",))
    return replace(contents, similarities_hint=100)


def _is_skani(lines: list[str]) -> bool:
    return f"{lines[0]}\t".startswith(f"{_SKANI}\t")


def _by_sequence(lines: list[str]) -> bool:
    """Whether skani compared the sequences within files, so that the files name nothing."""
    if lines[0].split("\t")[5:7] != ["Ref_name", "Query_name"]:
        return False
    rows = [row for line in lines[1:] if len(row := line.split("\t")) > 6]
    named = {(row[side], row[side + 5]) for row in rows for side in (0, 1)}
    return len(named) > len(dict(named))


def _is_fastani(lines: list[str]) -> bool:
    """The last two columns count a query's mapped fragments, and all of them."""
    totals: dict[str, str] = {}
    for line in lines:
        row = _FASTANI.fullmatch(line)
        if not row or float(row[2]) > float(row[3]) or totals.setdefault(row[1], row[3]) != row[3]:
            return False
    return not any(map(str.isdecimal, totals))


def _is_matrix(lines: list[str], source: Source) -> bool:
    count, *rows = lines
    if not (count.isdecimal() and len(rows) > 1 and all(map(_ROW.fullmatch, rows))):
        return False
    distances = rows[0].split("\t")[1:2] == ["0.00"] and rows[0].count("\t") != float(count) - 1
    return not distances and (source.path.suffix == ".matrix" or bool(_GENOME.search(rows[0])))

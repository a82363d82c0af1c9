"""MEGA's .meg distance files: commands, then the taxa, then a triangle.

Square brackets hold comments, but MEGA numbers its taxa, rows and columns in them. A wide triangle
comes in blocks of columns, and only those numbers say where a value belongs.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats
from ...errors import SmacofError
from ..limits import check_cells
from .phylip import FORMS
from .source import Contents, Source
from .tools import cut_into_rows, filled, first_lines, floats, uncommented

# In early versions, the title is a line of its own and no command.
_COMMAND = re.compile(r"#mega\b|(?<![^\s;])!(\w+)([^;]*+);|^ *title\b.*", re.I | re.M)
_SEQUENCE = re.compile(r"(?=.*[A-Za-z]{3})[A-Za-z ?*.-]+")
_COMPUTE = "compute pairwise distances in MEGA, and export those"
_FORMS = {"lowerleft": "lower", "upperright": "upper"}
# The numbers are given these two marks, to keep them when the comments are removed.
_COLUMNS, _ROW = "\x01", "\x02"
_COLUMN_NUMBERS = re.compile(r"^[ \t]*+\[((?:[ \t]*+\d{1,9}\b){2,}+)[ \t]*+\][ \t]*+$", re.M)
_ROW_NUMBER = re.compile(r"(?:^[ \t]*+|(?=\[[ \d]*+\] *+#))\[ *+(\d{1,9}) *+\]", re.M)
_TAXON = re.compile(rf"(?:{_ROW}(\d+){_ROW} *+)?(?<![^\s{_ROW}])#((?:(?!\s#)[^{_ROW}])*+)")
_MARKED_ROW = re.compile(rf"{_ROW}(\d+){_ROW}")


@dataclass
class _Triangle:
    """The lines of values, with the numbers that the file gives them."""

    lines: list[tuple[int | None, Floats]] = field(default_factory=list)
    blocks: list[list[int]] = field(default_factory=list)  # each heading's columns

    def rows(self, form: str, labels: list[str]) -> list[Floats]:
        if len({row for row, _ in self.lines} - {None}) > 1:
            return self._by_numbers(form, labels)
        if len(self.blocks) > 1:
            raise SmacofError(
                "has its columns in blocks, but does not number its rows: export it again, or "
                "begin each row with its taxon's number, as in [2]"
            )
        lengths = [len(values) for _, values in self.lines if len(values)]
        other = list(range(1, len(labels)))[:: -1 if form == "lower" else 1]
        if len(other) > 1 and lengths == other:
            raise SmacofError(f"its rows are not those of the {form} half: correct its DataFormat")
        values = np.concatenate([[], *(values for _, values in self.lines)])
        return cut_into_rows(values, form, len(labels))

    def _by_numbers(self, form: str, labels: list[str]) -> list[Floats]:
        size = len(labels)
        check_cells(size, size)
        named = [column for block in self.blocks for column in block]
        for number in (*named, *(row for row, _ in self.lines)):
            if number is not None and not 1 <= number <= size:
                raise SmacofError(f"numbers a row or column {number}, but names {size} taxa")
        parts: list[list[Floats]] = [[] for _ in labels]
        row = None
        for number, values in self.lines:
            if (row := number or row) is None:
                raise SmacofError("the first values have no row number, as later ones do: add it")
            parts[row - 1].append(values)
        # A last block of one column has a heading that cannot be told from an empty row.
        order = np.array(list(dict.fromkeys([*named, *range(1, size + 1)]))) - 1
        rows = []
        for index, label in enumerate(labels):
            span, values = FORMS[form](index, size), np.concatenate([[], *parts[index]])
            if len(values) != len(span):
                raise SmacofError(
                    f"row [{index + 1}], {label!r}, has {len(values)} values, and needs "
                    f"{len(span)} in the {form} half: the file is cut short, or declares the wrong "
                    "DataFormat"
                )
            rows.append(values[np.argsort(order[(span.start <= order) & (order < span.stop)])])
        return rows


def recognises(source: Source) -> bool:
    return any(line.lower().split()[0] == "#mega" for line in first_lines(source)[:1])


def read(source: Source) -> Contents:
    declared: dict[str, str] = {}

    def obey(command: re.Match[str]) -> str:
        if (command[1] or "").lower() == "format":
            declared.update(re.findall(r"(\w+)\s*=\s*(\S+)", command[2].lower()))
        return "\n" * command[0].count("\n")

    body = _COMMAND.sub(obey, re.sub(f"[{_COLUMNS}{_ROW}]", "\ufffd", source.text))
    body = _ROW_NUMBER.sub(rf"{_ROW}\1{_ROW}", _COLUMN_NUMBERS.sub(rf"{_COLUMNS}\1", body))
    if (kind := declared.get("datatype", "distance")) != "distance":
        raise SmacofError(f"is a MEGA file of {kind} data, not of distances: {_COMPUTE}")
    if (count := declared.get("ntaxa", "")).isdecimal():
        check_cells(int(count[:30]), int(count[:30]))
    form = _FORMS.get(layout := declared.get("dataformat", "lowerleft"))
    if not form:
        raise SmacofError(f"has DataFormat={layout}: it must be LowerLeft or UpperRight")
    missing = "n/c", declared.get("missing", declared.get("missingdata", "?"))
    taxa, triangle = [], _Triangle()
    for number, line in enumerate(map(str.strip, uncommented(body, quotes=False).split("\n")), 1):
        bare = _MARKED_ROW.sub("", line).strip()
        if bare.startswith("#") and not bare.startswith("# "):
            taxa += _TAXON.findall(line)
        elif "datatype" not in declared and taxa and _SEQUENCE.fullmatch(bare):
            raise SmacofError(f"line {number}: these are sequences, not distances: {_COMPUTE}")
        elif taxa and (heading := re.fullmatch(rf"{_COLUMNS}([\d\s]+)", line)):
            triangle.blocks.append([int(word) for word in heading[1].split()])
        elif taxa and line:
            row = _MARKED_ROW.match(line)
            values = floats(bare.split(), number, source.options, missing)
            triangle.lines.append((int(row[1]) if row else None, values))
    if not taxa or (count and count != str(len(taxa))):
        raise SmacofError(
            f"names {len(taxa)} taxa{f', and declares NTaxa={count}' * bool(count)}: write "
            "each taxon as #name, before the distances"
        )
    if {int(number or 0) for number, _ in taxa} == set(range(1, len(taxa) + 1)):
        taxa.sort(key=lambda taxon: int(taxon[0]))
    labels = [re.sub(r"_?\{.*", "", name).strip() for _, name in taxa]
    frame = filled(triangle.rows(form, labels), labels, form)
    return Contents("MEGA distances", {source.name: frame})

"""MEGA's .meg distance files: commands, then the taxa, then a triangle."""

import re

import numpy as np

from ...errors import SmacofError
from ..limits import check_cells
from .source import Contents, Source
from .tools import cut_into_rows, filled, first_lines, floats, uncommented

# In early versions, the title is a line of its own and no command.
_COMMAND = re.compile(r"#mega\b|(?<![^\s;])!(\w+)([^;]*+);|^ *title\b.*", re.I | re.M)
_SEQUENCE = re.compile(r"(?=.*[A-Za-z]{3})[A-Za-z ?*.-]+")
_COMPUTE = "compute pairwise distances in MEGA, and export those"
_FORMS = {"lowerleft": "lower", "upperright": "upper"}


def recognises(source: Source) -> bool:
    return any(line.lower().split()[0] == "#mega" for line in first_lines(source)[:1])


def read(source: Source) -> Contents:
    declared: dict[str, str] = {}

    def obey(command: re.Match[str]) -> str:
        if (command[1] or "").lower() == "format":
            declared.update(re.findall(r"(\w+)\s*=\s*(\S+)", command[2].lower()))
        return "\n" * command[0].count("\n")

    body = uncommented(_COMMAND.sub(obey, source.text), quotes=False).split("\n")
    if (kind := declared.get("datatype", "distance")) != "distance":
        raise SmacofError(f"is a MEGA file of {kind} data, not of distances: {_COMPUTE}")
    if (count := declared.get("ntaxa", "")).isdecimal():
        check_cells(int(count[:30]), int(count[:30]))
    form = _FORMS.get(layout := declared.get("dataformat", "lowerleft"))
    if not form:
        raise SmacofError(f"has DataFormat={layout}: it must be LowerLeft or UpperRight")
    missing = "n/c", declared.get("missing", declared.get("missingdata", "?"))
    labels, values = [], [np.empty(0)]
    for number, line in enumerate(map(str.strip, body), 1):
        if line.startswith("#") and not line.startswith("# "):
            labels += [
                re.sub(r"_?\{.*", "", name).strip() for name in re.split(r"(?:^|\s)#", line)[1:]
            ]
        elif "datatype" not in declared and labels and _SEQUENCE.fullmatch(line):
            raise SmacofError(f"line {number}: these are sequences, not distances: {_COMPUTE}")
        elif line and labels:
            values.append(floats(line.split(), number, source.options, missing))
    if not labels or (count and count != str(len(labels))):
        raise SmacofError(
            f"names {len(labels)} taxa{f', and declares NTaxa={count}' * bool(count)}: write "
            "each taxon as #name, before the distances"
        )
    rows = cut_into_rows(np.concatenate(values), form, len(labels))
    return Contents("MEGA distances", {source.name: filled(rows, labels, form)})

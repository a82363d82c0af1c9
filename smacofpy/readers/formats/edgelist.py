"""The edge lists of NetworkX's ``write_edgelist``: two nodes a line, and a dict of attributes."""

import re
from dataclasses import replace

from ...errors import SmacofError
from ..grid import Grid
from ..limits import check_cells
from .source import Contents, Source
from .tools import all_lines, first_lines, mostly

# A node may be a tuple, as those of a grid are.
_SPACED = re.compile(r"(\([^()]*+\)|\S++) ++(\([^()]*+\)|\S++) ++\{(.*)\}")
_PARTED = re.compile(r"(\([^()]*+\)|[^\t,;|]++)([\t,;|])(\([^()]*+\)|[^\t,;|]++)\2\{(.*)\}")
_ENDING = re.compile(r"[^{]*[ \t,;|]\{('.*)?\}")
_ATTRIBUTE = re.compile(r"'([^']*+)': (?:np\.\w++\()?('[^']*+'|\[[^\]]*+\]|\{[^}]*+\}|[^,)]*+)")


def recognises(source: Source) -> bool:
    lines = [[line] for line in first_lines(source) if not line.startswith("#")]
    return mostly(lambda row: bool(_ENDING.fullmatch(row[0])), lines)


def read(source: Source) -> Contents:
    """A column for each attribute. As in NetworkX, an edge without a "weight" has the weight 1."""
    lines = [(number, line.strip()) for number, line in all_lines(source) if line[0] != "#"]
    edges = []
    for number, line in lines:
        if not (found := _SPACED.fullmatch(line) or _PARTED.fullmatch(line)):
            raise SmacofError(
                f"line {number} is not two nodes and their {{attributes}}, as NetworkX writes "
                "them. If names hold spaces, save the graph with delimiter='\\t'"
            )
        first, *_, second, attributes = found.groups()
        pairs = _ATTRIBUTE.findall(attributes)
        edges.append((first, second, {key: value.strip("' ") for key, value in pairs}))
    keys = list(dict.fromkeys(key for *_, attributes in edges for key in attributes))
    check_cells(len(edges), 2 + len(keys))
    absent = {key: "1" if key == "weight" else "NA" for key in keys}
    rows = [[first, second, *(absent | own).values()] for first, second, own in edges]
    grid = Grid.of_rows(
        [["from", "to", *keys], *rows], lambda i, _: f"line {lines[max(i, 1) - 1][0]}"
    )
    settled = {"labels": "columns", "layout": "pairs"}
    return Contents("NetworkX", {source.name: replace(grid, sep="\t")}, settled)

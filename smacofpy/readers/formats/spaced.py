"""Text that spaces separate, including tables as R prints them."""

import re
from collections import Counter
from itertools import combinations, islice, pairwise

from ...errors import SmacofError
from ..grid import Grid
from ..options import Options
from ..spelling import is_value
from .source import Line

_TOKEN = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)')
_HEADER = re.compile(r" ++(?!\[\d+,\])")
_WORD = re.compile(r"\S+")
_R_POSITION = re.compile(r"\[,?(\d+),?\]")
# Words that tell a title from a header of the same length.
_PROSE = frozenset(("of", "between", "among", "in", "for", "the", "and"))


def spaced_grid(lines: list[str], options: Options) -> Grid:
    """Cut at the columns' edges if they line up under a header, and else at every space."""
    numbered = [
        (number, line.rstrip())
        for number, line in enumerate(lines, 1)
        if line.strip() and not line.startswith("> ") and line.strip() != ">"  # R's prompt
    ]
    for number, line in numbered[-3:]:
        if "[ reached " in line:
            raise SmacofError(
                f"line {number}: R stopped printing here, so part of the table is absent: "
                "save it with write.csv(as.matrix(d), file) or saveRDS(d, file)"
            )
    if printed := _printed_grid(numbered, options.na):
        return printed
    rows = [_tokens(line) for _, line in numbered]
    if not (options.any_cells or options.names_a_list):
        rows = _join_labels(rows, [line.lstrip()[0] == '"' for _, line in numbered], options.na)
    return Grid.of_rows(rows, lambda row, column: f"line {numbered[row][0]}, column {column + 1}")


def _tokens(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [bare or re.sub(r'\\"|""', '"', quoted).strip() for quoted, bare in _TOKEN.findall(line)]


def _join_labels(rows: list[list[str]], quoted: list[bool], na: tuple[str, ...]) -> list[list[str]]:
    """Rejoin unquoted row labels such as New York, and make one cell of a line of prose."""
    words = [
        next((i for i, cell in enumerate(row) if is_value(cell, na)), len(row)) for row in rows
    ]
    data = [(count, len(row)) for count, row in zip(words, rows, strict=True) if count < len(row)]
    if not data:
        return rows
    usual_words, usual_length = Counter(data).most_common(1)[0][0]
    if (
        usual_words > 1
        and usual_length - usual_words < 3
        and 2 * data.count((usual_words, usual_length)) > len(data)
    ):
        return rows  # a list of pairs
    if usual_words > 2 and len({len(row) for row in rows}) == 1:
        columns = [set(column) for column in islice(zip(*rows[1:], strict=True), usual_words)]
        if any(2 * len(a & b) > len(a) > 2 for a, b in combinations(columns, 2)):
            return rows  # a list of pairs with more columns of text
    width = max(length - count for count, length in data)
    starts = {row[0] for row in rows}
    joined: list[list[str]] = []
    in_body = False
    for count, row, whole in zip(words, rows, quoted, strict=True):
        if count == len(row):
            fits = width - 1 <= len(row) <= width + 2 and _PROSE.isdisjoint(row)
            header = not in_body and (fits or 2 * len(starts.intersection(row[1:])) >= len(row))
            header = header or row in joined[:5]  # Stacked tables may repeat their header.
        else:
            header = not in_body and count > 1 and starts.issuperset(row[1:])
            in_body = True
        stays = count < 2 or header or (whole and count < len(row))
        joined.append(row if stays else [" ".join(row[:count]), *row[count:]])
    labels = [row[0] for row in joined[1:]]
    if " ".join(joined[0]) == " ".join(labels):  # the header has the same labels, also unquoted
        joined[0] = labels
    return joined


def _printed_grid(lines: list[Line], na: tuple[str, ...]) -> Grid | None:
    """Join the blocks into which R wraps a wide table. Only their headers are indented."""
    starts = [index for index, (_, line) in enumerate(lines) if _HEADER.match(line)]
    # R prints a list of tables with a line such as $name or [[1]] above each.
    if not starts or sum(line.startswith(("$", "[[")) for _, line in lines) > 1:
        return None
    for _, title in lines[: starts[0]]:
        if all(is_value(cell, na) for cell in title.split()[-2:]):
            return None
    blocks = [lines[start:stop] for start, stop in pairwise([*starts, len(lines)])]
    tables: list[list[list[str]]] = []
    for block in blocks:
        table = _cut([line for _, line in block])
        if table is None and not (tables and block[1:] and block[1][1].startswith(tables[0][1][0])):
            return None
        tables.append(table or [])
    rows, owners = tables[0], [0] * len(tables[0][0])
    for index, table in enumerate(tables[1:], 1):
        if [row[0] for row in table] != [row[0] for row in rows]:
            raise SmacofError(
                f"line {blocks[index][0][0]}: this block of columns does not have the rows of "
                "the first: copy the whole printed table again"
            )
        owners += [index] * (len(table[0]) - 1)
        for row, more in zip(rows, table, strict=True):
            row += more[1:]
    for row in rows:
        while row and not row[-1]:  # so that a line that was cut short shows as one
            row.pop()
    return Grid.of_rows(
        rows, lambda row, column: f"line {blocks[owners[column]][row][0]}, column {column + 1}"
    )


def _cut(block: list[str]) -> list[list[str]] | None:
    """The cells of one block, or None unless every value ends where its heading does."""
    header, *body = block
    if not body or '"' in header:
        return None
    ends = {match.end() for line in body for match in _WORD.finditer(line)}
    edges = [match.end() for match in _WORD.finditer(header) if match.end() in ends]
    if not edges or edges[-1] != len(header) or max(ends) > len(header):
        return None
    start = len(header) - len(header.lstrip())
    while start and any(line[start - 1 : start].strip() for line in body):
        start -= 1
    if not start:
        return None
    spans = list(pairwise([start, *edges]))
    table = []
    for line in block:
        cells = [line[left:right] for left, right in spans]
        for cell, (left, right) in zip(cells, spans, strict=True):
            if cell.strip() and (len(cell.rstrip()) != right - left):
                return None
            if line is not header and len(cell.split()) > 1:
                return None
        table.append([_without_brackets(cell.strip()) for cell in (line[:start], *cells)])
    return table


def _without_brackets(cell: str) -> str:
    position = _R_POSITION.fullmatch(cell)
    return position[1] if position else cell

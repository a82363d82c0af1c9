"""PrefLib's orders (.soc, .soi, .toc and .toi), and its ordered categories (.cat)."""

import re

import pandas as pd

from ...data.labels import listing
from ...data.preferences.orderings import Ordering, ranks_of
from ...data.readings import Reading
from ...data.table import Table
from ...errors import SmacofError
from ...messages import Arg
from ..labels import check_distinct, numbered
from ..layouts.preferences.counts import counted_rows
from ..limits import check_cells
from .source import Contents, Line, Source

_KINDS = ("soc", "soi", "toc", "toi", "cat")
_FIELD = re.compile(r"#\s*([A-Z][A-Z ]*?) *(\d{0,9}) *:\s*(.*?)[\s,;]*", re.I)
_ORDER = re.compile(r"(\d{1,15}) *[:,]((?: *+(?:\d++|\{[\d, ]*+\}) *+(?:,|$))*+),*")
_CATEGORY = re.compile(r"CATEGORY NAME \d+")
_TIED = re.compile(r"\{([^}]*)\}|(\d+)")
_UNUSED = ("drop", "transpose", "label_column", "value_column", "weight_column", "blank")


def recognises(source: Source) -> bool:
    if re.search(r"(?im)^#\s?(NUMBER\sALTERNATIVES|ALTERNATIVE\sNAME\s1)\s?:", source.start):
        return True
    return bool(re.search(r"\.[st]o[ci](\.\w+)?$", source.path.name.lower()))


def read(source: Source) -> Contents:
    """A row for each line, weighted by its voters. They may be billions, so none is repeated."""
    options, numbered_lines = source.options, enumerate(source.text.split("\n"), 1)
    for unused in filter(options.says, _UNUSED):
        raise SmacofError(Arg(unused), " has no effect on a PrefLib file: drop it")
    lines = [(k, " ".join(s.split())) for k, s in numbered_lines if k > options.skip and s.strip()]
    old = bool(lines) and lines[0][1].isdecimal()
    fields, names, lines = (_old_header if old else _header)(lines)
    if (kind := fields.get("DATA TYPE", "soi").lower()) not in _KINDS:
        said = f"holds PrefLib data of the type {kind[:20]!r}, and only these are read: "
        raise SmacofError(said, ", ".join(_KINDS))
    counts, orderings = zip(*map(_order, lines), strict=True) if lines else ((), ())
    _check_total(fields, "NUMBER UNIQUE ORDERS", len(lines))
    _check_total(fields, "NUMBER UNIQUE PREFERENCES", len(lines))
    _check_total(fields, "NUMBER VOTERS", sum(counts))
    items = _items(fields, names, orderings)
    if kind == "cat":
        _check_categories(fields, lines, orderings)
    else:
        orderings = tuple([tied for tied in ordering if tied] for ordering in orderings)
    ranks = ranks_of(orderings, lambda k: f"line {lines[k][0]}", items, by_group=kind == "cat")
    labels = [names.get(item) or item for item in items]
    check_distinct(labels, lambda k: f"alternative {items[k]}", "alternative")
    ranks = ranks.set_axis(numbered(len(ranks))).set_axis(labels, axis=1)
    if kind in ("soc", "toc"):
        for k in ranks.isna().any(axis=1).to_numpy().nonzero()[0][:1]:
            said = f"line {lines[k][0]} omits an alternative, though the type {kind} is complete"
            raise SmacofError(said, ": the file is cut short or damaged")
    frame, weights = counted_rows(ranks, pd.Series(counts, name="voters"))
    layout, said = "orderings", f"{weights.iloc[:, 0].sum():,.0f} voters gave {len(frame):,}"
    remarks = [f"{said} orders"]
    if kind == "cat":  # These are ratings, so the caller may still say which end is preferred.
        legend = [f"{k.split()[-1]} {v}" for k, v in fields.items() if _CATEGORY.fullmatch(k)]
        layout, remarks = "rectangular", [f"{said} sets of categories, numbered from 1"]
        remarks += [f"categories: {listing(legend, 10)}"] * bool(legend)
    reading = Reading(layout, values=tuple(labels), weights="voters", remarks=tuple(remarks))
    table = Table({source.name: frame}, {source.name: weights}, readings=(reading,))
    return Contents("PrefLib", {source.name: table})


def _header(lines: list[Line]) -> tuple[dict[str, str], dict[str, str], list[Line]]:
    """The fields, the name of each numbered alternative, and the lines of orders."""
    found = [field for _, line in lines if (field := _FIELD.fullmatch(line))]
    fields = {f"{field[1].upper()} {field[2]}".strip(): field[3] for field in found}
    names = {f[2]: f[3] for f in found if f[1].upper() == "ALTERNATIVE NAME" and f[2]}
    return fields, names, [line for line in lines if not line[1].startswith("#")]


def _old_header(lines: list[Line]) -> tuple[dict[str, str], dict[str, str], list[Line]]:
    """Until 2022: the count of alternatives, a line for each, and then a line of totals."""
    size = int(lines[0][1][:18])
    totals = re.split(r" *, *", lines[size + 1][1]) if size + 1 < len(lines) else []
    if len(totals) != 3:
        said = f"names {size:,} alternatives, but no line of three totals follows that many names"
        raise SmacofError(said, ": the file is cut short or damaged")
    names = {k.strip(): v.strip() for k, _, v in (s.partition(",") for _, s in lines[1 : size + 1])}
    fields = dict(zip(("NUMBER VOTERS", "NUMBER UNIQUE ORDERS"), totals[1:], strict=True))
    return fields | {"NUMBER ALTERNATIVES": str(size)}, names, lines[size + 2 :]


def _order(line: Line) -> tuple[int, Ordering]:
    if not (found := _ORDER.fullmatch(line[1])):
        said = f"line {line[0]}: {line[1][:40]!r} is no count and order, such as '3: 2,{{1,4}},3'"
        raise SmacofError(said, ": correct it")
    return int(found[1]), [re.findall(r"\d+", tied or one) for tied, one in _TIED.findall(found[2])]


def _items(
    fields: dict[str, str], names: dict[str, str], orderings: tuple[Ordering, ...]
) -> list[str]:
    """The alternatives' numbers. What the header claims is checked before any is listed."""
    if not orderings:
        raise SmacofError("holds PrefLib's header and no orders: the file is cut short")
    claimed = fields.get("NUMBER ALTERNATIVES", "")
    check_cells(len(orderings), int(claimed[:18]) if claimed.isdecimal() else len(names))
    used = {item for ordering in orderings for tied in ordering for item in tied}
    items = list(names) or sorted(used, key=lambda item: (len(item), item))
    check_cells(len(orderings), len(items))
    if names:
        _check_total(fields, "NUMBER ALTERNATIVES", len(items))
    return items


def _check_categories(
    fields: dict[str, str], lines: list[Line], orderings: tuple[Ordering, ...]
) -> None:
    """Only its place on the line tells a category, so an empty one must be written too."""
    wanted = fields.get("NUMBER CATEGORIES") or str(len(orderings[0]))
    for (number, _), groups in zip(lines, orderings, strict=True):
        if str(len(groups)) != wanted:
            said = f"line {number} has {len(groups)} categories, not {wanted[:20]}: "
            raise SmacofError(said, "write {} for an empty one. The file may be cut short")


def _check_total(fields: dict[str, str], field: str, found: int) -> None:
    if fields.get(field, "") not in ("", str(found)):
        raise SmacofError(
            f"its header gives {field} as {fields[field][:20]}, but it holds {found:,}: the file "
            "is cut short, or the header needs correcting"
        )

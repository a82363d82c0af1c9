"""R's .rda and .rds files.

`rdata` parses them. Its converter is not used: it drops list elements that share a name, and
stops at objects that are none of our business, such as a function saved beside the data.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...data.pairs import pair_count
from ...errors import SmacofError
from ..labels import numbered
from ..limits import check_cells
from ..options import listed, option
from .compression import blaming_damage, load_bytes
from .npy import unfold_condensed
from .source import Contents, Source

_RDA = tuple(
    b"RD%c%d%b" % (form, version, end)
    for form in b"XAB"
    for version in (2, 3)
    for end in (b"\n", b"\r\n")
)
_RDS = (b"X\n\0\0\0", b"B\n\2\0", b"B\n\3\0")
_ASCII_RDS = re.compile(rb"A\r?\n[23]\r?\n\d{6}\r?\n")
_DAMAGED = (
    "cannot be read as R data ({}). It is damaged, or holds objects that only R understands: "
    "in R, save the table alone with saveRDS()"
)
_UTF8_FLAG, _LATIN1_FLAG = 1 << 3, 1 << 2


def recognises(source: Source) -> bool:
    return source.head.startswith(_RDA + _RDS) or bool(_ASCII_RDS.match(source.head))


def read(source: Source) -> Contents:
    objects = read_r_objects(source.content, source.name)
    reachable = _reachable(objects)
    if len(objects) == 1 and isinstance(only := next(iter(objects.values())), dict):
        reachable = _reachable(only) | reachable
    keys = list(source.options.chosen(list(reachable), "table"))
    if not keys:
        keys = [key for key in objects if key in reachable] or list(objects)[:1]
        if not keys:
            raise SmacofError("holds no objects: save it again")
        if len(keys) > 1:
            said = f"holds several objects ({listed(keys, 20)}): name the one to read, or each "
            raise SmacofError(said, "subject, with ", option("select"))
    frames: dict[str, pd.DataFrame] = {}
    for key in keys:
        try:
            tables = tables_in(key, reachable.get(key))
        except SmacofError as error:
            if not reachable:
                raise
            others = option("select"), f" one of {listed(list(reachable), 20)}"
            raise SmacofError(error.message, ", or give ", *others) from None
        prefix = f"{key}$" if len(keys) > 1 and key not in tables else ""
        frames |= {prefix + inner: frame for inner, frame in tables.items()}
    return Contents("R", frames, parts="object")


def _reachable(objects: dict[str, object], prefix: str = "") -> dict[str, object]:
    """Every table, and every list with a table in it, under its path in R."""
    found: dict[str, object] = {}
    for key, value in objects.items():
        inner = _reachable(value, f"{prefix}{key}$") if isinstance(value, dict) else {}
        if inner or isinstance(value, pd.DataFrame):
            found |= {prefix + key: value, **inner}
    return found


def read_r_objects(
    source: Path | bytes, name: str = "data", converter: type["_Converter"] | None = None
) -> dict[str, object]:
    """The objects in an .rda or .rds file, by name.

    The one object of an .rds file is named after the file, or ``name`` for bytes. A ``dist``
    object (mirrored, with NaN on the diagonal), matrix or data frame is a DataFrame with text
    labels. A list or three-way array is a dict, keyed "1", "2", ... where R has no names. A
    vector is a Series, and anything else is None. Another ``converter`` can keep more.
    """
    from .r_parsing import parse

    with blaming_damage(_DAMAGED):
        content = load_bytes(source)
        parsed = parse(content)
        convert = (converter or _Converter)(parsed.extra.encoding).convert
        if content.startswith(_RDA):
            return {key: convert(node) for key, node in _pairlist(parsed.object)}
        return {source.stem if isinstance(source, Path) else name: convert(parsed.object)}


def to_frames(name: str, value: object) -> dict[str, pd.DataFrame]:
    """As `tables_in`, all floats. A first column of text labels the rows if R only counts them."""
    frames = {}
    for key, frame in tables_in(name, value).items():
        if frame.attrs.get("numbered") and frame.shape[1] and frame.dtypes.iloc[0] != np.float64:
            frame = frame.iloc[:, 1:].set_axis([str(label) for label in frame.iloc[:, 0]])
        for column in frame.columns[frame.dtypes != np.float64]:
            raise SmacofError(f"column {column!r} of {key!r} holds text: drop or convert it in R")
        frames[key] = pd.DataFrame(frame.to_numpy(float, copy=True), frame.index, frame.columns)
    return frames


def tables_in(name: str, value: object) -> dict[str, pd.DataFrame]:
    """The tables in one object: itself under ``name``, or a list's members under their own."""
    if isinstance(value, pd.DataFrame):
        return {name: value}
    if not isinstance(value, dict) or not value:
        raise SmacofError(
            f"{name!r} is not a dist object, matrix, three-way array, data frame or list of "
            "these: convert it in R, with as.dist() or as.matrix()"
        )
    tables = {}
    for key, member in value.items():
        for inner, frame in tables_in(f"{name}${key}", member).items():
            tables[f"{key}${inner}" if isinstance(member, dict) else key] = frame
    return tables


def _target(node: Any) -> Any:
    return node.referenced_object if node.info.type.name == "REF" else node


def _pairlist(node: Any) -> Iterator[tuple[str, Any]]:
    while node is not None and node.info.type.name == "LIST":
        yield _target(node.tag).value.value.decode(errors="replace"), node.value[0]
        node = node.value[1]


def _keyed(names: list[str] | None, members: list[Any]) -> dict[str, Any]:
    """R allows names to be empty or repeated, and a dict does not."""
    keyed: dict[str, Any] = {}
    for position, member in enumerate(members, 1):
        key = (names[position - 1] if names else "") or str(position)
        while key in keyed:
            key = f"{key} ({position})"
        keyed[key] = member
    return keyed


class _Converter:
    """Turns rdata's syntax tree into pandas objects."""

    def __init__(self, encoding: str | None) -> None:
        self.encoding = encoding or "utf-8"

    def convert(self, node: Any) -> object:
        attributes = dict(_pairlist(node.attributes))
        classes = self.labels(attributes.get("class")) or []
        if node.info.type.name == "VEC":
            names = self.labels(attributes.get("names"))
            if "data.frame" in classes:
                return self.data_frame(node, names, attributes["row.names"])
            return _keyed(names, [self.convert(member) for member in node.value])
        values = self.vector(node)
        if values is None:
            return None
        if "dist" in classes:
            return self.dist(values, attributes)
        shape = tuple(attributes["dim"].value) if "dim" in attributes else values.shape
        if len(shape) == 1:
            return pd.Series(values, self.labels(attributes.get("names")))
        if len(shape) > 3:
            return None
        array = values.reshape(shape, order="F")
        if not array.size:  # An empty array may claim any length for its other side.
            return pd.DataFrame()
        sides = attributes["dimnames"].value if "dimnames" in attributes else [None] * len(shape)
        rows, columns, *layers = (self.labels(side) for side in sides)
        if shape[0] == shape[1]:
            rows, columns = rows or columns, columns or rows
        rows, columns = rows or numbered(shape[0]), columns or numbered(shape[1])
        if not layers:
            return pd.DataFrame(array, rows, columns)
        return _keyed(layers[0], [pd.DataFrame(a, rows, columns) for a in np.moveaxis(array, 2, 0)])

    def dist(self, values: np.ndarray, attributes: dict[str, Any]) -> pd.DataFrame:
        size = int(attributes["Size"].value[0])
        check_cells(size, size)
        if size < 0 or len(values) != pair_count(size):
            raise SmacofError(
                f"a dist object of Size {size:,} has {len(values):,} values, not "
                f"{pair_count(size):,}: make it again in R, with as.dist()"
            )
        labels = self.labels(attributes.get("Labels")) or numbered(size)
        return pd.DataFrame(unfold_condensed(values, size), labels, labels)

    def data_frame(self, node: Any, names: list[str] | None, row_names: Any) -> object:
        columns = [self.vector(column) for column in node.value]
        if not columns or any(c is None or len(c) != len(columns[0]) for c in columns):  # type: ignore[arg-type]
            return None
        frame = pd.DataFrame(dict(enumerate(columns)))
        frame.columns = names or numbered(len(columns))
        # R stores automatic row names as (NA, count); integers are left by subsetting.
        compact = np.ma.is_masked(row_names.value)
        frame.index = numbered(len(frame)) if compact else self.labels(row_names)
        frame.attrs["numbered"] = row_names.info.type.name == "INT"
        return frame

    def vector(self, node: Any) -> np.ndarray | None:
        """Floats with NaN for NA, or text with None for NA."""
        kind = node.info.type.name
        if kind == "STR":
            return np.array([self.text(char) for char in node.value], object)
        if kind not in ("REAL", "INT", "LGL"):
            return None
        # R's NA is a signalling NaN, which would set off warnings in later arithmetic.
        values = np.ma.filled(node.value.astype(float), np.nan)
        values[np.isnan(values)] = np.nan
        attributes = dict(_pairlist(node.attributes))
        if "integer64" in (self.labels(attributes.get("class")) or []):
            return None
        if levels := self.labels(attributes.get("levels")):
            return np.array([None if np.isnan(v) else levels[int(v) - 1] for v in values], object)
        return values

    def labels(self, node: Any) -> list[str] | None:
        values = None if node is None else self.vector(node)
        if values is None:
            return None
        if values.dtype == object:
            return ["NA" if label is None else label for label in values]
        return [f"{number:.15g}" for number in values]

    def text(self, char: Any) -> str | None:
        if char.value is None:
            return None
        flags = char.info.gp
        marked = "utf-8" if flags & _UTF8_FLAG else "cp1252" if flags & _LATIN1_FLAG else None
        for encoding in (marked or self.encoding, "utf-8"):
            try:
                return str(char.value, encoding)
            except (UnicodeDecodeError, LookupError):
                continue
        return str(char.value, "latin-1")

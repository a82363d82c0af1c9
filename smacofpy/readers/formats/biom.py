"""BIOM tables, in JSON (version 1) or HDF5 (version 2). The samples become the rows."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from ...errors import SmacofError
from ...runtime.memory import require_bytes
from ..limits import check_bytes, check_cells
from ..spelling import is_number, tidy
from .compression import blaming_damage
from .source import Contents, Source

_HDF5 = b"\x89HDF\r\n\x1a\n"
_JSON = re.compile(r'\s*\{\s*"')
_MARKS = re.compile(r'Biological Observation Matrix|"matrix_(element_)?type"')
_SHAPE = re.compile(r'"shape"\s*:\s*\[\s*(\d{1,30})\s*,\s*(\d{1,30})\s*\]')
_DAMAGED = "cannot be read as a BIOM table ({}): it is cut short or damaged, so copy it again"
_BYTES_A_JSON_VALUE = 40


def recognises(source: Source) -> bool:
    marked = ".biom" in map(str.lower, source.path.suffixes) or _MARKS.search(source.start)
    return source.head.startswith(_HDF5) or bool(marked and _JSON.match(source.start))


def read(source: Source) -> Contents:
    whole = None if source.head.startswith(_HDF5) else source.text
    with blaming_damage(_DAMAGED):
        frame = _from_hdf5(source) if whole is None else _from_json(whole)
    settled = {"layout": "rectangular", "side_file": True}
    return Contents("BIOM", {source.name: frame.rename_axis("sample IDs")}, settled)


def _from_json(whole: str) -> pd.DataFrame:
    if shape := _SHAPE.search(whole):
        check_cells(int(shape[2]), int(shape[1]))
    require_bytes(_BYTES_A_JSON_VALUE * sum(map(whole.count, ",[{")), "parsing this file needs")
    table = json.loads(whole)
    features, samples = ([tidy(str(one["id"])) for one in table[k]] for k in ("rows", "columns"))
    _check_shape(table["shape"], features, samples)
    if table.get("matrix_element_type") in ("unicode", "str") and not _holds_numbers(table):
        return _of_text(table, features, samples)
    data = np.array(table["data"], float)
    if table["matrix_type"].lower() == "dense":
        if data.shape != (len(features), len(samples)):
            raise ValueError(f"its data have the shape {data.shape}")
        return pd.DataFrame(data.T, samples, features)
    rows, columns, counts = data.reshape(len(data), 3).T
    return _scattered(rows, columns, counts, features, samples)


def _holds_numbers(table: dict[str, Any]) -> bool:
    return all(is_number(str(cell)) for row in table["data"] for cell in row)


def _of_text(table: dict[str, Any], features: list[str], samples: list[str]) -> pd.DataFrame:
    """A table of categories. A cell that a sparse one omits is missing."""
    if table["matrix_type"].lower() == "dense":
        return pd.DataFrame(table["data"], features, samples).T.astype(str)
    rows, columns, words = zip(*table["data"], strict=True)
    _check_places(np.array(rows), np.array(columns), len(words), features, samples)
    cells = np.full((len(samples), len(features)), "", object)
    cells[columns, rows] = [str(word) for word in words]
    return pd.DataFrame(cells, samples, features)


def _from_hdf5(source: Source) -> pd.DataFrame:
    try:
        import h5py
    except ImportError:
        raise SmacofError(
            'is an HDF5 file, as BIOM tables are, and those need h5py: pip install "smacofpy[biom]"'
        ) from None

    def stored(name: str) -> Any:
        dataset = file[name]
        if dataset.external or dataset.is_virtual:
            raise ValueError(f"{name} is kept in another file")
        check_cells(dataset.size)
        check_bytes(dataset.nbytes)
        return dataset

    with source.open() as stream, h5py.File(stream, "r") as file:
        if "observation" not in file or "sample" not in file:
            raise SmacofError("is an HDF5 file but no BIOM table: save the table as CSV or .npy")
        sides = stored("observation/ids"), stored("sample/ids")
        check_cells(*(max(len(side), 1) for side in sides[::-1]))
        features, samples = (
            [tidy(one.decode() if isinstance(one, bytes) else str(one)) for one in side[:]]
            for side in sides
        )
        _check_shape(file.attrs["shape"], features, samples)
        data, columns, starts = (
            stored(f"observation/matrix/{name}")[:] for name in ("data", "indices", "indptr")
        )
    lengths = np.diff(starts.astype(np.int64))
    if len(lengths) != len(features) or (lengths < 0).any() or lengths.sum() != len(data):
        raise ValueError("its index does not fit its data")
    return _scattered(np.repeat(range(len(features)), lengths), columns, data, features, samples)


def _check_shape(shape: Any, features: list[str], samples: list[str]) -> None:
    if tuple(shape) != (len(features), len(samples)):
        raise ValueError(
            f"it names {len(features)} features and {len(samples)} samples, not {shape}"
        )
    check_cells(len(samples), len(features))


def _check_places(
    rows: Any, columns: Any, count: int, features: list[str], samples: list[str]
) -> None:
    for index, size in (rows, len(features)), (columns, len(samples)):
        if len(index) != count or not ((index >= 0) & (index < size) & (index % 1 == 0)).all():
            raise ValueError("a count lies outside the table")


def _scattered(
    rows: Any, columns: Any, data: Any, features: list[str], samples: list[str]
) -> pd.DataFrame:
    _check_places(rows, columns, len(data), features, samples)
    counts = np.zeros((len(samples), len(features)))
    np.add.at(counts, (columns.astype(int), rows.astype(int)), data)
    return pd.DataFrame(counts, samples, features, copy=False)

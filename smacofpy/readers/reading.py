"""`read`: the one way in for every format."""

import os
import shlex
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..data.table import Table
from ..errors import SmacofError
from .decoding import decode
from .excel import sheet_grids
from .grid import Grid
from .headings import doubt_similarities
from .labels import numbered
from .layouts import grid_table, matrix_table
from .npy import npy_tables
from .options import SEPARATOR_NAMES, Options, listed, option
from .rfiles import is_r_file, read_r_objects, tables_in
from .source import load_bytes
from .text import text_grids

_FOREIGN = {
    (b"\xd0\xcf\x11\xe0",): "an old .xls or a password-protected workbook",
    (b"$FL2", b"$FL3"): "an SPSS .sav file",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, which is never loaded",
    (b"%PDF",): "a PDF",
    (b"{\\rtf",): "rich text",
    (b"MATLAB 5", b"MATLAB 7"): "a MATLAB file",
}


def read(
    path: str | os.PathLike[str],
    *,
    layout: str | None = None,
    labels: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: int = 0,
    na: str | float | Iterable[str | float] | None = None,
    select: str | Iterable[str] | None = None,
    drop: str | Iterable[str] | None = None,
    transpose: bool = False,
) -> Table:
    """Read a table from a text, PHYLIP, .xlsx, .rds, .rda or .npy file.

    The format and the layout are found from the content. Where a file can be read in two ways,
    the error names the option that settles it. The numbers are not judged: the models do that.
    In R this takes ``read.table``, ``readRDS`` or ``load``, and then ``as.dist``.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed with gzip, bzip2 or xz. The limits are 1 GiB unpacked
        and 2**27 cells.
    layout : str, optional
        ``"square"`` (as it stands), ``"triangle"`` (with its diagonal),
        ``"triangle-no-diagonal"``, ``"pairs"``, ``"directed-pairs"`` (A, B is not B, A) or
        ``"rectangular"`` (rows by columns). The last two are never guessed.
    labels : {"both", "rows", "columns", "none"}, optional
        Which sides have labels: ``"rows"`` is a first column, ``"columns"`` a header.
    sep : str, optional
        The character between cells, ``"tab"``, or ``"space"`` for any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark. The other one may then separate thousands.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark and is not UTF-8.
    skip : int
        The number of lines, or rows of each sheet, to ignore at the top.
    na : str, number or list of them, optional
        More spellings of a missing value, such as -99.
    select : str or list of str, optional
        The sheets, R objects (``"fit$delta"`` reaches into a list) or subjects to read.
    drop : str or list of str, optional
        The headings of columns to leave out, such as identifiers, totals or text.
    transpose : bool
        Swap the rows and columns of a rectangular table, after ``drop``.

    Returns
    -------
    Table
        One n x n float DataFrame a subject (n x p if rectangular) with text labels, which are
        "1", "2", ... if the file has none. Columns are in the rows' order and triangles are
        mirrored. Scattered blanks, other missing values and an absent diagonal are NaN.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "towns.csv")
    ...     _ = path.write_text(";A;B;C\\nA;0\\nB;3,5;0\\nC;5;4;0\\n")
    ...     read(path).frame
         A    B    C
    A  0.0  3.5  5.0
    B  3.5  0.0  4.0
    C  5.0  4.0  0.0
    """
    if not isinstance(path, str | os.PathLike):
        raise SmacofError(
            f"path is a {type(path).__name__}: it must be the name of a file. "
            "Arrays and DataFrames go to the models as they are"
        )
    return read_with(
        path,
        layout=layout,
        labels=labels,
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        skip=skip,
        na=na,
        select=select,
        drop=drop,
        transpose=transpose,
    )


def read_with(path: str | os.PathLike[str], **given: Any) -> Table:
    """`read`, with any field of `Options`."""
    if isinstance(sep := given.get("sep"), str):
        given["sep"] = SEPARATOR_NAMES.get(sep, sep)
    lists: dict[str, Any] = {name: _texts(given.get(name)) for name in ("na", "select", "drop")}
    options = Options(**given | lists)
    try:
        return _read(Path(os.path.expanduser(path)), options)
    except SmacofError as error:
        raise SmacofError(f"{os.fspath(path)}: {error}") from error.__cause__


def _texts(value: object) -> tuple[str, ...]:
    if value is None:
        return ()
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(dict.fromkeys(str(item).strip() for item in (value if several else [value])))  # type: ignore[attr-defined]


def _read(path: Path, options: Options) -> Table:
    content = load_bytes(path)
    name = Path(path.stem).stem if path.suffix in (".gz", ".bz2", ".xz") else path.stem
    for marks, kind in _FOREIGN.items():
        if content.startswith(marks):
            raise SmacofError(f"is {kind}: save the table as CSV, .xlsx, .rds or .npy")
    if content.startswith(b"PK\x03\x04"):
        return _joined(_sheet_tables(sheet_grids(content, options), options))
    if is_r_file(content):
        frames = _r_frames(content, name, options)
        return _joined({key: matrix_table(frame, options, key) for key, frame in frames.items()})
    if content.startswith(b"\x93NUMPY"):
        arrays = npy_tables(content, options.layout)
        tables = {
            key: matrix_table(pd.DataFrame(array, *map(numbered, array.shape)), options, key)
            for key, array in zip(_names(name, len(arrays)), arrays, strict=True)
        }
    else:
        text = decode(content, options.encoding, path.name)
        del content
        top = enumerate(text[:5000].split("\n"))
        unread = (line for i, line in top if i < options.skip or line.startswith("# "))
        doubt_similarities(unread, options, name)
        found = text_grids(text, options)
        tables = {
            key: grid_table(grid, options, key)
            for key, grid in zip(_names(name, len(found)), found, strict=True)
        }
    table = _joined(tables)
    keys = options.chosen(table.subjects, "subject") or table.subjects
    weights = table.weights and {key: table.weights[key] for key in keys}
    return replace(table, frames={key: table.frames[key] for key in keys}, weights=weights)


def _sheet_tables(grids: dict[str, Grid], options: Options) -> dict[str, Table]:
    tables, faults = {}, {}
    for key, grid in grids.items():
        doubt_similarities([key], options, key)
        try:
            tables[key] = grid_table(grid, options, key)
        except SmacofError as error:
            faults[key] = error
    for key, fault in faults.items():
        if not tables or options.select:
            raise fault
        flags = " ".join(f"--select {shlex.quote(name)}" for name in list(tables)[:4])
        raise SmacofError(
            f"each sheet with numbers is read as a subject, and {listed(list(faults))} cannot be. "
            f"To read only the others, name each with select= ({flags}{' ...' * (len(tables) > 4)})"
            f". If {key!r} does hold data: {fault}"
        )
    return tables


def _names(name: str, count: int) -> list[str]:
    return [name] if count == 1 else numbered(count)


def _r_frames(content: bytes, name: str, options: Options) -> dict[str, pd.DataFrame]:
    objects = read_r_objects(content, name)
    reachable = _reachable(objects)
    if len(objects) == 1 and isinstance(only := next(iter(objects.values())), dict):
        reachable = _reachable(only) | reachable
    keys = list(options.chosen(list(reachable), "table"))
    if not keys:
        keys = [key for key in objects if key in reachable] or list(objects)[:1]
        if len(keys) != 1:
            raise SmacofError(
                f"holds several objects ({listed(keys, 20)}): name the one to read, or each "
                f"subject, with {option('select')}"
                if keys
                else "holds no objects: save it again"
            )
    frames: dict[str, pd.DataFrame] = {}
    for key in keys:
        try:
            tables = tables_in(key, reachable.get(key))
        except SmacofError as error:
            if not reachable:
                raise
            raise SmacofError(
                f"{error}, or give {option('select')} one of {listed(list(reachable), 20)}"
            ) from None
        prefix = f"{key}$" if len(keys) > 1 and key not in tables else ""
        frames |= {prefix + inner: frame for inner, frame in tables.items()}
    return frames


def _reachable(objects: dict[str, object], prefix: str = "") -> dict[str, object]:
    """Every table, and every list with a table in it, under its path in R."""
    found: dict[str, object] = {}
    for key, value in objects.items():
        inner = _reachable(value, f"{prefix}{key}$") if isinstance(value, dict) else {}
        if inner or isinstance(value, pd.DataFrame):
            found |= {prefix + key: value, **inner}
    return found


def _joined(tables: dict[str, Table]) -> Table:
    """The subjects of several tables as one. A table without weights counts in full."""
    if len(tables) == 1:
        return next(iter(tables.values()))
    weighted = any(table.weights for table in tables.values())
    frames, weights = {}, {}
    for name, table in tables.items():
        for subject, frame in table.frames.items():
            key = name if subject == name else f"{name}: {subject}"
            frames[key] = frame
            if weighted:
                weights[key] = table.weights[subject] if table.weights else frame.notna() * 1.0
    return Table(frames, weights or None)

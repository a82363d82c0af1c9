"""`read`: the one way in for every format."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..data.table import Table, joined
from ..errors import SmacofError
from ..messages import Arg
from .formats import contents_of
from .formats.source import Source
from .layouts.choosing import to_table
from .options import SEPARATOR_NAMES, Options, listed, option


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
        said = f" is a {type(path).__name__}: it must be the name of a file. "
        raise SmacofError(Arg("path"), said, "Arrays and DataFrames go to the models as they are")
    return read_with(**locals())


def read_with(path: str | os.PathLike[str], **given: Any) -> Table:
    """`read`, with any field of `Options`."""
    if isinstance(sep := given.get("sep"), str):
        given["sep"] = SEPARATOR_NAMES.get(sep, sep)
    lists: dict[str, Any] = {name: _texts(given.get(name)) for name in ("na", "select", "drop")}
    options = Options(**given | lists)
    try:
        return _read(Source(Path(os.path.expanduser(path)), options))
    except SmacofError as error:
        raise SmacofError(f"{os.fspath(path)}: ", error.message) from error.__cause__


def _texts(value: object) -> tuple[str, ...]:
    if value is None:
        return ()
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(dict.fromkeys(str(item).strip() for item in (value if several else [value])))  # type: ignore[attr-defined]


def _read(source: Source) -> Table:
    contents, options = contents_of(source), source.options
    del source  # its bytes and text are as large as the cells
    unsaid = {k: v for k, v in contents.settled.items() if not getattr(options, k)}
    options = replace(options, **unsaid)
    tables, faults = {}, {}
    for name, cells in contents.tables.items():
        try:
            tables[name] = to_table(cells, options, name)
        except SmacofError as error:
            faults[name] = error
    for name, fault in faults.items():
        if not tables or options.select or contents.parts != "sheet":
            raise fault
        raise SmacofError(
            f"each sheet with numbers is read as a subject, and {listed(list(faults))} cannot be. "
            "To read only the others, name them with ",
            option("select", list(tables)),
            f". If {name!r} does hold data: ",
            fault.message,
        )
    table = joined(list(tables.items()))
    if contents.parts:
        return table
    keys = options.chosen(table.subjects, "subject") or table.subjects
    weights = table.weights and {key: table.weights[key] for key in keys}
    return replace(table, frames={key: table.frames[key] for key in keys}, weights=weights)

"""`read`: the one way in for every format."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..data.pair_lists.pair_list import PairList
from ..data.table import Table, joined
from ..errors import SmacofError, errors_begin_with, warn
from ..messages import Arg, Message
from .corrections import corrected
from .formats import contents_of
from .formats.source import Source
from .layouts.choosing import Found, as_table, read_cells
from .options import BY_ROWS, SEPARATOR_NAMES, WITH_TEXT, Options, listed, option


def read(
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    layout: str | None = None,
    labels: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: int = 0,
    na: str | float | Iterable[str | float] | None = None,
    select: str | Iterable[str] | None = None,
    drop: str | int | Iterable[str | int] | None = None,
    transpose: bool = False,
    label_column: str | int | Iterable[str | int] | None = None,
    value_column: str | int | Iterable[str | int] | None = None,
    weight_column: str | int | None = None,
    subject_column: str | int | None = None,
    label_file: str | os.PathLike[str] | None = None,
    half: str | None = None,
    blank: float | None = None,
    negative: float | None = None,
    pair_order: str | None = None,
    average_repeats: bool = False,
) -> Table:
    """Read a table from a text, Excel, R or NumPy file, or from another program's output.

    It knows the files of PHYLIP, NEXUS, MEGA, Orange, Mash, FastANI, skani, PLINK, mothur, QIIME 2,
    BIOM and PrefLib. The format and the layout are found from the content, so the path is usually
    all that you need. If a file can be read in two ways, the error names the option that settles
    it. The numbers are not judged here: the models do that. In R this takes ``read.table``,
    ``readRDS`` or ``load``, and then ``as.dist``.

    Parameters
    ----------
    path : str or path, or a list of them
        The file, which may be compressed with gzip, bzip2 or xz. The limits are 1 GiB unpacked and
        2**27 cells. Several files are several subjects, which are named after them.
    layout : str, optional
        ``"square"`` (as it stands), ``"triangle"`` (with its diagonal), ``"triangle-no-diagonal"``,
        ``"pairs"``, ``"pair-columns"`` (a survey's export), ``"subject-columns"`` (a list with a
        column of values for each subject), ``"card-sort"``, ``"directed-pairs"`` (A, B is not B,
        A), ``"rectangular"`` (rows by columns), ``"mixed"`` (the same, keeping text),
        ``"preferences"`` (respondents' ranks, ratings or choices, in any form) or ``"orderings"``
        (choices, even of numbered items). The last five are never guessed.
    labels : {"both", "rows", "columns", "none"}, optional
        Which sides have labels: ``"rows"`` is a first column, ``"columns"`` a header.
    sep : str, optional
        The character between cells, ``"::"``, ``"tab"``, or ``"space"`` for any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark. The other one may then separate thousands.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark and is not UTF-8.
    skip : int
        The number of lines, or rows of each sheet, to ignore at the top.
    na : str, number or list of them, optional
        More spellings of a missing value, such as -99.
    select : str or list of str, optional
        The sheets, R objects (``"fit$delta"`` reaches into a list), mothur levels or subjects.
    drop : str, int or list of them, optional
        Columns to leave out, such as identifiers, totals or text. Here and below, a column goes by
        its heading or else by its number in the file, from 1.
    transpose : bool
        Swap the rows and columns of a rectangular table, after ``drop``.
    label_column : str, int or a list of two, optional
        The column of row labels, or the two label columns of a list of pairs or a long table.
    value_column, weight_column, subject_column : str or int, optional
        The columns of a list that have these roles. Others are then left out without a warning.
        Several value columns are several subjects. In a table of preferences, the weight column
        counts the people who gave each row.
    label_file : str or path, optional
        A text, .xlsx or R file with a row for each label, for a table that has none.
    half : {"lower", "upper"}, optional
        Mirror one half of a square table, and ignore the other.
    blank : float, optional
        What a blank cell, or one that a list omits, stands for: 0 for counts. NA stays missing.
    negative : float, optional
        What to put in place of negative values: 0 for estimates that fall just under it.
    pair_order : {"upper", "lower"}, optional
        Says that each row holds one subject's values for all pairs, and in which order: ``"upper"``
        is 1-2, 1-3, 1-4, ..., as in ``pdist`` and R's ``dist``, and ``"lower"`` is 2-1, 3-1, 3-2,
        ...
    average_repeats : bool
        For a log of trials: give each subject's pair the mean of its trials, and leave out the
        trials of an object with itself.

    Returns
    -------
    Table
        One n x n float DataFrame a subject (n x p if rectangular) with text labels, which are
        "1", "2", ... if the file has none. Columns are in the rows' order and triangles are
        mirrored. Scattered blanks, other missing values and an absent diagonal are NaN.
        ``table.readings`` says what was taken for what.

    See Also
    --------
    load : Open a saved fit.
    graph_distances : The distances along a network's edges.
    datasets.load : Load an example data set.

    Examples
    --------
    >>> import smacofpy
    >>> with open("towns.csv", "w") as file:
    ...     print(";A;B;C", "A;0", "B;3,5;0", "C;5;4;0", sep="\\n", file=file)
    >>> smacofpy.read("towns.csv").frame
         A    B    C
    A  0.0  3.5  5.0
    B  3.5  0.0  4.0
    C  5.0  4.0  0.0
    """
    given = {name: value for name, value in locals().items() if name != "path"}
    for name, value in given.items():
        given[name] = list(value) if isinstance(value, Iterator) else value  # Every file needs it.
    return joined([(name, read_with(one, **given)) for name, one in named_files(_paths(path))])


def _paths(path: Any) -> list[Any]:
    several = isinstance(path, list | tuple | set | Iterator) and not hasattr(path, "read")
    paths = list(path) if several else [path]
    for wrong in (one for one in paths if not isinstance(one, str | os.PathLike)):
        said = f" {'holds' if several else 'is'} a {type(wrong).__name__}: it must be the name of "
        said += "a file, or a list of them. Arrays and DataFrames go to the models as they are"
        raise SmacofError(Arg("path"), said)
    if not paths:
        raise SmacofError(Arg("path"), " is empty: name at least one file")
    return sorted(paths, key=os.fspath) if isinstance(path, set) else paths


def named_files(paths: list[Any]) -> list[tuple[str, Any]]:
    """Subjects are named by their files, and by folders as far as that is needed."""
    stems = [Path(path).stem for path in paths]
    counts = Counter(stems)
    named = zip(stems, paths, strict=True)
    return [(stem if counts[stem] == 1 else os.fspath(path), path) for stem, path in named]


def read_with(path: str | os.PathLike[str], **given: Any) -> Table:
    """`read`, with any field of `Options`."""
    options = options_of(given)
    with errors_begin_with(f"{os.fspath(path)}: "):
        return _table(*_read_each_part(path, options), options)


def read_unsquared(
    path: str | os.PathLike[str], as_list: Callable[[PairList], bool] | None = None, **given: Any
) -> Table | PairList:
    """As `read_with`, but one list of pairs stays a list, unless ``as_list`` says no."""
    options = options_of(given)
    with errors_begin_with(f"{os.fspath(path)}: "):
        parts, kind = _read_each_part(path, options)
        first, *others = parts.values()
        if not (others or options.blank is not None or isinstance(first, Table)):
            chosen = [] if kind else options.chosen(first.subjects, "subject")
            pairs = first.of_subject(chosen[0]) if chosen else first
            if len(chosen or ()) < 2 and (as_list is None or as_list(pairs)):
                return pairs
        return _table(parts, kind, options)


def options_of(given: dict[str, Any]) -> Options:
    """From the keywords of `read`, which may give one value where several are allowed."""
    given = dict(given)
    if isinstance(sep := given.get("sep"), str):
        given["sep"] = SEPARATOR_NAMES.get(sep, sep)
    for name in "na", "select", "drop", "label_column":
        given[name] = _texts(given.get(name))
    if len(several := _texts(given.get("value_column"))) > 1:
        given.update(value_column=None, subject_columns=several)
    for name in "value_column", "weight_column", "subject_column":
        if len(names := _texts(given.get(name))) > 1:
            raise SmacofError(Arg(name), f" is {given[name]!r}: it must be one column")
        given[name] = next(iter(names), None)
    return Options(**given, any_cells=given.get("layout") in WITH_TEXT)


def _texts(value: object) -> tuple[str, ...]:
    if value is None:
        return ()
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(dict.fromkeys(str(item).strip() for item in (value if several else [value])))  # type: ignore[attr-defined]


def _read_each_part(path: str | os.PathLike[str], options: Options) -> tuple[dict[str, Found], str]:
    """What each sheet, object or data set holds, and what the format calls them."""
    contents = contents_of(Source(Path(os.path.expanduser(path)), options))
    settled = {k: v for k, v in contents.settled.items() if not options.says(k)}
    options = replace(options, **settled, **contents.overrides)
    parts, faults = {}, {}
    for name, cells in contents.tables.items():
        try:
            found, titles = read_cells(cells, options, name)
            parts[name] = corrected(found, options, contents, os.path.basename(path), name, titles)
        except SmacofError as error:
            faults[name] = error
    for name, fault in faults.items():
        if not parts or options.select or contents.parts != "sheet":
            raise fault
        raise SmacofError(
            f"each sheet with numbers is read as a subject, and {listed(list(faults))} cannot be. "
            "To read only the others, name them with ",
            option("select", list(parts)),
            f". If {name!r} does hold data: ",
            fault.message,
        )
    return parts, contents.parts


def _table(parts: dict[str, Found], kind: str, options: Options) -> Table:
    table = joined([(name, as_table(part, options.blank)) for name, part in parts.items()])
    if kind == "sheet" and options.layout in BY_ROWS and not options.select:
        _check_sheets_alike(table)
    if kind:
        return table
    keys = options.chosen(table.subjects, "subject") or table.subjects
    weights = table.weights and {key: table.weights[key] for key in keys}
    return replace(table, frames={key: table.frames[key] for key in keys}, weights=weights)


def _check_sheets_alike(table: Table) -> None:
    """Subjects measure the same things. Species on one sheet and soils on the next do not."""
    (name, first), *others = ((k, set(frame.columns)) for k, frame in table.frames.items())
    for other, columns in others:
        if columns != first:
            said = Message(
                f"the sheets {name!r} and {other!r} have different columns, so they may not be "
                "subjects: give ",
                option("select", *table.subjects[:6]),
                " for one, or ",
                option("select", table.subjects),
                " for all",
            )
            if 2 * len(columns & first) < min(len(columns), len(first)):
                raise SmacofError(said)
            return warn(said)
    return None

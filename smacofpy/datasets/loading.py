"""Data sets by name."""

import difflib
from collections.abc import Iterable
from importlib import resources

import numpy as np
import pandas as pd

from ..data.table import Table
from ..errors import SmacofError, errors_begin_with, warn
from . import cran
from .catalogue import ALIASES, BUNDLED, FROM_CRAN

_CRAN_PREFIX = "smacof::"


def load(name: str) -> Table:
    """Load a data set, with text labels and its credit. This never uses the network.

    Parameters
    ----------
    name : str
        Bundled: ``"ekman"``, ``"gruijter"``, ``"morse"``, ``"tea"``, ``"vegetables"``, ``"wish"``.
        From your copy of CRAN's smacof: ``"helm"``, ``"perception"`` (or ``"rectangles"``), and any
        other. With the prefix ``"smacof::"`` a name is always CRAN's own, as in ``"smacof::ekman"``
        and ``"smacof::rectangles"``.

    Returns
    -------
    Table
        A table of shape (n, n), or (m, n, n) for m subjects, which every model accepts. Its
        ``frame`` is a DataFrame, and its ``credit`` names the source to cite.

    Raises
    ------
    DataUnavailable
        If the data set is not on this machine. The message says how to get it.

    See Also
    --------
    available : List the names.
    fetch : Download the data sets of CRAN's smacof.
    smacofpy.read : Read a table from a file.

    Examples
    --------
    >>> import smacofpy
    >>> parties = smacofpy.datasets.load("gruijter")
    >>> parties.shape, parties.labels[:3], parties.credit
    ((9, 9), ['KVP', 'PvdA', 'VVD'], 'De Gruijter (1967)')
    """
    if not isinstance(name, str):
        raise SmacofError(f"name must be text such as 'ekman', not {name!r}")
    if name in BUNDLED:
        return _load_bundled(name)
    return _load_from_cran(ALIASES.get(name, name.removeprefix(_CRAN_PREFIX)))


def available() -> pd.DataFrame:
    """List the papers' data sets and every other one in your copy of CRAN's smacof.

    Returns
    -------
    DataFrame
        A row for each name that `load` takes: ``holds``, ``credit`` and ``source``, which is
        ``"bundled"``, the file that would be read, or ``"absent"``.

    See Also
    --------
    load : Load one of them.

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.datasets.available().loc["wish", "source"]
    'bundled'
    """
    files = cran.data_files()
    rows = {name: (entry.holds, entry.credit, "bundled") for name, entry in BUNDLED.items()}
    for name in [*FROM_CRAN, *sorted(files.keys() - FROM_CRAN.keys(), key=str.lower)]:
        rows[_CRAN_PREFIX * (name in BUNDLED or name in ALIASES) + name] = (
            FROM_CRAN[name].holds if name in FROM_CRAN else "",
            _cran_credit(name),
            str(files[name][0]) if name in files else "absent",
        )
    listing = pd.DataFrame.from_dict(rows, orient="index", columns=["holds", "credit", "source"])
    return listing.rename_axis("name")


def _load_bundled(name: str) -> Table:
    with (resources.files(__package__) / "tables" / f"{name}.csv").open(encoding="utf-8") as file:
        frame = pd.read_csv(file, index_col=0, dtype=str)
    return Table({name: frame.astype(float).rename(index=str)}, credit=BUNDLED[name].credit)


def cran_objects(name: str, converter: type | None = None) -> dict[str, object]:
    """What the file of one of CRAN's data sets holds, as `read_r_objects` gives it."""
    files = cran.data_files()
    if name not in files:
        raise cran.DataUnavailable(_absence(name, files))
    from ..readers.formats.r import read_r_objects

    path, content = files[name]
    with errors_begin_with(f"cannot load {name!r} from {path}: "):
        return read_r_objects(path if content is None else content, converter=converter)


def _load_from_cran(name: str) -> Table:
    from ..readers.formats.r import to_frames

    objects, path = cran_objects(name), cran.data_files()[name][0]
    with errors_begin_with(f"cannot load {name!r} from {path}: "):
        if name in objects:
            objects = {name: objects[name]}
        frames = {
            subject: _with_zero_diagonal(frame)
            for key, value in objects.items()
            for subject, frame in to_frames(key, _numeric_part(key, value)).items()
        }
        if not frames:
            raise SmacofError("it holds no table")
    if entry := FROM_CRAN.get(name):
        if (shape := Table(frames).shape) != entry.shape:
            raise SmacofError(
                f"{name!r} in {path} has the shape {shape}, and smacof's has {entry.shape}. "
                + cran.HOW_TO_GET
            )
        frames = dict(zip(entry.subjects or frames, frames.values(), strict=True))
    return Table(frames, credit=_cran_credit(name))


def _numeric_part(name: str, value: object) -> object:
    """Leave out, with a warning, what a `Table` cannot hold: the user cannot edit CRAN's file."""
    if isinstance(value, pd.Series):
        value = value.to_frame(name)
    if isinstance(value, dict):
        tables = {key: v for key, v in value.items() if isinstance(v, pd.DataFrame | dict)}
        if tables and (others := [key for key in value if key not in tables]):
            warn(f"left out of {name}, since they are not tables: {', '.join(others)}")
        return {key: _numeric_part(f"{name}${key}", table) for key, table in tables.items()}
    if not isinstance(value, pd.DataFrame):
        return value
    kept = (value.dtypes == np.float64).to_numpy(copy=True)
    if not kept.any():
        return None
    if value.attrs.get("numbered") and value.iloc[:, 0].is_unique:
        kept[0] = True  # text here becomes the row labels
    if not kept.all():
        warn(f"left out of {name}, since they are text: {', '.join(value.columns[~kept])}")
    return value.loc[:, kept]


def _with_zero_diagonal(frame: pd.DataFrame) -> pd.DataFrame:
    """A ``dist`` object stores no diagonal. Give it zeros, as R's ``as.matrix`` does."""
    if frame.index.equals(frame.columns) and np.isnan(np.diag(frame)).all():
        return frame.mask(np.eye(len(frame), dtype=bool), 0.0)
    return frame


def _cran_credit(name: str) -> str:
    if name in FROM_CRAN:
        return f"{FROM_CRAN[name].credit}, from CRAN's smacof"
    return f"CRAN's smacof; see ?smacof::{name} in R"


def _absence(name: str, present: Iterable[str]) -> str:
    how = f"({cran.places_searched()}). {cran.HOW_TO_GET}"
    if name in FROM_CRAN or name in BUNDLED or name in ALIASES:
        return f"the data set {name!r} of CRAN's smacof is not on this machine {how}"
    known = {known.lower(): known for known in [*present, *BUNDLED, *FROM_CRAN, *ALIASES]}
    close = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.75)
    hint = f"did you mean {known[close[0]]!r}?" if close else f"bundled are {', '.join(BUNDLED)}."
    return f"no data set {name!r}: {hint} Any other must come from CRAN's smacof {how}"

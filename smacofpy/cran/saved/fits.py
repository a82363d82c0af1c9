"""``read_fit``: the fields of a fit that R saved, as this package's result."""

from collections.abc import Callable, Iterator
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...data.labels import dimension_names
from ...errors import SmacofError, errors_begin_with, warn
from ...readers.formats import r
from ...readers.formats.compression import blaming_damage
from ...readers.formats.source import Source
from ...readers.labels import numbered
from ...readers.options import Options
from ..models.constrained import Constrained, smacofConstraint
from ..models.symmetric import Symmetric, mds
from ..models.three_way import ThreeWay, smacofIndDiff
from ..models.unfolding import Rectangular, unfolding
from ..rbase.containers import Dist, NamedList, numbering, pairs_of
from ..results.base import Call, Result
from .arguments import recover_arguments
from .calls import SavedCall, objects_with_calls, scalar_if_single

_PAIRS = ("delta", "dhat", "confdist", "weightmat")
_CELLS = ("obsdiss", "dhat", "confdist", "weightmat")
_NUMBERS = ("stress", "niter", "ndim", "nobj")
_DAMAGED = "the fit is not as smacof made it ({}): save it again, unchanged"


class NoFit(SmacofError):
    """The file holds no fit of a kind that can be read."""


class SavedFit(NamedTuple):
    fit: Result
    lost: dict[str, str]
    """The arguments that matter and were not recovered, each with the reason."""


def read_fit(path: str | PathLike[str], name: str | None = None, **arguments: Any) -> Any:
    """Read a fit that R saved, from ``mds``, ``smacofIndDiff``, ``unfolding`` or the like.

    Fits of ``smacofConstraint`` can be read too. This takes the place of R's ``readRDS`` or
    ``load``. Nothing in the file is evaluated, and nothing is refitted.

    Parameters
    ----------
    path : str or path
        A file from R's ``saveRDS`` or ``save``.
    name : str, optional
        Which fit, if there are several: ``"fit"``, or ``"fits$ordinal"`` in a list.
    **arguments : dict
        Arguments of R's call whose values the file has lost, such as ``ties="secondary"``. A
        warning names any others, and for those ``call`` has the defaults.

    Returns
    -------
    Result
        What the function of the same name gives here, but holding R's numbers. ``fit.call.again()``
        repeats the call in Python.

    See Also
    --------
    smacofpy.read : Read a table of data from an R file.

    Examples
    --------
    >>> from smacofpy import cran
    >>> from pathlib import Path
    >>> if Path("fit.rds").exists():  # after saveRDS(fit, "fit.rds") in R
    ...     fit = cran.read_fit("fit.rds")
    ...     ax = fit.plot("Shepard")
    """
    found = fits_in(path)
    if name not in found and (name is not None or len(found) > 1):
        raise SmacofError(f"{path} holds the fits {', '.join(found)}: pass one of these as name")
    fit, lost = found[name or next(iter(found))](arguments)
    if lost:
        warn(
            f"{path} has lost the value of {', '.join(lost)}. The fields are R's, but whatever "
            "refits, such as permtest, will use the defaults: pass any other value to read_fit"
        )
    return fit


def fits_in(path: str | PathLike[str]) -> dict[str, partial[SavedFit]]:
    """For each fit of the file, what builds it from the caller's own arguments."""
    source = Source(Path(path).expanduser(), Options())
    with errors_begin_with(f"{path}: "):
        objects = objects_with_calls(source) if r.recognises(source) else {}
    found = {name: partial(_build_fit, path, fields) for name, fields in _fits_among(objects)}
    if not found:
        raise NoFit(
            f"{path} holds no fit saved from R's mds, smacofIndDiff, unfolding or smacofConstraint"
        )
    return found


def _fits_among(objects: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    """A fit is known by its field ``model``, since its call may name an alias or no function."""
    for name, value in objects.items():
        if isinstance(value, dict):
            if isinstance(model := scalar_if_single(value.get("model")), str) and model in _MODELS:
                yield prefix + name, value
            else:
                yield from _fits_among(value, f"{prefix}{name}$")


def _build_fit(path: Any, saved: dict[str, Any], given: dict[str, Any]) -> SavedFit:
    fields = _python_fields(saved)
    function, result, shaped, needed = _MODELS[fields["model"]]
    call = fields.pop("call", None)
    with errors_begin_with(f"{path}: "):
        if absent := [name for name in (*needed, *_NUMBERS) if fields.get(name) is None]:
            raise SmacofError(f"the fit lacks {', '.join(absent)}: save it again, whole")
        with blaming_damage(_DAMAGED):
            fit = result(**fields | shaped(fields) | {"stress": float(fields["stress"])})
            written = call.arguments if isinstance(call, SavedCall) else None
            arguments, lost = recover_arguments(function, fit, written, given)
    vars(fit)["call"] = Call.of(function, arguments)
    return SavedFit(fit, lost)


def _python_fields(saved: dict[str, Any]) -> dict[str, Any]:
    return {name.replace(".", "_"): scalar_if_single(value) for name, value in saved.items()}


def _labels(index: pd.Index) -> pd.Index:
    return numbering(len(index)) if list(index) == numbered(len(index)) else index


def _table(values: Any, rows: pd.Index, columns: Any = None) -> pd.DataFrame:
    """R leaves many tables unlabelled, and makes a vector of one with a single column."""
    cells = np.array(values, dtype=float, ndmin=1)
    cells = cells[:, None] if cells.ndim == 1 else cells
    return pd.DataFrame(
        cells, rows, dimension_names(cells.shape[1]) if columns is None else columns
    )


def _pairs(values: Any, labels: pd.Index) -> Dist:
    pairs = pairs_of(values, "a table of the fit")
    if len(pairs.labels) != len(labels):
        raise ValueError(f"a table has {len(pairs.labels)} objects, and the map {len(labels)}")
    return Dist(pairs, labels)


def _vector(values: Any, labels: pd.Index, name: str | None = None) -> pd.Series:
    return pd.Series(np.array(values, dtype=float).ravel(), labels, name=name)


def _where_present(fields: dict[str, Any], **makers: Callable[[Any], Any]) -> dict[str, Any]:
    """Other versions of smacof have other fields."""
    return {k: make(fields[k]) for k, make in makers.items() if fields.get(k) is not None}


def _point_fields(fields: dict[str, Any], labels: pd.Index) -> dict[str, Any]:
    return _where_present(
        fields,
        spp=lambda shares: _vector(shares, labels, "spp"),
        resmat=lambda table: _table(table, labels, labels),
        init=lambda start: _table(start, labels),
        iord=lambda order: np.array(order, dtype=int),
        rss=float,
    )


def _symmetric(fields: dict[str, Any]) -> dict[str, Any]:
    labels = _labels(fields["conf"].index)
    pairs = {name: _pairs(fields[name], labels) for name in _PAIRS}
    return pairs | _point_fields(fields, labels) | {"conf": _table(fields["conf"], labels)}


def _constrained(fields: dict[str, Any]) -> dict[str, Any]:
    shaped: dict[str, Any] = _symmetric(fields) | {"C": None, "extvars": None}
    if not isinstance(z := fields.get("external"), pd.DataFrame):
        return shaped
    names = _labels(z.columns)
    if len(z) == len(shaped["conf"]):  # With unique dimensions it can be anything.
        shaped["external"] = z.set_axis(shaped["conf"].index).set_axis(names, axis=1)
    if isinstance(fields.get("C"), pd.DataFrame):
        shaped["C"] = _table(fields["C"], names)
    if isinstance(fields.get("extvars"), dict):
        records = (Result(**_python_fields(own)) for own in fields["extvars"].values())
        shaped["extvars"] = NamedList(records, names)
    return shaped


def _three_way(fields: dict[str, Any]) -> dict[str, Any]:
    labels, subjects = _labels(fields["gspace"].index), _labels(pd.Index(list(fields["delta"])))
    gspace = _table(fields["gspace"], labels)

    def each(name: str, make: Callable[[Any, pd.Index], Any], rows: pd.Index) -> NamedList:
        if len(fields[name]) != len(subjects):
            raise ValueError(f"{name} has {len(fields[name])} tables for {len(subjects)} subjects")
        return NamedList((make(member, rows) for member in fields[name].values()), subjects)

    return {
        **{name: each(name, _pairs, labels) for name in _PAIRS},
        **_point_fields(fields, labels),
        **_where_present(fields, spps=lambda shares: _table(shares, subjects, labels)),
        "sps": _vector(fields["sps"], subjects, "sps"),
        "conf": each("conf", _table, labels),
        "cweights": each("cweights", _table, gspace.columns),
        "gspace": gspace,
    }


def _rectangular(fields: dict[str, Any]) -> dict[str, Any]:
    rows, columns = _labels(fields["conf_row"].index), _labels(fields["conf_col"].index)
    return {
        **{name: _table(fields[name], rows, columns) for name in _CELLS},
        **_where_present(
            fields,
            congvec=lambda values: _vector(values, rows),
            iord=lambda orders: [np.array(order, dtype=int) for order in orders.values()],
        ),
        "conf_row": _table(fields["conf_row"], rows),
        "conf_col": _table(fields["conf_col"], columns),
        "spp_row": _vector(fields["spp_row"], rows),
        "spp_col": _vector(fields["spp_col"], columns),
    }


_ONE_TABLE = (*_PAIRS, "conf", "spp", "type")
_THREE_WAY = (*_ONE_TABLE, "gspace", "cweights", "sps", "constraint")
_UNFOLDING = (*_CELLS, "conf_row", "conf_col", "spp_row", "spp_col", "trans", "conditionality")
# By R's field ``model``: the function, its result, what shapes its fields, and those it needs.
_MODELS: dict[str, tuple[Callable[..., Any], type[Result], Callable[..., Any], tuple[str, ...]]] = {
    "Symmetric SMACOF": (mds, Symmetric, _symmetric, _ONE_TABLE),
    "SMACOF constraint": (smacofConstraint, Constrained, _constrained, _ONE_TABLE),
    "Three-way SMACOF": (smacofIndDiff, ThreeWay, _three_way, _THREE_WAY),
    "Rectangular smacof": (unfolding, Rectangular, _rectangular, _UNFOLDING),
}

"""Writing and opening saved fits."""

import errno
import json
import os
import re
import zipfile
import zlib
from dataclasses import asdict, replace
from tokenize import TokenError
from typing import Any

import numpy as np

from .. import __version__
from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.feature_rows.features import Features, Metric
from ..data.feature_rows.mixed import Categories
from ..data.feature_rows.standardizing import Standardization
from ..data.networks.network import Network
from ..data.pairs import pair_count
from ..data.sparse import SparsePairs, restored
from ..errors import SmacofError
from ..files import replacing
from ..fitting.fit import Fit
from ..messages import Arg
from ..models import every_model
from .labels import decode_labels, encode_labels
from .members import Refusal, check_listing, read_array, read_member

FORMAT, VERSION = "smacofpy-fit", 3
# The arrays and options that each version added. A file gets the lowest version that can hold it,
# so that earlier releases open what they understand, and ask for an upgrade otherwise.
_ADDED_IN = {
    2: {"pairs"},
    3: {"edges", "parameters/size", "best", "preferred", "unranked", "chained standardizations"},
}
HEADER = "fit.json"
_FIRST_ARRAYS = re.compile(r"(history|starts|delta|weights|features|parameters/\w+)\.npy")

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    RuntimeError,
    OverflowError,
    OSError,
    SyntaxError,
    TokenError,
)


def save(fit: Fit, path: str | os.PathLike[str]) -> None:
    data, features = fit.inside.data, fit.inside.data.features
    pairs = data.ends.astype(float) if isinstance(data, SparsePairs) else None
    header: dict[str, Any] = {
        "format": FORMAT,
        "written_by": f"smacofpy {__version__}",
        "model": fit.model,
        "options": dict(fit.options),
        "raw_stress": fit.raw_stress,
        "converged": fit.converged,
        "labels": encode_labels(data.labels),
        "subjects": encode_labels(data.subjects),
        "columns": encode_labels(data.columns),
        "unfolding": data.unfolding,
        "features": features and _encode_features(features),
        "axes": {name: encode_labels(index) for name, index in fit.inside.saving.axes.items()},
    }
    arrays = {
        "history": fit.history,
        "starts": fit.inside.saving.start_stress,
        "delta": data.values,
        "weights": data.weights,
        "pairs": pairs,
        "features": None if features is None else features.rows,
        "edges": None if data.network is None else data.network.as_array(),
        **{f"parameters/{name}": array for name, array in fit.inside.saving.parameters.items()},
    }
    header["arrays"] = [name for name, array in arrays.items() if array is not None]
    header["version"] = _least_version(fit, {*header["arrays"], *fit.options})
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.writestr(zipfile.ZipInfo(HEADER), json.dumps(header, allow_nan=False, indent=1))
        for name, array in arrays.items():
            if array is not None:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)


def _least_version(fit: Fit, held: set[str]) -> int:
    features = fit.inside.data.features
    if features and features.standardization and features.standardization.before:
        held = held | {"chained standardizations"}
    return max((version for version, added in _ADDED_IN.items() if added & held), default=1)


def load(path: str | os.PathLike[str], *, metric: Metric | None = None) -> Fit:
    """Open a fit that ``fit.save`` wrote. It can do all that the original could.

    Nothing in the file is ever run: it holds JSON and arrays of numbers, and no pickle.

    Parameters
    ----------
    path : str or path
        The saved file.
    metric : function, optional
        If the fit's ``metric`` was a function, give it again here to be able to place new rows. The
        file cannot hold it.

    Returns
    -------
    Fit
        The fit, of the same class as the one that was saved.

    See Also
    --------
    Fit.save : Write a fit to a file.
    read : Read a table from a file.
    datasets.load : Load an example data set.

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.mds([3, 5, 4, 4, 5, 3]).save("rectangle.smacof")
    >>> smacofpy.load("rectangle.smacof").coordinates.shape
    (4, 2)
    """
    try:
        with zipfile.ZipFile(os.path.expanduser(path)) as archive:
            check_listing(archive, path)
            header = json.loads(read_member(archive, HEADER).tobytes())
            if header["format"] != FORMAT:
                raise ValueError(f"its format is {header['format']!r}")
            if header["version"] > VERSION:
                raise Refusal(
                    f"{path} has format version {header['version']}, and this smacofpy opens up "
                    f"to version {VERSION}: upgrade smacofpy"
                )
            names = header.get("arrays") or _unlisted_arrays(archive)
            fit = _rebuild(header, {name: read_array(archive, name) for name in names})
    except Refusal:
        raise
    except MemoryError as error:
        raise SmacofError(f"there is not enough memory to open {path}: free some") from error
    except _DAMAGE as error:
        # A damaged offset makes the system refuse a seek.
        if isinstance(error, OSError) and error.errno != errno.EINVAL:
            raise SmacofError(f"cannot open {path}: {error.strerror or error}") from error
        raise SmacofError(
            f"{path} is not a saved fit, or is damaged ({type(error).__name__}: {error}). "
            "load opens what fit.save wrote; for a table of data use smacofpy.read"
        ) from error
    return fit if metric is None else _with_metric(fit, metric)


def _unlisted_arrays(archive: zipfile.ZipFile) -> list[str]:
    """Where the header lists none, a strange name may be that of an array which is needed."""
    names = [name for name in archive.namelist() if name != HEADER and not name.endswith("/")]
    for name in names:
        if not _FIRST_ARRAYS.fullmatch(name):
            raise ValueError(f"it holds {name!r}, which is no part of a fit")
    return [name.removesuffix(".npy") for name in names]


def _with_metric(fit: Fit, metric: Metric) -> Fit:
    data = fit.inside.data
    if data.features is None:
        raise SmacofError(Arg("metric"), " has no use, since the fit was not made from features")
    features = data.features.with_function(metric, data.values[0])
    return replace(fit, _data=replace(data, features=features))


def _encode_features(features: Features) -> dict[str, Any]:
    saved: dict[str, Any] = {"metric": features.metric, "names": encode_labels(features.names)}
    if features.categories:
        saved["categories"] = [kind and kind._asdict() for kind in features.categories]
    if features.standardization:
        saved["standardization"] = asdict(features.standardization, dict_factory=_without_none)
    return saved


def _without_none(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    """Earlier releases know no ``before``, and should still open a fit that has none."""
    return {name: value for name, value in fields if value is not None}


def _decode_recipe(saved: dict[str, Any] | None) -> Standardization | None:
    if not saved:
        return None
    return replace(Standardization(**saved), before=_decode_recipe(saved.get("before")))


def _decode_features(saved: dict[str, Any], rows: Floats, count: int) -> Features:
    names, recipe = decode_labels(saved["names"]), saved.get("standardization")
    if names is None or rows.shape != (count, len(names)):
        raise ValueError("its features do not match its labels")
    categories = [kind and Categories(**kind) for kind in saved.get("categories", [])]
    return Features(rows, names, saved["metric"], categories, _decode_recipe(recipe))


def _data(header: dict[str, Any], arrays: dict[str, Floats], listed: bool) -> Dissimilarities:
    labels, subjects, columns = (
        decode_labels(header[k]) for k in ("labels", "subjects", "columns")
    )
    if labels is None:
        raise ValueError("it has no labels")
    if listed:
        return restored(labels, arrays["pairs"], arrays["delta"], arrays.get("weights"))
    # A range of labels can claim any length, and the checks of the data would allocate for it.
    shape: tuple[int, ...]
    shape = (pair_count(len(labels)),) if columns is None else (len(labels), len(columns))
    shape = shape if subjects is None else (len(subjects), *shape)
    delta, weights = arrays["delta"], arrays.get("weights")
    if any(array is not None and array.shape != shape for array in (delta, weights)):
        raise ValueError("its data do not match its labels")
    saved = header["features"]
    features = _decode_features(saved, arrays["features"], len(labels)) if saved else None
    return Dissimilarities(labels, delta, weights, subjects, columns, header["unfolding"], features)


def _rebuild(header: dict[str, Any], arrays: dict[str, Floats]) -> Fit:
    model = every_model()[header["model"]]
    data = _data(header, arrays, model.takes == "pairs")
    if "edges" in arrays:
        data = replace(data, network=Network.restored(data.labels, arrays["edges"]))
    prefix = "parameters/"
    parameters = {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}
    kind = model.result_for(header["options"])
    if absent := model.needs(header["options"]) - set(parameters):
        raise ValueError(f"it lacks {', '.join(sorted(absent))}")
    if parameters["points"].shape != (len(data.point_labels), header["options"]["ndim"]):
        raise ValueError("its points do not match its labels")
    return kind(
        header["model"],
        arrays["history"],
        header["raw_stress"],
        header["converged"],
        {k: tuple(v) if isinstance(v, list) else v for k, v in header["options"].items()},
        data,
        parameters,
        arrays["starts"],
        {name: decode_labels(saved) for name, saved in header["axes"].items()},
    )

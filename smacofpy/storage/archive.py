"""Writing and opening saved fits."""

import json
import os
import zipfile
import zlib
from typing import Any

import numpy as np

from .. import __version__
from ..arrays import Floats, read_only
from ..data.dissimilarities import Dissimilarities
from ..data.features import Features
from ..errors import SmacofError
from ..files import replacing
from ..fitting.fit import Fit
from ..fitting.inside import Inside
from ..models import every_model
from .labels import decode_labels, encode_labels

FORMAT, VERSION = "smacofpy-fit", 1

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    RuntimeError,
    MemoryError,
)


def save(fit: Fit, path: str | os.PathLike[str]) -> None:
    data, features = fit.inside.data, fit.inside.data.features
    header = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"smacofpy {__version__}",
        "model": fit.model,
        "options": dict(fit.options),
        "raw_stress": fit.raw_stress,
        "converged": fit.converged,
        "labels": encode_labels(data.labels),
        "subjects": encode_labels(data.subjects),
        "columns": encode_labels(data.columns),
        "unfolding": data.unfolding,
        "features": features
        and {"metric": features.metric, "names": encode_labels(features.names)},
        "axes": {name: encode_labels(index) for name, index in fit.inside.axes.items()},
    }
    arrays = {
        "history": fit.history,
        "starts": fit.inside.start_stress,
        "delta": data.values,
        "weights": data.weights,
        "features": None if features is None else features.rows,
        **{f"parameters/{name}": array for name, array in fit.inside.parameters.items()},
    }
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.writestr(zipfile.ZipInfo("fit.json"), json.dumps(header, allow_nan=False, indent=1))
        for name, array in arrays.items():
            if array is not None:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)


def load(path: str | os.PathLike[str]) -> Fit:
    """Open a fit written by ``fit.save``. It can do all that the original could.

    Nothing in the file is ever run: it holds JSON and arrays of numbers, and no pickle.

    Examples
    --------
    >>> import pathlib, tempfile, smacofpy
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rectangle.smacof")
    ...     smacofpy.mds([3, 5, 4, 4, 5, 3]).save(path)
    ...     load(path).coordinates.shape
    (4, 2)
    """
    try:
        with zipfile.ZipFile(path) as archive:
            header = json.loads(archive.read("fit.json"))
            if header["format"] != FORMAT:
                raise ValueError(f"its format is {header['format']!r}")
            if header["version"] <= VERSION:
                names = [name for name in archive.namelist() if name.endswith(".npy")]
                return _rebuild(header, {name[:-4]: _array(archive, name) for name in names})
    except OSError as error:
        raise SmacofError(f"cannot open {path}: {error.strerror or error}") from error
    except _DAMAGE as error:
        raise SmacofError(
            f"{path} is not a saved fit, or is damaged ({type(error).__name__}: {error}). "
            "load opens what fit.save wrote; for a table of data use smacofpy.read"
        ) from error
    raise SmacofError(
        f"{path} has format version {header['version']}, and this smacofpy opens up to "
        f"version {VERSION}: upgrade smacofpy"
    )


def _array(archive: zipfile.ZipFile, name: str) -> Floats:
    with archive.open(name) as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
    if array.dtype.kind != "f":
        raise ValueError(f"{name} holds {array.dtype}, not floating-point numbers")
    return read_only(array.astype(float, copy=False))


def _rebuild(header: dict[str, Any], arrays: dict[str, Floats]) -> Fit:
    features = None
    if saved := header["features"]:
        features = Features(arrays["features"], decode_labels(saved["names"]), saved["metric"])
    data = Dissimilarities(
        decode_labels(header["labels"]),
        arrays["delta"],
        arrays.get("weights"),
        decode_labels(header["subjects"]),
        decode_labels(header["columns"]),
        header["unfolding"],
        features,
    )
    prefix = "parameters/"
    parameters = {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}
    kind = every_model()[header["model"]].result_for(header["options"])
    if absent := {"points", *Inside(kind).needs} - set(parameters):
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

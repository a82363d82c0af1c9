"""The embedded R, through the part of ``rpy2.rinterface`` that 3.5 and 3.6 share."""

import functools
import numbers
import os
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import SmacofError
from . import listings
from .listings import RUnavailable

_PACKAGES = {"individual": ["MASS"], "inverse": ["numDeriv"], "anarchic": ["MASS", "mgcv"]}


class RError(SmacofError, RuntimeError):
    """A listing stopped."""


@dataclass(frozen=True)
class Listing:
    """One paper's environment in R."""

    environment: Any
    defined: list[str]
    unapplied_patches: list[str]


def run(
    paper: str,
    function: str,
    args: Sequence[Any],
    kwargs: Mapping[str, Any],
    draws: Any = None,
    without: tuple[str, ...] = (),
) -> dict[str, Any]:
    """Call a listing's function, and return its ``value`` and what was ``printed`` and ``drawn``.

    ``draws`` replaces the output of ``rnorm``. ``without`` names patches to leave out.
    """
    listing = load(paper, without)
    if function == "inversePlus" and shutil.which("cddexec_gmp") is None:
        raise RUnavailable("cddlib's cddexec_gmp is not on the PATH: install libcdd-tools")
    names = [""] * len(args) + [name.removesuffix("_") for name in kwargs]
    values = base("list")(*map(_to_r, [*args, *kwargs.values()]))
    arguments = base("names<-")(values, _strings(names))
    outcome = from_r(
        bridge()["call_listing"](listing.environment, function, arguments, _to_r(draws))
    )
    if "error" in outcome:
        raise RError(f"{function} stopped in R: {outcome['error']}")
    return {**outcome, "printed": outcome["printed"] or ""}


def load(paper: str, without: tuple[str, ...] = ()) -> Listing:
    """One paper's definitions, patches and stand-ins, in an environment of their own."""
    return _load(paper, tuple(listings.paths(paper)), without)


def r_version() -> str:
    """R's ``R.version.string``."""
    return str(base("R.version.string")[0])


@functools.cache
def _load(paper: str, files: tuple[Path, ...], without: tuple[str, ...]) -> Listing:
    if missing := list(bridge()["missing_packages"](_strings(_PACKAGES.get(paper, [])))):
        raise RUnavailable(f"R lacks {', '.join(missing)}: run install.packages in R")
    loaded = bridge()["load_paper"](paper, _strings(files), _strings(without))
    return Listing(loaded[0], list(loaded[1]), list(loaded[2]))


@functools.cache
def _start() -> Any:
    """``rpy2.rinterface``, or the reason why not: a failed start must not be tried again."""
    library_path = os.environ.get("LD_LIBRARY_PATH")
    try:
        from rpy2 import rinterface

        rinterface.initr()
    except Exception as error:  # Without a matching R, rpy2 fails in many ways.
        return (
            f"rpy2 cannot start R ({type(error).__name__}: {error}): install R and the extra "
            "smacofpy[r]; with R 4.2, pin rpy2==3.5.17"
        )
    finally:
        # rpy2 adds R's folders, where a Python started later may find another Python's library.
        os.environ.pop("LD_LIBRARY_PATH", None)
        if library_path is not None:
            os.environ["LD_LIBRARY_PATH"] = library_path
    return rinterface


def _r() -> Any:
    if isinstance(started := _start(), str):
        raise RUnavailable(started)
    return started


def base(name: str) -> Any:
    return _r().baseenv[name]


@functools.cache
def bridge() -> Any:
    """The R environment that holds our own R files."""
    environment = base("new.env")(parent=_r().baseenv)
    for name in ("stand_ins.R", "patches.R", "bridge.R"):
        base("sys.source")(str(Path(__file__).with_name(name)), environment)
    return environment


def _strings(values: Sequence[Any]) -> Any:
    return _r().StrSexpVector([str(value) for value in values])


def _to_r(value: Any) -> Any:
    r = _r()
    if value is None:
        return r.NULL
    if isinstance(value, str):
        return _strings([value])
    if isinstance(value, bool | np.bool_):
        return r.BoolSexpVector([bool(value)])
    if isinstance(value, list | tuple) and not all(isinstance(v, numbers.Real) for v in value):
        return base("list")(*map(_to_r, value))
    array = np.asarray(value, dtype=float)
    names = base("list")(*map(_strings, value.axes)) if hasattr(value, "axes") else r.NULL
    values = r.FloatSexpVector(array.ravel("F").tolist())
    return bridge()["as_array"](values, r.IntSexpVector(array.shape), names)


def from_r(value: Any) -> Any:
    """An R value as dicts, lists, text and arrays."""
    if base("is.null")(value)[0]:
        return None
    if base("is.list")(value)[0]:
        members = [from_r(member) for member in value]
        names = base("as.character")(base("names")(value))
        return dict(zip(names, members, strict=True)) if len(names) else members
    if base("is.character")(value)[0]:
        return "\n".join(value)
    array = np.array(base("as.double")(value), dtype=float)
    if shape := tuple(base("as.integer")(base("dim")(value))):
        return array.reshape(shape, order="F")
    return float(array[0]) if len(array) == 1 else array

"""`smacofpy.cran`, against results recorded from CRAN's smacof."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from ... import cran
from ...cran.rbase.random_numbers import seeded
from ...cran.results.base import Result
from ..case import Case, recordings, silenced
from ..comparison import TOLERANCES, Comparison, Rules
from ..values import decode
from ..views import Signs

_CONF: Signs = {"conf": [-1]}
_ROWS_AND_COLUMNS: Signs = {"conf_row": [-1], "conf_col": [-1]}
# What flips with a dimension, where the start is made from eigenvectors.
_SIGNS: dict[str, Signs] = {
    "mds": _CONF,
    "icExplore": _CONF,
    "smacofSphere": _CONF,
    "driftVectors": _CONF,
    "bootmds": {"conf": [-1], "bootconf": [-1], "cov": [-2, -1]},
    "biplotmds": {"conf": [-1], "coefficients": [0]},
    "confEllipse": {"X": [-1], "h": [0, 1]},
    "unfolding": _ROWS_AND_COLUMNS,
    "vmu": _ROWS_AND_COLUMNS,
}


def _kept_distances(jackknife: Any) -> Any:
    maps = np.moveaxis(jackknife.jackknife_conf, -1, 0)
    return [cran.dist(np.delete(points, i, axis=0)) for i, points in enumerate(maps)]


# Recorded answers that are no fields of R's, by function.
_DERIVED: dict[str, dict[str, Callable[[Any], Any]]] = {
    "jackmds": {"kept_distances": _kept_distances},
    "driftVectors": {
        "conf": lambda drift: drift.fitsym.conf,
        "drift_length": lambda drift: np.hypot(*np.asarray(drift.driftcoor - drift.fitsym.conf).T),
    },
}


class CranCase(Case):
    """A call to `smacofpy.cran`. If it draws, ``origin`` has its "seed" and "sample_kind"."""

    family = "cran"
    _module = "smacofpy.cran"

    @staticmethod
    def _decode(value: Any) -> Any:
        """An argument may also be a list of words or tables, a data set, or a fit to be made."""
        if isinstance(value, list) and isinstance(value[0], str):
            return list(value)
        if isinstance(value, list) and np.ndim(value[0]) == 2:
            return [decode(table) for table in value]
        if isinstance(value, dict) and "function" in value:
            with silenced(), _seeded(value):
                arguments = {name: CranCase._decode(v) for name, v in value["arguments"].items()}
                return getattr(cran, value["function"])(**arguments)
        if isinstance(value, dict) and "dataset" in value:
            table = cran.data(value["dataset"].removeprefix("smacof::"))
            table = table[value["columns"]] if "columns" in value else table
            return cran.dist(table.T) if value.get("distances") == "columns" else table
        return decode(value)

    def compare(self, result: Any, **options: Any) -> Comparison:
        if isinstance(result, Result):
            derived = _DERIVED.get(self.function, {})
            result = {**result, **{name: make(result) for name, make in derived.items()}}
            if self.function == "unfolding" and "dhat" in self._expected:
                # R's disparities mean nothing where a cell has no weight, and are not recorded.
                result["dhat"] = result["dhat"].where(result["weightmat"] > 0)
        return super().compare(result, **options)

    def _run(self, function: Callable[..., Any], **options: Any) -> Comparison:
        arguments = self.arguments
        with _seeded(self.origin):
            return self.compare(function(**arguments), **options)


def _seeded(entry: Mapping[str, Any]) -> AbstractContextManager[None]:
    return seeded(entry.get("seed"), entry.get("sample_kind", "Rejection"))


def _arguments(entry: Mapping[str, Any]) -> dict[str, Any]:
    """All that the function is passed, under its own keywords."""
    first: dict[str, Any] = {}
    if fit := entry.get("fit"):
        drawn = {key: fit[key] for key in ("function", "seed") if key in fit}
        first["object"] = drawn | {"arguments": _arguments(fit)}
    elif "delta" in entry:
        first["delta"] = entry["delta"]
    elif "data" in entry:
        derived = {"distances": "columns"} if "Euclidean" in entry.get("passed", "") else {}
        first["delta"] = {"dataset": f"smacof::{entry['data']}"} | derived
    return first | {
        name: {"dataset": f"smacof::{value['data']}", "columns": value["columns"]}
        if isinstance(value, dict) and "data" in value
        else value
        for name, value in entry["arguments"].items()
    }


def read() -> Iterator[Case]:
    """Every recorded case. Its label is its number among the function's, and its plain options."""
    numbers: Counter[str] = Counter()
    for _, file in sorted(recordings("cran"), key=lambda found: found[0] != "tools"):
        for entry in file["cases"]:
            function, options = entry["function"], entry["arguments"]
            numbers[function] += 1
            words = [f"{k}={v}" for k, v in options.items() if not isinstance(v, list | dict)]
            drawn = {key: entry[key] for key in ("seed", "sample_kind") if key in entry}
            yield CranCase(
                group="cran",
                function=function,
                label="-".join([str(numbers[function]), *words]),
                origin={"R": file["R"], "smacof": file["smacof"], **drawn},
                _arguments=_arguments(entry),
                _expected={k: v for k, v in entry["expected"].items() if v is not None},
                _rules=Rules(TOLERANCES["cran"], _signs(function, options)),
            )


def _signs(function: str, options: Mapping[str, Any]) -> Signs:
    """A start that is given or drawn leaves no sign free."""
    if function == "smacofConstraint":
        return {"external": [-1]}
    given = options.get("init", "torgerson") != "torgerson"
    return {} if given or {"fixed_coord", "col_coord"} & {*options} else _SIGNS.get(function, {})

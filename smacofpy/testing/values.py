"""Arguments and answers as plain JSON. docs/details/agreement.md gives the format."""

import json
import keyword
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from ..files import replacing


@dataclass(frozen=True)
class Dataset:
    """Stands for a data set, so that a recording need not hold values that are under the GPL.

    ``subjects`` arranges the tables: as "stored", as a "list", along the "last" axis, as their
    "sum", or the one with this index. The result is multiplied by ``times``.
    """

    dataset: str
    subjects: str | int = "stored"
    times: float = 1.0

    def load(self) -> Any:
        """The values. Raises ``DataUnavailable`` if they are not on this machine."""
        tables = np.asarray(datasets.load(self.dataset)) * self.times
        if isinstance(self.subjects, int):
            return tables[self.subjects]
        ways: dict[str, Any] = {"stored": np.asarray, "list": list, "last": np.dstack, "sum": sum}
        return ways[self.subjects](tables)


def encode(value: Any) -> Any:
    """One value, as JSON can hold it. Floats keep every bit."""
    if isinstance(value, Dataset):
        return asdict(value)
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, list | tuple) and not all(map(np.isscalar, value)):
        return {"list": [encode(member) for member in value]}
    if isinstance(value, pd.DataFrame | pd.Series):
        return {"values": encode(value.to_numpy()), "names": [list(axis) for axis in value.axes]}
    array = np.asarray(value)
    if array.size == 0:
        return {"empty": list(array.shape)}
    return np.where(np.isnan(array), np.array(None), array).tolist()


def decode(value: Any) -> Any:
    """A new copy of the value that `encode` was given, with any data set loaded."""
    if isinstance(value, list):
        array = np.array(value)
        return array.astype(float) if array.dtype == object else array
    if not isinstance(value, dict):
        return value
    if "dataset" in value:
        return Dataset(**value).load()
    if "list" in value:
        return [decode(member) for member in value["list"]]
    if "empty" in value:
        return np.empty(value["empty"])
    labelled = pd.Series if len(value["names"]) == 1 else pd.DataFrame
    return labelled(decode(value["values"]), *value["names"])


def datasets_in(value: Any) -> list[str]:
    """The names of the data sets that an encoded value stands for."""
    if not isinstance(value, dict):
        return []
    within = [name for member in value.get("list", []) for name in datasets_in(member)]
    return [value["dataset"]] if "dataset" in value else within


def python_name(name: str) -> str:
    """R's ``lambda`` is ``lambda_`` here."""
    return f"{name}_" if keyword.iskeyword(name) else name


def write_cases(path: Path, header: Mapping[str, Any], cases: list[dict[str, Any]]) -> Path:
    """Write a file of cases, and return its path. One case a line keeps diffs readable."""
    members = "".join(f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in header.items())
    lines = ",\n".join(json.dumps(case, allow_nan=False, separators=(",", ":")) for case in cases)
    with replacing(path) as scratch:
        scratch.write_text(f'{{{members}"cases": [\n{lines}\n]}}\n', encoding="utf-8")
    return path

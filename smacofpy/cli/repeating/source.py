"""Python source that is checked, as it is written, to give the tables that the command used.

The command line finds things out that `read` must be told, such as a side file's column of labels.
So the ways in which a person would load a table are tried in turn. If none gives the same table,
it is saved beside the report, and the script loads it from there.
"""

import json
import math
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import smacofpy

from ...data.labels import label_keys
from ...data.pair_lists.pair_list import PairList
from ...data.table import Table

SAVED = "inputs.json"
_WIDTH = 96
_IMPORTS = {
    "json.": "import json",
    "plt.": "import matplotlib.pyplot as plt",
    "pd.": "import pandas as pd",
    "squareform(": "from scipy.spatial.distance import squareform",
}


class Code(str):
    """An expression, as against text that is to be quoted."""


def literal(value: Any) -> str:
    if isinstance(value, Code):
        return value
    if isinstance(value, str | Path):
        text = str(value)
        return repr(text) if '"' in text else f'"{repr(text)[1:-1]}"'
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        items = ", ".join(map(literal, value))
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
    return repr(value)


def call(function: str, /, *arguments: Any, **keywords: Any) -> Code:
    parts = [*map(literal, arguments), *(f"{k}={literal(v)}" for k, v in keywords.items())]
    if len(line := f"{function}({', '.join(parts)})") > _WIDTH - 16 and "\n" not in line:
        line = f"{function}(\n" + "".join(f"    {part},\n" for part in parts) + ")"
    return Code(line)


class Source:
    def __init__(self, out: Path) -> None:
        self._out, self._lines = out, list[str]()
        self._saved: dict[str, Any] = {}

    def add(self, *lines: str) -> None:
        self._lines += lines

    def assign(self, name: str, expression: str) -> Code:
        self.add(f"{name} = {expression}")
        return Code(name)

    def load(
        self,
        name: str,
        wanted: Any,
        ways: Iterable[str],
        then: Iterable[list[str]] = ([],),
        extra_rows: bool = False,
    ) -> Code:
        """Set ``name`` by the first of the ways that gives ``wanted``, after one list of steps."""
        then = list(then)
        for way in dict.fromkeys(ways):
            if (start := _value(name, None, [way])) is None:
                continue
            for steps in then:
                found = _value(name, start, steps)
                if extra_rows and isinstance(found, pd.DataFrame) and found.index.is_unique:
                    found = found.set_axis(label_keys(found.index)).reindex(wanted.index)
                if _same(found, wanted):
                    return [self.assign(name, step) for step in [way, *steps]][-1]
        if not self._saved:
            self.add(
                "# Some tables took more than one call to read, so they were saved as used.",
                f"with {call('open', self._out / SAVED, encoding='utf-8')} as file:",
                "    saved = json.load(file)",
            )
        return self.assign(name, self._save(name, wanted))

    def _save(self, key: str, value: Any) -> Code:
        if isinstance(value, PairList):
            ends = {"first": value.labels[value.first], "second": value.labels[value.second]}
            pairs = pd.DataFrame(ends | {"value": value.values})
            value = pairs if value.weights is None else pairs.assign(weight=value.weights)
        if isinstance(value, Table):
            weights = [self._save(f"{key} weights", value.weights)] if value.weights else []
            return call("smacofpy.Table", self._save(key, value.frames), *weights)
        if isinstance(value, Mapping):
            self._saved[key] = {name: _plain(frame) for name, frame in value.items()}
            return Code(f"{{k: pd.DataFrame(**one) for k, one in saved[{literal(key)}].items()}}")
        if isinstance(value, list):
            self._saved[key] = list(map(_plain, value))
            return Code(f"[pd.DataFrame(**one) for one in saved[{literal(key)}]]")
        self._saved[key] = _plain(value)
        as_names = ", dtype=object" * all(kind == np.dtype(object) for kind in value.dtypes)
        codes = {name: "category" for name, kind in value.dtypes.items() if kind == "category"}
        typed = f".astype({literal(codes)})" * bool(codes)
        return Code(f"pd.DataFrame(**saved[{literal(key)}]{as_names}){typed}")

    def text(self) -> str:
        body = "\n".join(self._lines)
        imports = [line for sign, line in _IMPORTS.items() if sign in body]
        return "\n".join([*imports, "import smacofpy", "", body, ""])

    def write(self, folder: Path) -> None:
        (folder / "repeat.py").write_text(self.text(), "utf-8", "backslashreplace")
        if self._saved:
            (folder / SAVED).write_text(json.dumps(self._saved), "utf-8")


def _plain(frame: pd.DataFrame) -> dict[str, Any]:
    """The keywords of DataFrame. JSON keeps labels such as 007 as text, and numbers to the bit."""
    cells = frame.astype(object).where(frame.notna(), np.nan).to_numpy().tolist()
    return {"index": frame.index.tolist(), "columns": frame.columns.tolist(), "data": cells}


def _value(name: str, start: Any, steps: list[str]) -> Any:
    """What the expressions give in turn, or None if one fails. Their text is from `literal`."""
    names = {"smacofpy": smacofpy, "pd": pd, name: start}
    with warnings.catch_warnings(action="ignore"):
        try:
            for step in steps:
                names[name] = eval(step, names)
        except Exception:  # Whatever goes wrong, this way of loading the table is not the one.
            return None
    return names[name]


def _same(found: Any, wanted: Any) -> bool:
    if isinstance(wanted, Table):
        if isinstance(found, pd.DataFrame):
            return not wanted.weights and _same([found], list(wanted.frames.values()))
        return isinstance(found, Table) and all(
            _same(getattr(found, part) or {}, getattr(wanted, part) or {})
            for part in ("frames", "weights")
        )
    if isinstance(wanted, Mapping):
        same_keys = isinstance(found, Mapping) and list(found) == list(wanted)
        return same_keys and _same(list(found.values()), list(wanted.values()))
    if isinstance(wanted, list):
        return (
            isinstance(found, list) and len(found) == len(wanted) and all(map(_same, found, wanted))
        )
    if not (isinstance(found, pd.DataFrame) and isinstance(wanted, pd.DataFrame)):
        return False
    if list(map(label_keys, found.axes)) != list(map(label_keys, wanted.axes)):
        return False
    return all(
        _same_column(a, b) for (_, a), (_, b) in zip(found.items(), wanted.items(), strict=True)
    )


def _same_column(found: pd.Series, wanted: pd.Series) -> bool:
    if (numeric := wanted.dtype.kind in "fiu") != (found.dtype.kind in "fiu"):
        return False
    if wanted.dtype == "category" and found.dtype != "category":
        return False  # Numbers that name categories would be taken for measurements.
    if numeric:
        # pandas parses decimals to within a bit or two.
        return bool(np.allclose(found, wanted, rtol=1e-14, atol=0, equal_nan=True))
    one, other = ([None if pd.isna(k) else str(k) for k in cells] for cells in (found, wanted))
    return one == other

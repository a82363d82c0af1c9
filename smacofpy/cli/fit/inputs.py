"""From the files of a command line to the arguments of a model."""

from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import smacofpy

from ...data.labels import listing
from ...data.similarities import METHODS
from ...data.table import Table
from ...errors import SmacofError
from ...models.fit import NAMED_STARTS
from .request import READING, Request, flag

# What is true of all the files that one program saved, whatever they hold.
_DIALECT = ("sep", "decimal", "encoding", "na")
_SAVED_FIT = ".smacof"


class Inputs:
    """Reads a request's files, and remembers them so that no output takes their place."""

    def __init__(self, request: Request) -> None:
        self._files, self._given = request.files, request.given
        self._reading = {name: self._given[name] for name in READING if name in self._given}
        self.paths = [*request.files, *filter(None, [self._given.get("color_by")])]

    def data(self) -> Table:
        """Every table of every FILE, converted as the flags ask."""
        options = dict(self._reading)
        for name in {"features", "unfolding"} & set(self._given):
            if options.setdefault("layout", "rectangular") != "rectangular":
                raise SmacofError(f"{flag(name)} reads rows by columns: drop --layout")
        table = _joined(self._files, [smacofpy.read(path, **options) for path in self._files])
        if "similarities" in self._given:
            table = smacofpy.sim2diss(table, _method(self._given["similarities"]))
        if "symmetrize" in self._given:
            frames = {name: _averaged(frame) for name, frame in table.frames.items()}
            weights = table.weights and {k: _averaged(w) for k, w in table.weights.items()}
            table = Table(frames, weights)
        return table

    def configurations(self) -> list[Any]:
        """Each FILE as a saved fit or as tables of coordinates."""
        if self._reading.get("layout", "rectangular") != "rectangular":
            raise SmacofError("--model inverse reads coordinates, a row an object: drop --layout")
        found: list[Any] = []
        for path in self._files:
            if path.suffix == _SAVED_FIT:
                found.append(smacofpy.load(path))
            else:
                options: dict[str, Any] = self._reading | {"layout": "rectangular"}
                found += smacofpy.read(path, **_own_labels(path) | options).frames.values()
        return found

    def weights(self, subjects: list[str]) -> Any:
        """One table for all, or one a subject: by name where the names agree, else in order."""
        paths, layout = self._given["weights"], {}
        if "unfolding" in self._given or self._reading.get("layout") == "directed-pairs":
            layout = {"layout": self._reading.get("layout", "rectangular")}
        tables = _joined(paths, [self._companion(path, **layout) for path in paths]).frames
        if len(tables) == 1:
            return next(iter(tables.values()))
        if len(tables) != len(subjects):
            raise SmacofError(
                f"--weights holds {len(tables)} tables ({listing(tables)}), and the data "
                f"{len(subjects)}: give one for all, or one for each"
            )
        return tables if set(tables) == set(subjects) else list(tables.values())

    def number_or_table(self, text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            return self._one_table(Path(text))

    def start(self) -> Any:
        text = self._given["init"]
        if text in NAMED_STARTS:
            return text
        path = Path(text)
        if not path.expanduser().exists():
            raise SmacofError(f"--init is {text!r}, and must be torgerson, random or a file")
        if path.suffix != _SAVED_FIT:
            return self.rows(path, **_own_labels(path))
        self.paths.append(path)
        return smacofpy.load(path)

    def pair_groups(self) -> pd.DataFrame:
        """Whole numbers become names such as 1, not 1.0."""
        table = self._one_table(self._given["groups"])
        whole = not np.nan_to_num(table.to_numpy() % 1).any()
        return table.astype("Int64").astype(object) if whole else table

    def rows(self, path: Path, **fixed: Any) -> pd.DataFrame:
        return self._one_table(path, layout="rectangular", **fixed)

    def _one_table(self, path: Path, **fixed: Any) -> pd.DataFrame:
        table = self._companion(path, **fixed)
        if len(table.frames) > 1:
            raise SmacofError(f"{path} holds {len(table.frames)} tables: save the right one alone")
        return table.frame

    def _companion(self, path: Path, **fixed: Any) -> Table:
        """A file named by a flag. FILE's layout is assumed only where its own is unclear."""
        self.paths.append(path)
        dialect = {name: value for name, value in self._reading.items() if name in _DIALECT}
        try:
            return smacofpy.read(path, **dialect | fixed)
        except SmacofError:
            if dialect == self._reading:
                raise
            return smacofpy.read(path, **self._reading | fixed)


def _joined(paths: list[Path], tables: list[Table]) -> Table:
    """Subjects are named by their files, and by folders or sheets as far as that is needed."""
    if len(tables) == 1:
        return tables[0]
    stems = Counter(path.stem for path in paths)
    frames, weights = {}, {}
    for number, (path, table) in enumerate(zip(paths, tables, strict=True), 1):
        own = path.stem if stems[path.stem] == 1 else str(path)
        for subject, frame in table.frames.items():
            name = own if len(table.frames) == 1 else f"{own}: {subject}"
            name += f" ({number})" * (name in frames)
            frames[name] = frame
            weights[name] = table.weights[subject] if table.weights else frame.notna() * 1.0
    return Table(frames, weights if any(table.weights for table in tables) else None)


def _own_labels(path: Path) -> dict[str, Any]:
    """In a coordinates.csv from --out, the first column holds labels even if they are numbers."""
    with suppress(OSError):  # reading it will say what is wrong
        if path.is_file():
            with path.open(encoding="utf-8-sig", errors="replace") as file:
                if file.read(12) == '"label","D1"':
                    return {"labels": "both"}
    return {}


def _method(text: str) -> str | float:
    if text.lower() in METHODS:
        return text
    try:
        return float(text)
    except ValueError:
        raise SmacofError(
            f"--similarities is {text!r}, and must be a number or one of {', '.join(METHODS)}"
        ) from None


def _averaged(frame: pd.DataFrame) -> pd.DataFrame:
    """The mean of each pair's two directions, or the one that is there."""
    if not frame.index.equals(frame.columns):
        raise SmacofError("--symmetrize needs the same objects in the rows and in the columns")
    return (frame.fillna(frame.T) + frame.T.fillna(frame)) / 2

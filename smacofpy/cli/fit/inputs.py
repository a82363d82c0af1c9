"""From the files of a command line to the arguments of a model."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import smacofpy

from ...data.labels import listing
from ...data.pair_lists.pair_list import PairList
from ...data.readings import Reading
from ...data.table import Table, joined
from ...errors import SmacofError
from ...fitting.fit import NAMED_STARTS
from ...fitting.registry import Flag
from ...readers.lists import read_as_pairs
from ...readers.options import TRIANGLES
from ...readers.reading import named_files, read_unsquared, read_with
from .conversion import converted, method_of
from .folder import as_written
from .lists import is_thin
from .networks import shortest_paths
from .request import READING, Request
from .side_files import SideFiles
from .table_warnings import check_list, check_table

_SAVED_FIT = ".smacof"


class Inputs:
    """Reads a request's files, and remembers them so that no output takes their place."""

    def __init__(self, request: Request) -> None:
        self._request, self._files, self._given = request, request.files, request.given
        self._reading = {name: self._given[name] for name in READING if name in self._given}
        self._directed = request.takes in ("directed", "rectangular")
        self._rectangular = request.takes == "rectangular"
        self.paths = [
            *request.files,
            *filter(None, map(self._given.get, ("color_by", "metadata", "label_file"))),
        ]
        self.readings: tuple[Reading, ...] = ()  # of the FILEs, once they are read
        self.layout: str | None = None  # the one that the flags imply, once they are read
        self.side_files = SideFiles(request, self.paths)
        if "label_file" in self._given:
            self._reading["label_file"] = self.side_files.label_file()

    def data(self) -> Table | PairList:
        """Every table of every FILE, converted as the flags ask."""
        method, average = method_of(self._given.get("similarities")), "symmetrize" in self._given
        self.side_files.belong_to(found := self.as_read())
        if "network" in self._given:
            return found
        return converted(found, method, self._directed, average)

    def as_read(self) -> Table | PairList:
        options = dict(self._reading)
        if "network" in self._given:
            paths = shortest_paths(self._request, options)
            self.readings = paths.readings
            return paths
        by_rows = self._rectangular or "features" in self._given
        gower = self._given.get("metric", "").lower() == "gower"
        layout = "mixed" if gower and "standardize" not in self._given else "rectangular"
        layout = "preferences" if self._rectangular else layout
        allowed = (layout, "rectangular", "preferences", "orderings")
        if by_rows and options.setdefault("layout", layout) not in allowed:
            raise SmacofError("features and unfolding tables are rows by columns: drop --layout")
        if self._directed and (options.get("layout") in TRIANGLES or "half" in options):
            raise SmacofError(
                f"--model {self._given['model']} needs both directions of the pairs, and a "
                "triangle has one: give the full table, or choose a symmetric model"
            )
        method, average = method_of(self._given.get("similarities")), "symmetrize" in self._given
        self.layout = options.get("layout")
        one_way = self._directed or method == "switching"
        options |= {
            "directed_table": one_way,
            "directed_pairs": one_way or average,
            "several_subjects": self._request.takes == "subjects" and len(self._files) == 1,
        }
        tables = []
        for name, path in named_files(self._files):
            if isinstance(found := self._read(path, options), PairList):
                check_list(found, method)
                self.readings = found.readings
                return found
            tables.append((name, found))
        table = joined(tables)
        check_table(table, method, "features" in self._given, self._directed)
        self.readings = table.readings
        return table

    def _read(self, path: Path, options: dict[str, Any]) -> Table | PairList:
        if len(self._files) > 1:
            return read_with(path, **options)
        if self._request.takes == "pairs":
            return read_as_pairs(path, **options)
        return read_unsquared(path, partial(is_thin, request=self._request), **options)

    def listed_weights(self) -> Table | PairList:
        """`weights` for data that stay a list."""
        path, *others = self._given["weights"]
        if others:
            raise SmacofError("--weights has several files, and the data one table: give one")
        return self.side_files.listed("weights", path)

    def configurations(self) -> list[Any]:
        """Each FILE as a saved fit or as tables of coordinates."""
        if self._reading.get("layout", "rectangular") != "rectangular":
            raise SmacofError("--model inverse reads coordinates, a row an object: drop --layout")
        found: list[Any] = []
        for path in self._files:
            if path.suffix == _SAVED_FIT:
                found.append(smacofpy.load(path))
            else:
                table = self._map(path)
                self.readings += table.readings
                found += table.frames.values()
        return found

    def maps(self) -> Table:
        """Each FILE as coordinates."""
        return joined([(name, self._map(path)) for name, path in named_files(self._files)])

    def _map(self, path: Path) -> Table:
        options = self._reading | {"layout": "rectangular", "side_file": True}
        table = read_with(path, **(own := _own_options(path)) | options)
        frames = {name: _unmarked(frame) for name, frame in table.frames.items()}
        return replace(table, frames=frames) if own else table

    def weights(self, subjects: list[str]) -> Any:
        """One table for all, or one a subject: by name where the names agree, else in order."""
        paths = self._given["weights"]
        layout: dict[str, Any] = {"directed_pairs": self._directed}
        if self._rectangular:
            layout = {"layout": "rectangular", "transpose": "transpose" in self._given}
        files, one = self.side_files, len(subjects) == 1
        found = [(k, files.table("weights", path, one, **layout)) for k, path in named_files(paths)]
        tables = joined(found).frames
        if len(tables) == 1:
            return next(iter(tables.values()))
        if len(tables) != len(subjects):
            raise SmacofError(
                f"--weights holds {len(tables)} tables ({listing(tables)}), and the data "
                f"{len(subjects)}: give one for all, or one for each"
            )
        return tables if set(tables) == set(subjects) else list(tables.values())

    def value(self, own: Flag, typed: Any) -> Any:
        """What a model's own flag stands for."""
        if isinstance(typed, tuple):
            return tuple(self.value(own, one) for one in typed)
        if own.reads in ("number or word", "number or table"):
            with suppress(ValueError):
                return float(typed)
        if own.reads == "number or table":
            return self.side_files.table(own.keyword, Path(typed), one=True).frame
        if own.reads == "groups":
            table = self.side_files.table(own.keyword, typed, one=True).frame
            whole = not np.nan_to_num(table.to_numpy() % 1).any()
            # Whole numbers become names such as 1, not 1.0.
            return table.astype("Int64").astype(object) if whole else table
        if own.reads == "rows":
            return self.side_files.rows(own.keyword, typed, labels="both").frame
        return typed

    def start(self) -> Any:
        text = self._given["init"]
        if text in NAMED_STARTS:
            return text
        path = Path(text)
        if not path.expanduser().exists():
            raise SmacofError(f"--init is {text!r}, and must be torgerson, random or a file")
        if path.suffix != _SAVED_FIT:
            if own := _own_options(path):
                table = self.side_files.table("init", path, True, layout="rectangular", **own)
                return _unmarked(table.frame)
            return self.side_files.rows("init", path).frame
        self.paths.append(path)
        return smacofpy.load(path)


def _own_options(path: Path) -> dict[str, Any]:
    """In a coordinates.csv from --out, the first column holds labels even if they are numbers."""
    with suppress(OSError):  # reading it will say what is wrong
        if (path := path.expanduser()).is_file():
            with path.open(encoding="utf-8-sig", errors="replace") as file:
                header = file.readline(40).replace('"', "")
            if header.startswith("label,D1"):
                return {"labels": "both"}
            if header.startswith("label,side,D1"):
                return {"labels": "both", "drop": "side"}
    return {}


def _unmarked(coordinates: pd.DataFrame) -> pd.DataFrame:
    return coordinates.rename(index=as_written)

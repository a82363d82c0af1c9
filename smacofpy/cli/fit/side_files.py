"""Files that flags name, such as weights and metadata, and ``--side-option`` for each of them."""

import re
import shlex
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from ...data.labels import label_keys, listing
from ...data.pair_lists.pair_list import PairList
from ...data.readings import Reading, amended
from ...data.table import Table
from ...errors import SmacofError, warn
from ...messages import Arg, Either, Message, Part, Use
from ...readers.label_files import OWN_OPTIONS, LabelFile
from ...readers.label_matching import Located, NoLabels, locate_labels, unmatched_remarks
from ...readers.layouts.headings import names_identifiers
from ...readers.lists import read_as_pairs
from ...readers.metadata import Column, metadata_columns
from ...readers.options import option
from ...readers.reading import options_of, read_with
from .request import READING, Request, choices, flag
from .table_warnings import warn_of_missing_codes

Found = TypeVar("Found")
# What is true of all the files that one program saved, whatever they hold.
_DIALECT = ("sep", "decimal", "encoding", "na")
_SHAPE = ("layout", "labels", "skip", "select")
_FOR_METADATA = (*_DIALECT, "labels", "skip", "select", "drop", "label_column", "transpose")
_ALLOWED = {"metadata": _FOR_METADATA, "color_by": _FOR_METADATA, "label_file": OWN_OPTIONS}
_LISTS = ("na", "select", "drop", "label_column", "value_column")
_NUMBERS = {"skip": int, "blank": float, "negative": float}
_SWITCHES = ("transpose", "average_repeats")


class SideFiles:
    """Reads them as the main file is read, and keeps a record of how."""

    def __init__(self, request: Request, paths: list[Path]) -> None:
        self._request, self._own = request, _parsed(request.given)
        self._paths = paths
        self.readings: list[Reading] = []
        self._labels: list[str] = []
        self._data: tuple[Reading, ...] = ()

    def options(self, name: str) -> dict[str, Any]:
        """What ``--side-option`` says of this flag's file."""
        return self._own.get(name, {})

    def belong_to(self, data: Table | PairList) -> None:
        """Take note of the labels that side files are matched with."""
        self._labels, self._data = list(map(str, data.labels)), data.readings
        if isinstance(data, Table) and self._request.takes == "rectangular":
            self._labels += label_keys(next(iter(data.frames.values())).columns)

    def label_file(self) -> LabelFile:
        """The reader of FILE opens this one, so it travels with its options."""
        own = self._own.get("label_file", {})
        checked = options_of(own)
        return LabelFile(self._request.given["label_file"], {k: getattr(checked, k) for k in own})

    def metadata(self, name: str, labels: Sequence[str]) -> list[Column]:
        path = self._request.given[name]

        def read(given: dict[str, Any]) -> tuple[list[Column], Reading]:
            found = self._located(path, labels, given)
            options = options_of(given | {"layout": "mixed"})
            columns, reading = metadata_columns(found, labels, options, path.name)
            for one in columns:
                if one.numbers is not None and not one.categorical:
                    where = f"{path.name}, column {one.name!r}: "
                    warn_of_missing_codes(one.numbers.to_numpy(), where, negative=True)
            return columns, reading

        columns, reading = self._read(name, path, read, shape=())
        self.readings += [reading] * (reading not in self.readings)
        return columns

    def table(self, name: str, path: Path, one: bool = False, **fixed: Any) -> Table:
        """A table like the data. If ``one`` is needed, the sheets that lack the labels give way."""

        def read(given: dict[str, Any]) -> Table:
            table = read_with(path, **given | fixed, side_file=True)
            return self._only_table(table, path) if one else table

        return self._recorded(self._read(name, path, read))

    def listed(self, name: str, path: Path) -> Table | PairList:
        def read(given: dict[str, Any]) -> Table | PairList:
            return read_as_pairs(path, side_file=True, **given)

        found = self._read(name, path, read, shape=())
        self.readings += found.readings
        return found

    def rows(self, name: str, path: Path, **fixed: Any) -> Table:
        """Numbers with a row for each object, wherever their labels stand."""

        def read(given: dict[str, Any]) -> Table:
            given = fixed | given | {"layout": "rectangular"}
            with suppress(NoLabels):  # Then the rows go by position, or are not the objects.
                given = _with_labels(self._located(path, self._labels, given), given, self._heading)
            return self._only_table(read_with(path, **given, side_file=True), path)

        return self._recorded(self._read(name, path, read))

    @property
    def _heading(self) -> str:
        return next((label for one in self._data for label in one.labels), "")

    def _located(self, path: Path, labels: Sequence[str], given: dict[str, Any]) -> Located:
        options = options_of(given | {"layout": "mixed"})
        return locate_labels(path, labels, options, self._heading, self._sheets_of_data(path))

    def _sheets_of_data(self, path: Path) -> list[str]:
        """One workbook may hold the data too, and they are not their own weights or metadata."""
        same = path.expanduser().resolve() in [
            f.expanduser().resolve() for f in self._request.files
        ]
        return [one.part for one in self._data if one.part and same]

    def _only_table(self, table: Table, path: Path) -> Table:
        ours = set(self._labels)
        names = [
            k for k, frame in table.frames.items() if ours & set(frame.index)
        ] or table.subjects
        names = [name for name in names if name not in self._sheets_of_data(path)] or names
        if len(names) > 1:
            said = f"{path} holds {len(names)} tables, and one is needed: give "
            raise SmacofError(said, option("select", *names[:6]))
        readings = [one for one in table.readings if one.part == names[0]] or table.readings[:1]
        return replace(table, frames={names[0]: table.frames[names[0]]}, readings=tuple(readings))

    def _recorded(self, table: Table) -> Table:
        theirs, ours = label_keys(next(iter(table.frames.values())).index), set(self._labels)
        if ours & set(theirs):
            # An object without a row is the model's to refuse, so only the others are told here.
            extra = unmatched_remarks(theirs, [label for label in theirs if label in ours])
            table = amended(table, remarks=(*table.readings[0].remarks, *extra))
        self.readings += table.readings
        return table

    def _read(
        self,
        name: str,
        path: Path,
        read: Callable[[dict[str, Any]], Found],
        shape: Sequence[str] = _SHAPE,
    ) -> Found:
        """With the main file's dialect; failing that with its shape too, and then with neither."""
        self._paths.append(path)
        given, own = self._request.given, self.options(name)
        shape = [key for key in shape if key != "select" or not self._sheets_of_data(path)]
        attempts: list[dict[str, Any]] = []
        for shared in _DIALECT, (*_DIALECT, *shape), ("encoding", "na"), ("na",):
            attempt = {key: given[key] for key in shared if key in given} | own
            attempts += [attempt] * (attempt not in attempts)
        faults = []
        for attempt in attempts:
            try:
                with warnings.catch_warnings(record=True, action="always") as caught:
                    found = read(attempt)
            except SmacofError as fault:
                faults.append(fault)
                continue
            for warning in caught:
                said = getattr(warning.message, "message", str(warning.message))
                warn(_for_side_file(said, name))
            return found
        telling = next((one for one in faults if not isinstance(one, NoLabels)), faults[0])
        raise SmacofError(_for_side_file(telling.message, name)) from None


def _with_labels(found: Located, given: dict[str, Any], heading: str) -> dict[str, Any]:
    """The options that make the reader use the sheet and column that hold the labels."""
    given = given | ({"select": found.part} if found.other_parts and found.part else {})
    headings = found.header or [""] * found.body.shape[1]
    own = headings[found.column]
    words = any(found.body.is_word(label) for label in found.labels if label)
    if found.transposed:
        return given | {"transpose": True} if words else given
    # Whole numbers among coordinates may equal numeric labels by chance.
    if not (words or (own and own == heading) or names_identifiers(own)):
        return given
    if not found.column and not found.spare:
        return {"labels": "both" if found.header else "rows"} | given
    column, *spare = (
        headings[k] or int(found.body.columns[k]) + 1 for k in (found.column, *found.spare)
    )
    return given | {"label_column": column, "drop": [*given.get("drop", []), *spare]}


def _for_side_file(message: str, name: str) -> Message:
    """The message, with each option of reading spelled as this file's own."""

    def spelled(key: str, value: Any) -> str:
        if isinstance(value, list):
            return " ".join(spelled(key, item) for item in value)
        setting = "" if value is True else "=VALUE" if value is ... else f"={value}"
        return "--side-option " + shlex.quote(f"{flag(name)[2:]}.{flag(key)[2:]}{setting}")

    def word(part: Part) -> Part:
        if isinstance(part, Either):
            return _for_side_file(part.shell, name)
        if isinstance(part, Arg) and part.name in READING:
            return spelled(part.name, True)
        if isinstance(part, Use) and not part.function and set(part.settings) <= set(READING):
            return " ".join(spelled(*setting) for setting in part.settings.items())
        return part

    return Message(*map(word, Message(message).parts))


def _parsed(given: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The options of `read` for each flag's file, from texts such as metadata.na=-99."""
    own = (one for choice in choices().values() for one in choice.model.flags)
    files = {one.keyword for one in own if one.reads in ("number or table", "groups", "rows")}
    files = (files | {"metadata", "color_by", "weights", "init", "label_file"}) & set(given)
    found: dict[str, dict[str, Any]] = {}
    for text in given.get("side_option", []):
        said = f"--side-option {text}"
        if not (parts := re.fullmatch(r"([\w-]+)\.([\w-]+)(?:=(.*))?", text, re.S)):
            raise SmacofError(f"{said} must be FLAG.OPTION=VALUE, such as metadata.select=sites")
        name, key, value = parts[1].replace("-", "_"), parts[2].replace("-", "_"), parts[3]
        key = "select" if key == "sheet" else key
        if name not in files:
            known = listing(sorted(flag(one)[2:] for one in files)) or "none"
            raise SmacofError(f"{said} names no flag that has a file here; those are: {known}")
        allowed = _ALLOWED.get(name, READING)
        if key not in allowed:
            raise SmacofError(
                f"{said}: the option must be one of {', '.join(flag(k)[2:] for k in allowed)}"
            )
        if (value is None) != (key in _SWITCHES):
            raise SmacofError(
                f"{said} {'needs =VALUE after it' if value is None else 'takes no value'}"
            )
        options = found.setdefault(name, {})
        if key in _LISTS:
            options.setdefault(key, []).append(value)
        elif key in options:
            raise SmacofError(f"{said} is given twice: keep one")
        else:
            try:
                options[key] = True if value is None else _NUMBERS.get(key, str)(value)
            except ValueError:
                raise SmacofError(f"{said} needs a number after =") from None
    return found

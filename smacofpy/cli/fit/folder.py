"""Writing a folder of results: all of the files, or none."""

import csv
import itertools
import os
import re
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from ...data.labels import listing
from ...errors import SmacofError, warn
from . import manifest

_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")
_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")


@contextmanager
def _exiting_on_signals() -> Iterator[None]:
    """By default these end the process on the spot, with nothing cleared away or restored."""
    caught: list[int] = []

    def leave(number: int, _: object) -> None:
        for other in caught:  # A second signal must not interrupt the clean-up.
            signal.signal(other, signal.SIG_IGN)
        raise SystemExit(128 + number)

    try:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP")):
                if number is not None and signal.getsignal(number) == signal.SIG_DFL:
                    caught.append(number)
                    signal.signal(number, leave)
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def staging(out: Path, inputs: list[Path], output_name: re.Pattern[str]) -> Iterator[Path]:
    """Yield an empty folder, whose files move into ``out`` only if the block succeeds.

    No file in ``inputs``, which may grow meanwhile, is replaced or removed. ``output_name``
    matches the names that some runs write and others do not.
    """
    with _exiting_on_signals():
        yield from _staged(out, inputs, output_name)


def _staged(out: Path, inputs: list[Path], output_name: re.Pattern[str]) -> Iterator[Path]:
    made = [folder for folder in (out, *out.parents) if not os.path.lexists(folder)]
    try:
        out.mkdir(parents=True, exist_ok=True)
        # Not mkdtemp: on Windows, files keep its private permissions when they move out of it.
        stage = out / f".smacofpy-{secrets.token_hex(6)}"
        try:
            stage.mkdir()
            yield stage
            _replace_outputs(stage, out, inputs, output_name)
        finally:
            shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        reason = "it is a file" if out.is_file() else error.strerror or error
        raise SmacofError(f"cannot write to {out} ({reason}): give --out another folder") from error
    finally:
        for folder in made:
            with suppress(OSError):  # A folder that holds results is not empty, and stays.
                folder.rmdir()


def _replace_outputs(
    stage: Path, out: Path, inputs: list[Path], output_name: re.Pattern[str]
) -> None:
    """Publish this run's files, clear away an earlier run's, and keep all that is the user's."""
    sources = [path for path in map(Path.expanduser, inputs) if path.exists()]

    def is_input(path: Path) -> bool:
        return path.exists() and any(map(path.samefile, sources))

    new = {path.name: manifest.digest(path) for path in sorted(stage.iterdir())}
    for target in (out / name for name in (*new, manifest.NAME)):
        if target.is_dir():
            raise SmacofError(f"{target} is a folder: move it, or give --out another folder")
        if is_input(target):
            raise SmacofError(f"{target} is an input, and would be lost: give --out another folder")
    ours = manifest.unchanged(out)
    spared = [
        _spare(out / name, stage)
        for name, digest in new.items()
        if os.path.lexists(out / name)
        and name not in ours
        and manifest.digest(out / name) != digest
    ]
    stale = sorted({*ours, *filter(output_name.fullmatch, os.listdir(out))} - set(new))
    # Stale files stay listed, so that a later run can remove those that this one cannot.
    manifest.write(stage, new | {name: ours[name] for name in stale if name in ours})
    _publish(stage, out)
    for name in stale:
        if name in ours and not is_input(out / name):
            with suppress(OSError):  # A file that cannot be removed is reported below.
                (out / name).unlink()
    if spared:
        warn(
            f"edited files or your own were in the way in {out}, and are now {listing(spared, 20)}"
        )
    if left := [name for name in stale if os.path.lexists(out / name)]:
        warn(f"in {out} but not from this run, and left as they were: {listing(left, 20)}")


def _spare(path: Path, stage: Path) -> str:
    """Stage a copy of a file under a name that is free."""
    names = (f"{path.stem}.kept-{number}{path.suffix}" for number in itertools.count(1))
    name = next(name for name in names if not os.path.lexists(path.with_name(name)))
    _keep(path, stage / name)
    return name


def _publish(stage: Path, out: Path) -> None:
    # Spared copies go first, so that they are safe even if the process is killed.
    names = sorted(os.listdir(stage), key=lambda name: (".kept-" not in name, name))
    earlier = stage / "earlier"
    earlier.mkdir()
    try:
        for name in names:
            if os.path.lexists(out / name):
                _keep(out / name, earlier / name)
            os.replace(stage / name, out / name)
    except BaseException:
        for name in (name for name in names if not os.path.lexists(stage / name)):
            if os.path.lexists(earlier / name):
                os.replace(earlier / name, out / name)
            else:
                (out / name).unlink()
        raise


def _keep(path: Path, spare: Path) -> None:
    """The file stays in its place, so that no reader ever finds it absent."""
    try:
        os.link(path, spare, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(path, spare, follow_symlinks=False)


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write the columns at full precision, with text that no spreadsheet takes for a formula."""
    safe = table.copy(deep=False)
    plain = all(str(name).isascii() for name in table.columns)
    for place, dtype in enumerate(table.dtypes):
        if dtype.kind not in "fiub":
            codes, labels = pd.factorize(table.iloc[:, place])
            safe.isetitem(place, pd.Index([_escaped(label) for label in labels])[codes])
            plain &= all(str(label).isascii() for label in labels)
    safe.columns = pd.Index([_escaped(name) for name in table.columns])
    # Excel takes a file for UTF-8 only if it has the mark.
    encoding = "utf-8" if plain else "utf-8-sig"
    safe.to_csv(
        path,
        index=False,
        quoting=csv.QUOTE_NONNUMERIC,
        encoding=encoding,
        errors="backslashreplace",
    )


def _escaped(label: Any) -> str:
    text = str(label)
    return f"'{text}" if _needs_mark(text) else text


def as_written(label: str) -> str:
    """The label that `write_csv` was given."""
    return label[1:] if label.startswith("'") and _needs_mark(label[1:]) else label


def _needs_mark(text: str) -> bool:
    """A label that looks marked already is marked too, so that `as_written` is never in doubt."""
    bare = text.lstrip("'")
    return bool(_FORMULA.match(bare)) and not _NUMBER.fullmatch(bare)

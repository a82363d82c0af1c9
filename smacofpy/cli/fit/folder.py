"""Writing a folder of results: all of the files, or none."""

import csv
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import SmacofError

_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")
_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")


@contextmanager
def staging(out: Path, inputs: list[Path]) -> Iterator[Path]:
    """Yield an empty folder, whose files move into ``out`` only if the block succeeds.

    No file in ``inputs``, which may grow meanwhile, is replaced.
    """
    made = [folder for folder in (out, *out.parents) if not os.path.lexists(folder)]
    try:
        out.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".smacofpy-", dir=out))
        try:
            yield stage
            _publish(stage, out, inputs)
        finally:
            shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        reason = "it is a file" if out.is_file() else error.strerror or error
        raise SmacofError(f"cannot write to {out} ({reason}): give --out another folder") from error
    finally:
        for folder in made:
            with suppress(OSError):  # it holds the results
                folder.rmdir()


def _publish(stage: Path, out: Path, inputs: list[Path]) -> None:
    names = sorted(path.name for path in stage.iterdir())
    sources = [path.expanduser() for path in inputs]
    for target in (out / name for name in names):
        if target.is_dir():
            raise SmacofError(f"{target} is a folder: move it, or give --out another folder")
        if target.exists() and any(path.exists() and target.samefile(path) for path in sources):
            raise SmacofError(f"{target} is an input, and would be lost: give --out another folder")
    earlier = stage / "earlier"
    earlier.mkdir()
    try:
        for name in names:
            if os.path.lexists(out / name):
                _keep(out / name, earlier / name)
            os.replace(stage / name, out / name)
    except BaseException:
        for name in (name for name in names if not (stage / name).exists()):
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
            safe.isetitem(place, pd.Index([_inert(label) for label in labels])[codes])
            plain &= all(str(label).isascii() for label in labels)
    safe.columns = pd.Index([_inert(name) for name in table.columns])
    # Excel takes a file for UTF-8 only if it has the mark.
    encoding = "utf-8" if plain else "utf-8-sig"
    safe.to_csv(
        path,
        index=False,
        quoting=csv.QUOTE_NONNUMERIC,
        encoding=encoding,
        errors="backslashreplace",
    )


def _inert(label: Any) -> str:
    text = str(label)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text

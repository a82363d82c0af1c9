"""Writing files, atomically."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import SmacofError


def made_folder(path: str | os.PathLike[str], flag: str = "") -> Path:
    folder = Path(path).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        give = f"give {flag}".rstrip()
        raise SmacofError(
            f"cannot make the folder {folder} ({error.strerror}): {give} a new or existing folder"
        ) from error
    return folder


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path that takes the place of ``path`` only if the block succeeds.

    As with ``open``, a link leads to the file that is written, and that file keeps its permissions.
    """
    given = Path(os.path.expanduser(path))
    target = Path(os.path.realpath(given))
    scratch = target.parent / f".{secrets.token_hex(6)}{given.suffix}"
    try:
        old = None
        with suppress(FileNotFoundError):
            old = given.stat()
        if old and not stat.S_ISREG(old.st_mode):
            yield given  # A pipe or a device is written to, never replaced.
            return
        if old:
            scratch.touch(0o600, exist_ok=False)  # Private from the first byte.
        yield scratch
        if old:
            _take_on(scratch, old)
        os.replace(scratch, target)
    except OSError as error:
        raise SmacofError(f"cannot write {Path(path)}: {error.strerror or error}") from error
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def _take_on(path: Path, old: os.stat_result) -> None:
    """The old file's owner, group and mode, as far as we may and the file system has them."""
    if hasattr(os, "chown"):
        for owner, group in (-1, old.st_gid), (old.st_uid, -1):
            with suppress(OSError):
                os.chown(path, owner, group)
    mode = stat.S_IMODE(old.st_mode)
    if path.stat().st_gid != old.st_gid:  # Another group gets no more than everybody.
        mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    with suppress(OSError):
        path.chmod(mode)

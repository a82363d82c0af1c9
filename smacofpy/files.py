"""Atomic file writing."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import SmacofError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path that takes the place of ``path`` only if the block succeeds."""
    target = Path(path)
    scratch = target.parent / f".{secrets.token_hex(6)}{target.suffix}"
    try:
        yield scratch
        os.replace(scratch, target)
    except OSError as error:
        raise SmacofError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()

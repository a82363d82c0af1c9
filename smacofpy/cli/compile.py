"""``smacofpy compile``."""

import os
import time
from contextlib import redirect_stderr

import typer

from ..errors import SmacofError


def compile_kernels() -> None:
    """Compile the code for large jobs now, so that no later fit waits for it.

    Run it once after installing, when building an image, or in CI. NUMBA_CACHE_DIR sets the folder.
    """
    from ..engine.precompile import steps
    from ..runtime import cache, compiling

    folder = cache.write("writable")
    if folder is None:
        tried = " or ".join(map(str, cache.folders()))
        raise SmacofError(f"cannot write to {tried}: set NUMBA_CACHE_DIR to a writable folder")
    before, os.environ[compiling.VARIABLE] = os.environ.get(compiling.VARIABLE, ""), "always"
    compiling.forget()
    try:
        for purpose, step in steps():
            typer.echo(f"Compiling the code for {purpose} ... ", nl=False)
            start = time.monotonic()
            with redirect_stderr(None):  # Each compile would otherwise announce itself again.
                step()
            typer.echo(f"{time.monotonic() - start:.1f} s")
    finally:
        os.environ[compiling.VARIABLE] = before
    typer.echo(f"The compiled code is in {folder}")

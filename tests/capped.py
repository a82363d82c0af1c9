"""Running code in a child process, under a cap on memory and time."""

import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

_CAP = """
import resource, psutil
_used = psutil.Process().memory_info()
resource.setrlimit(resource.RLIMIT_{kind}, ({used} + {room},) * 2)
_seconds = int(sum(psutil.Process().cpu_times()[:2])) + {seconds}
resource.setrlimit(resource.RLIMIT_CPU, (_seconds,) * 2)
"""


def capped(attempts, *, prepare="", megabytes=200, seconds=10, kind="AS"):
    """A line for each statement: "done", or the type and text of what it raised.

    Once ``prepare`` has run, they may take this much more memory and processor time.
    """
    if sys.platform != "linux":
        pytest.skip("only Linux enforces limits on memory")
    used = "_used.vms" if kind == "AS" else "_used.data"
    code = [
        "import numpy as np, smacofpy",
        textwrap.dedent(prepare),
        _CAP.format(kind=kind, used=used, room=megabytes * 10**6, seconds=seconds),
        f"for _attempt in {list(attempts)!r}:",
        "    try: exec(_attempt); print('done')",
        "    except Exception as error: print(f'{type(error).__name__}: {error}')",
    ]
    command = [sys.executable, "-c", "\n".join(code)]
    root = Path(__file__).parents[1]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.splitlines()

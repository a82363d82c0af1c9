"""A request as a line to paste into a shell."""

import os
import shlex
import subprocess

from ..fit.request import Request, flag


def command_line(request: Request) -> str:
    words = ["smacofpy", "fit"]
    words += [f"./{path}" if str(path)[0] == "-" else str(path) for path in request.files]
    for name, value in request.given.items():
        for item in value if isinstance(value, list) else [value]:
            values = item if isinstance(item, tuple) else [] if item is True else [item]
            # A shell would take a pasted tab as a request to complete the word.
            words += [flag(name), *("tab" if one == "\t" else str(one) for one in values)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

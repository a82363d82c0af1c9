"""Text that many docstrings share, written once.

In a docstring, a line of names such as ``$itmax $eps`` stands for those entries. An indented line
below it adds to the last of them.
"""

import re
from collections.abc import Callable, Mapping
from textwrap import indent
from typing import TypeVar

from .parameters import PARAMETERS
from .references import REFERENCES

Documented = TypeVar("Documented")

_LINE_OF_NAMES = re.compile(r"^( *)(\$\w+(?: \$\w+)*)$", re.MULTILINE)


def filling(parameters: Mapping[str, str]) -> Callable[[Documented], Documented]:
    """A decorator that fills in these parameters, and the references."""
    entries = {**parameters, **REFERENCES}

    def text(line: re.Match[str]) -> str:
        return indent("\n".join(entries[name[1:]] for name in line[2].split()), line[1])

    def fill(documented: Documented) -> Documented:
        if documented.__doc__:  # Python run with -OO has no docstrings.
            documented.__doc__ = _LINE_OF_NAMES.sub(text, documented.__doc__)
        return documented

    return fill


filled = filling(PARAMETERS)

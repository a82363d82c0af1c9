"""The package's errors and warnings."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from .messages import Message, Part

_PACKAGE = str(Path(__file__).parent)


class _MessageException(Exception):
    """Made from the parts of a `Message`, which it keeps."""

    def __init__(self, *parts: Part) -> None:
        self.message = Message(*parts)
        super().__init__(str(self.message))


class SmacofError(_MessageException, ValueError):
    """Input that cannot be used. The message names the argument, the cause and the remedy."""


class SmacofWarning(_MessageException, UserWarning):
    """Base of the package's warnings."""


class ConvergenceWarning(SmacofWarning):
    """A fit stopped at ``itmax``."""


class DegenerateWarning(SmacofWarning):
    """A fit has low stress for a reason that makes its map uninformative."""


class ListingWarning(SmacofWarning):
    """A known defect of a paper's R listing, kept by the port, harms this call."""


@contextmanager
def errors_begin_with(*context: Part) -> Iterator[None]:
    """Say where an error arose, such as in which file, in front of its own message."""
    try:
        yield
    except SmacofError as error:
        raise SmacofError(*context, error.message) from error.__cause__


Notes = dict[type[SmacofWarning], str]
_notes: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def captured_warnings() -> Iterator[Notes]:
    """Keep the first message of each kind from `warn` aside, instead of showing it.

    Unlike ``warnings.catch_warnings``, this leaves other threads alone.
    """
    notes: Notes = {}
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def warn(message: str, category: type[SmacofWarning] = SmacofWarning) -> None:
    """Warn at the first caller outside the package, however deep the call is."""
    if (notes := _notes.get()) is not None:
        notes.setdefault(category, message)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(category(message), stacklevel=level)

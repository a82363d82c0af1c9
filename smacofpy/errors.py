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
    """The error for input that cannot be used. It is a ValueError.

    Its message names the argument, the cause and the remedy.

    See Also
    --------
    SmacofWarning : For results that need a second look.

    Examples
    --------
    >>> import smacofpy
    >>> try:
    ...     smacofpy.mds([3, 5, 4], ndim=3)
    ... except smacofpy.SmacofError as error:
    ...     print(error)
    ndim is 3, but 3 objects span at most 2 dimensions
    """


class SmacofWarning(_MessageException, UserWarning):
    """The base class of all the package's warnings, by which you can filter them.

    See Also
    --------
    ConvergenceWarning : A fit stopped too early.
    DegenerateWarning : A map is uninformative.
    ListingWarning : A defect of a paper's R code harms the call.

    Examples
    --------
    >>> import smacofpy
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=smacofpy.SmacofWarning):
    ...     fit = smacofpy.mds(smacofpy.datasets.load("ekman"), itmax=2)
    """


class ConvergenceWarning(SmacofWarning):
    """A fit stopped before it converged: at ``itmax``, or because a step raised the loss.

    Raise ``itmax``, or pass ``accelerate=True``.

    See Also
    --------
    SmacofWarning : The base class of the package's warnings.

    Examples
    --------
    >>> import smacofpy
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=smacofpy.ConvergenceWarning):
    ...     fit = smacofpy.mds(smacofpy.datasets.load("ekman"), itmax=2)
    >>> fit.converged
    False
    """


class DegenerateWarning(SmacofWarning):
    """A fit has low stress for a reason that makes its map uninformative.

    For example, groups of objects have collapsed to points, or there are too few objects for an
    ordinal fit. The message says which, and what to try instead.

    See Also
    --------
    SmacofWarning : The base class of the package's warnings.

    Examples
    --------
    >>> import smacofpy
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     fit = smacofpy.mds([1, 2, 3, 4, 5, 6], type="ordinal")  # only four objects
    >>> caught[0].category is smacofpy.DegenerateWarning
    True
    """


class ListingWarning(SmacofWarning):
    """A known defect of a paper's R code harms this call.

    The functions of `smacofpy.port` keep such defects, so that they return what R returns. The
    message names the model that does better.

    See Also
    --------
    SmacofWarning : The base class of the package's warnings.

    Examples
    --------
    >>> import warnings
    >>> import smacofpy
    >>> from smacofpy.port import inverse
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     rays = inverse.inversePlus([[1, 3], [3, 1]], affine=False)  # R drops a pair here.
    >>> caught[0].category is smacofpy.ListingWarning
    True
    """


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

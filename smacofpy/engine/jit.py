"""Compiling a kernel on first use."""

import pickle
from collections.abc import Callable
from typing import Any

import numba

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # Sums may be reordered, but NaN and infinity keep their meaning for the safeguards.
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
}


class Kernel:
    """Compiles on first use, and caches where it can."""

    def __init__(self, function: Callable[..., None]) -> None:
        self._uncached = numba.njit(**_OPTIONS)(function)
        try:
            self._run = numba.njit(cache=True, **_OPTIONS)(function)
        except RuntimeError:  # No folder can be written.
            self._run = self._uncached

    def __call__(self, *arguments: Any) -> None:
        try:
            self._run(*arguments)
        except (OSError, EOFError, pickle.UnpicklingError):  # A full disk or a damaged cache.
            self._run = self._uncached
            self._run(*arguments)

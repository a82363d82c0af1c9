"""Compiling a kernel on first use, and a cache that cannot hand back the wrong one."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# The modules whose source can end up inside a kernel.
_KERNEL_CODE = ("smacofpy.engine.", __name__)
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    # Sums may be reordered, but NaN and infinity keep their meaning for the safeguards.
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "no_cfunc_wrapper": True,
}
# Turning off Numba's reference counts makes slices free, but such code cannot allocate arrays.
NO_ALLOCATION: dict[str, Any] = OPTIONS | {"_nrt": False}


class Kernel:
    """Compiles on first use, and caches where it can."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any] = OPTIONS) -> None:
        self._run = numba.njit(nogil=True, **options)(function)
        with suppress(RuntimeError):  # No folder can be written.
            self._run._cache = _CheckedCache(function)  # noqa: SLF001

    def __call__(self, *arguments: Any) -> Any:
        return self._run(*arguments)


def in_place_kernel(function: Callable[..., Any]) -> Kernel:
    """A kernel that works in the arrays that it is given, and so compiles and runs faster."""
    return Kernel(function, NO_ALLOCATION)


def kernel_helper(function: Function) -> Function:
    """Lets kernels call a function that makes no array. Python still runs it as it is.

    LLVM is told to inline it. Otherwise a new kernel and a cached one would call different copies
    of it, and those round differently.
    """
    return register_jitable(forceinline=True, **NO_ALLOCATION)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile this into each caller, since every further level of calls lengthens the compile."""
    return numba.njit(inline="always", **NO_ALLOCATION)(function)


def with_globals(function: Callable[..., Any], **names: Any) -> Callable[..., Any]:
    """A copy of the function that finds these values under their global names."""
    return FunctionType(function.__code__, function.__globals__ | names)


class _CheckedCache(FunctionCache):
    """Numba's cache has no lock, and its key leaves out flags, constants and other files."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._module = function.__module__
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return *super()._index_key(sig, codegen), _fingerprint(self._module)


class _CheckedFiles(IndexDataCacheFile):
    """Code is stored with its key, signature included. Whatever is amiss is compiled again.

    Two processes that compile at once can leave one's index pointing at the other's code.
    """

    def save(self, key: Any, data: Any) -> None:
        with suppress(OSError):  # A full disk.
            super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # A damaged pickle can raise anything.
            own, data = super().load(key)
            if own == key:
                return data
        return None

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:
            return {}


@cache
def _fingerprint(name: str) -> str:
    """A hash of the flags, and of the source and constants of a module and those that it uses."""
    digest = hashlib.sha256(repr(sorted(OPTIONS["fastmath"])).encode())
    modules = [sys.modules[name]]
    for module in modules:
        with suppress(OSError):  # A frozen program has no source, and Numba stamps it whole.
            digest.update(inspect.getsource(module).encode())
        for key, value in sorted(vars(module).items()):
            home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "")
            if isinstance(value, int | float):
                digest.update(f"{key}={value!r}".encode())
            elif str(home).startswith(_KERNEL_CODE) and sys.modules[home] not in modules:
                modules.append(sys.modules[home])
    return digest.hexdigest()

"""Compiling a kernel on first use, and a cache that cannot hand back the wrong one."""

import gc
import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from types import FunctionType
from typing import Any, TypeVar

import numba
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.serialize import dumps
from numba.extending import register_jitable

from . import cache as files
from . import compiling

Function = TypeVar("Function", bound=Callable[..., Any])

# The modules whose source can end up inside a kernel.
_KERNEL_CODE = ("smacofpy.engine.", __name__)
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    # Sums may be reordered, but NaN and infinity keep their meaning for the safeguards.
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "no_cfunc_wrapper": True,
    # Without reference counts, slices are free, and cached code loads without Numba's runtime.
    "_nrt": False,
}


class Kernel:
    """A function that is compiled on first use, and cached. It cannot make arrays."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._run = numba.njit(nogil=True, **OPTIONS)(function)
        self._run._cache = _CheckedCache(function)  # noqa: SLF001
        self._run.compile = _without_garbage_collection()(self._run.compile)

    def __call__(self, *arguments: Any) -> Any:
        result = self._run(*arguments)
        compiling.note_kernel_ran()
        return result


def subroutine(function: Function) -> Function:
    """Lets kernels call a function. It is compiled once, however many calls there are."""
    return register_jitable(pipeline_class=_HelperCompiler, **OPTIONS)(function)


def kernel_helper(function: Function) -> Function:
    """A `subroutine` for inner loops: it is copied into each call, which lengthens the compile."""
    return register_jitable(pipeline_class=_HelperCompiler, forceinline=True, **OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A `kernel_helper` whose source is pasted in, so it sees which arguments are constants."""
    return numba.njit(inline="always", **OPTIONS)(function)


def with_globals(function: Callable[..., Any], **names: Any) -> Callable[..., Any]:
    """A copy of the function that finds these values under their global names."""
    return FunctionType(function.__code__, function.__globals__ | names)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The compiler makes so many objects that collecting them takes a tenth of its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class _HelperLibrary(JITCodeLibrary):
    """Left as it is, to be optimised once, inside the kernel.

    Numba would optimise a helper and make machine code of it at every level of calls.
    """

    def add_ir_module(self, ir_module: Any) -> None:
        for function in ir_module.functions:
            called = not function.linkage and "alwaysinline" not in function.attributes
            if called and not function.is_declaration:
                function.attributes.add("noinline")
        super().add_ir_module(ir_module)

    def _optimize_final_module(self) -> None:
        # Callers link to this copy. The original gets a linkage for which LLVM makes no code.
        self._shared_module = self._final_module.clone()
        for function in self._final_module.functions:
            if function.is_declaration:
                continue
            if function.linkage.name == "external":
                self._shared_module.get_function(function.name).linkage = "linkonce_odr"
            function.linkage = "available_externally"


class _HelperCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *rest: Any) -> None:
        super().__init__(typing, target, _HelperLibrary(target.codegen(), "helper"), *rest)
        # This pass only helps variables that change their type, and is slow on long functions.
        self.state.flags.enable_ssa = False


class _CheckedCache(NullCache):
    """One checked file for each signature. Whatever is amiss is compiled again.

    Numba's own cache has no lock, leaves flags, constants and other files out of its key, and
    cannot be read from a folder that is read-only.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        for content in files.read(*self._entry(sig, target_context.codegen())):
            return CompileResult._rebuild(target_context, *pickle.loads(content))  # noqa: SLF001
        compiling.announce_compile()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        files.write(*self._entry(sig, cres.codegen), dumps(cres._reduce()))  # noqa: SLF001

    def _entry(self, sig: Any, codegen: Any) -> tuple[str, str]:
        """The file's name, and the key that must match for its content to be up to date."""
        module, name = self._function.__module__, self._function.__name__
        variant = files.digest(module, str(sig), codegen.magic_tuple())
        return f"{name}-{variant}.nbc", f"{numba.__version__} {_fingerprint(module)}"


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

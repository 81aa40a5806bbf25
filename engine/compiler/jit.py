"""The decorators that compile kernels and the routines that they call.

Kernels are serial and release the GIL, so Python threads run them side by side. Numba's own `parallel`
aborts the process when two visitors' threads enter it at once. Kernels are compiled without Numba's memory
runtime, which would count references to every array of a named tuple on every call. So a kernel cannot
allocate: its caller passes the scratch space in.
"""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# `linking.py` and `cache.py` rest on Numba's internals, so they are not even imported on another release.
# Kernels then compile more slowly, and in every process. pyproject.toml allows only these releases.
TESTED_RELEASES = ((0, 68),)
_USES_INTERNALS = numba.version_info.short in TESTED_RELEASES and not numba.config.DISABLE_JIT
if _USES_INTERNALS:
    from engine.compiler import cache, linking

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep it on disk."""
    if not _USES_INTERNALS:
        return cast(_Function, numba.njit(nogil=True, **_OPTIONS)(function))
    dispatcher = numba.njit(nogil=True, pipeline_class=linking.KernelPipeline, **_OPTIONS)(function)
    return cast(_Function, cache.kept_on_disk(dispatcher))


def routine(function: _Function) -> _Function:
    """Compile a function that only kernels call. To save compile time it gets no entry from Python."""
    return _routine(function, forceinline=False)


def inline(function: _Function) -> _Function:
    """A routine compiled into its callers: for small or hot ones, where passing the arguments costs most."""
    return _routine(function, forceinline=True)


def _routine(function: _Function, *, forceinline: bool) -> _Function:
    # Left unset, `forceinline` would be inherited from whichever caller is compiled first.
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": forceinline}
    if not _USES_INTERNALS:
        return cast(_Function, numba.njit(**options)(function))
    dispatcher = numba.njit(pipeline_class=linking.RoutinePipeline, **options)(function)
    return cast(_Function, linking.for_any_value(dispatcher))


def spliced(function: _Function) -> _Function:
    """A routine pasted into its callers before typing.

    This is the only way to return a tuple that holds a record.
    """
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def in_python(function: _Function) -> _Function:
    """A routine as plain Python, so that both sides share one formula. It must call no other routine."""
    return cast(_Function, getattr(function, "py_func", function))


def is_compiled(function: object) -> bool:
    """Whether a kernel is in memory or on disk, so that its first call will be quick."""
    if getattr(function, "overloads", True):
        return True
    return _USES_INTERNALS and cache.is_on_disk(function)


def cores() -> int:
    """How many threads can run kernels at once."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

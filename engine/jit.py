"""The one way that kernels are compiled, and the record arrays that they work on.

Kernels are serial and release the GIL, so Python threads run them side by side; Numba's own `parallel`
aborts the process when two visitors' threads enter it at once. They are compiled without Numba's memory
runtime, which would count references to every array of a named tuple on every call. So a kernel cannot
allocate: its caller passes the scratch space in.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from engine.linking import KERNEL_PIPELINE, ROUTINE_PIPELINE, for_any_value

# Kernels read a record's fields as attributes, which NumPy's types cannot express.
Table: TypeAlias = Any
Record: TypeAlias = Any
Ints: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# A kernel calls only those of its own layer and earlier ones.
_LAYERS = ("roads", "costing", "search", "baselines", "exact")
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_ROUTINE_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": ROUTINE_PIPELINE}


def cache_root() -> Path:
    """Where kernels and street maps are kept between runs. It may not exist, or be writable."""
    chosen = os.environ.get("GREENHAUL_CACHE")
    return Path(chosen) if chosen else user_cache_path("greenhaul", appauthor=False)


@cache
def cache_folder(layer: str = "search") -> Path | None:
    """A writable folder for this very version of a layer's kernels, or None to compile in every process.

    Numba checks only a kernel's own file for changes, and would keep an old copy of a callee from another.
    """
    root = Path(__file__).parent
    digest = hashlib.sha256(
        f"{root} {numba.__version__} {sys.version}".encode()
        + (root / "jit.py").read_bytes()
        + (root / "linking.py").read_bytes()
    )
    for name in _LAYERS[: _LAYERS.index(layer) + 1]:
        for source in sorted((root / name).glob("*.py")):
            if re.search(rb"@(kernel|routine|inline|spliced)|= record\(", text := source.read_bytes()):
                digest.update(text)
    folder = cache_root() / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep it on disk."""
    folder = cache_folder(function.__module__.split(".")[1])
    # Numba reads its cache setting when it decorates, so other code in this process keeps its own.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(
            _Function,
            numba.njit(cache=folder is not None, nogil=True, pipeline_class=KERNEL_PIPELINE, **_OPTIONS)(
                function
            ),
        )
    finally:
        numba.config.CACHE_DIR = theirs


def routine(function: _Function) -> _Function:
    """Compile a function that only kernels call. To save compile time it gets no entry from Python."""
    # Left unset, `forceinline` is inherited from whichever caller is compiled first.
    return cast(_Function, for_any_value(numba.njit(forceinline=False, **_ROUTINE_OPTIONS)(function)))


def inline(function: _Function) -> _Function:
    """A routine compiled into its callers: for small or hot ones, where passing the arguments costs most."""
    return cast(_Function, for_any_value(numba.njit(forceinline=True, **_ROUTINE_OPTIONS)(function)))


def spliced(function: _Function) -> _Function:
    """A routine pasted into its callers before typing.

    This is the only way to return a tuple that holds a record.
    """
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def cores() -> int:
    """How many threads can run kernels at once."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def record(**fields: Any) -> np.dtype[np.void]:
    """A record type, such as `record(length_m="f8", limit_ms=("f8", 3))`."""
    return np.dtype(list(fields.items()), align=True)


def table(dtype: np.dtype[np.void], *shape: int) -> Table:
    """Zeroed records. Kernels write `rows[i].field`; Python writes `rows["field"][i]`."""
    return as_table(np.zeros(shape, dtype=dtype))


def as_table(rows: NDArray[np.void]) -> Table:
    """Records that kernels can read as attributes, also when NUMBA_DISABLE_JIT runs them as Python."""
    return rows.view(np.recarray) if numba.config.DISABLE_JIT else rows

"""Copying a whole record in a kernel.

Numba turns `table[at] = record` into a load and a store for every byte. For a record of 500 bytes, that takes
half a second to compile at each place where it is written.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import cgutils
from numba.extending import intrinsic

from engine.compiler.records import Record


def _copy_bytes(typing_context: Any, source: Any, target: Any) -> Any:
    if not isinstance(source, numba.types.Record) or source != target:
        return None

    def generate(context: Any, builder: Any, signature: Any, pointers: Any) -> None:
        source_pointer, target_pointer = pointers
        size = context.get_constant(numba.types.intp, source.size)
        cgutils.raw_memmove(builder, target_pointer, source_pointer, size, 1)

    return numba.types.void(source, target), generate


def _copy_fields(source: Any, target: Any) -> None:
    for field in source.dtype.names:
        target[field] = source[field]


# `copy_record(source, target)` takes two records of one class. Only kernels and routines can call it.
copy_record: Callable[[Record, Record], None] = (
    _copy_fields if numba.config.DISABLE_JIT else intrinsic(_copy_bytes)
)

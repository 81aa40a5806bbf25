"""A digest of everything that a kernel's machine code depends on.

Numba compiles the functions that a kernel calls, and the constants that they read, into the kernel. So the
digest follows each global name from the kernel on, through any module in any folder. It reads bytecode, so
an edit to a comment or to plain Python beside a kernel compiles nothing again.
"""

import hashlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_DIGITS = 16
_COMPILER_SOURCES = ("jit.py", "linking.py", "copying.py", "cache.py")


def of_code(dispatcher: Any) -> str:
    """Of a kernel with all that it calls and reads, and of the compiler itself."""
    versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
    switches = sorted(item for item in os.environ.items() if _changes_code(item[0]))
    compiler = [Path(__file__).with_name(name).read_bytes() for name in _COMPILER_SOURCES]
    return _digest([versions, switches, compiler, *_describe(dispatcher, (), set())])


def of_call(argument_types: Any, processor: object) -> str:
    """Of the layout of a kernel's arguments, and the processor that it is compiled for."""
    return _digest([processor, *_describe_types(argument_types)])


def _changes_code(variable: str) -> bool:
    """Kernels are serial, so Numba's number of threads does not. joblib sets it in a study's workers."""
    return variable.startswith("NUMBA_") and variable != "NUMBA_NUM_THREADS"


def _digest(parts: list[object]) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:_DIGITS]


def _describe(value: Any, names_used: tuple[str, ...], seen: set[FunctionType]) -> Iterator[object]:
    """`names_used` are those of the code that refers to the value, and so hold the attributes it reads."""
    if hasattr(value, "py_func"):
        yield sorted(value.targetoptions.items())
        yield from _describe_function(value.py_func, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        for name in names_used:
            attribute = vars(value).get(name)
            if not isinstance(attribute, ModuleType | None):
                yield from _describe(attribute, (), seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.tolist()
    elif callable(value):
        yield getattr(value, "__module__", ""), value.__name__
        yield getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
    else:
        yield repr(value)


def _describe_function(function: FunctionType, seen: set[FunctionType]) -> Iterator[object]:
    yield function.__module__, function.__qualname__, function.__defaults__
    if function in seen:
        return
    seen.add(function)
    for code in _with_nested(function.__code__):
        constants = [each for each in code.co_consts if not isinstance(each, CodeType)]
        yield [each for each in constants if function.__doc__ is None or each is not function.__doc__]
        yield code.co_code, code.co_names, code.co_varnames[: code.co_argcount]
        for name in code.co_names:
            if name in function.__globals__:
                yield from _describe(function.__globals__[name], code.co_names, seen)


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


def _describe_types(argument_types: Any) -> Iterator[object]:
    """A type's name has a record's fields, but not a named tuple's."""
    for each in argument_types:
        if hasattr(each, "instance_class") and hasattr(each, "fields"):
            yield each.instance_class.__module__, each.instance_class.__name__, each.fields
            yield from _describe_types(each.types)
        else:
            yield str(each)

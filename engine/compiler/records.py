"""Records and tables: the structs that kernels work on, declared so that mypy checks their fields.

    class Stretch(Record):
        length_m: float
        road_class: Int32
        limits_ms: Annotated[Floats, 3]

    stretches = table(Stretch, 100)

A table is a NumPy structured array. `stretches[0].length_m` is one field, in a kernel or in Python.
`stretches["length_m"]` is a whole column, for Python alone. A record class is never instantiated.
"""

import inspect
from collections.abc import Callable, Iterator
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Generic,
    Self,
    TypeAlias,
    TypeVar,
    cast,
    get_args,
    get_origin,
    overload,
)

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
Float32s: TypeAlias = NDArray[np.float32]

# A plain `float` or `int` field has 64 bits.
Float32: TypeAlias = Annotated[float, np.float32]
Int32: TypeAlias = Annotated[int, np.int32]
# Indexing with an unsigned number is quicker, since it needs no test for being negative.
Index: TypeAlias = Annotated[int, np.uint32]

# Casts for kernels, typed as the plain numbers that they give.
as_index = cast(Callable[[Any], int], np.uint32)
as_int64 = cast(Callable[[Any], int], np.int64)
as_float64 = cast(Callable[[Any], float], np.float64)

_SCALARS = {float: np.float64, int: np.int64, bool: np.bool_, np.uint64: np.uint64}


class Record:
    """Fields are laid out as they are declared, after those of the base classes."""

    def __init_subclass__(cls) -> None:
        fields = [(name, _format(annotation)) for name, annotation in _annotations(cls).items()]
        cls._dtype = np.dtype((np.record, np.dtype(fields, align=True)))

    if TYPE_CHECKING:
        _dtype: ClassVar[np.dtype[np.void]]

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: Any) -> None: ...


_Row = TypeVar("_Row", bound=Record, covariant=True)


class _Records(Generic[_Row]):
    """What arrays of records have in common, as mypy sees them."""

    if TYPE_CHECKING:
        shape: tuple[int, ...]

        def __setitem__(self, key: Any, value: Any) -> None: ...
        def __len__(self) -> int: ...
        def copy(self) -> Self: ...


class Table(_Records[_Row]):
    """Records by one index."""

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, at: int | np.integer) -> _Row: ...
        @overload
        def __getitem__(self, rows: slice | NDArray[Any] | list[int]) -> Self: ...
        @overload
        def __getitem__(self, columns: str | list[str]) -> NDArray[Any]: ...
        def __getitem__(self, key: Any) -> Any: ...
        def __iter__(self) -> Iterator[_Row]: ...


class Matrix(_Records[_Row]):
    """Records by two indexes, such as origin and destination."""

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, at: tuple[int, int]) -> _Row: ...
        @overload
        def __getitem__(self, row: int | tuple[int, slice] | tuple[NDArray[Any], ...]) -> Table[_Row]: ...
        @overload
        def __getitem__(self, column: str) -> NDArray[Any]: ...
        def __getitem__(self, key: Any) -> Any: ...


class Matrices(_Records[_Row]):
    """Records by three indexes, such as vehicle type, origin and destination."""

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, at: tuple[int, int, int]) -> _Row: ...
        @overload
        def __getitem__(self, nth: int) -> Matrix[_Row]: ...
        @overload
        def __getitem__(self, column: str) -> NDArray[Any]: ...
        def __getitem__(self, key: Any) -> Any: ...


@overload
def table(row: type[_Row], length: int, /) -> Table[_Row]: ...
@overload
def table(row: type[_Row], rows: int, columns: int, /) -> Matrix[_Row]: ...
@overload
def table(row: type[_Row], matrices: int, rows: int, columns: int, /) -> Matrices[_Row]: ...
def table(row: type[_Row], /, *shape: int) -> Any:
    """Records with every field zero."""
    return np.zeros(shape, dtype=dtype_of(row))


def as_table(row: type[_Row], rows: NDArray[np.void]) -> Table[_Row]:
    """A structured array that NumPy made, such as by joining tables. It must have the record's layout."""
    if rows.dtype.fields != dtype_of(row).fields:
        raise TypeError(f"These rows are not laid out as a {row.__name__}.")
    return cast(Table[_Row], rows.view(dtype_of(row)))


def as_array(rows: _Records[Record]) -> NDArray[np.void]:
    """The same table, for NumPy's functions."""
    return cast(NDArray[np.void], rows)


def dtype_of(row: type[Record]) -> np.dtype[np.void]:
    return row._dtype


def _annotations(row: type) -> dict[str, Any]:
    inherited = {name: kind for base in row.__bases__ for name, kind in _annotations(base).items()}
    return inherited | inspect.get_annotations(row)


def _format(annotation: Any) -> Any:
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return dtype_of(annotation)
    if get_origin(annotation) is not Annotated:
        return _SCALARS[annotation]
    kind, detail = get_args(annotation)
    if kind in _SCALARS:
        return detail
    element = {Floats: np.float64, Float32s: np.float32, Ints: np.int32}[kind]
    return element, detail

"""Shapes of plain data. Each writes a value as JSON's types, and checks it on the way back.

`at` is the path to a value, such as `day.stops[3].lat`, with which every complaint begins.
"""

import datetime as dt
import json
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import MISSING, dataclass, fields
from numbers import Integral
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Protocol, Union, get_args, get_origin

from engine.files.spreadsheet.quoting import nearest, quoted
from engine.problem.checks import InputError
from engine.problem.declarations import Number


class Shape(Protocol):
    def write(self, value: Any) -> Any: ...

    def read(self, data: Any, at: str) -> Any: ...


def wrong(at: str, expected: str, data: object) -> InputError:
    """The error for a value of the wrong kind."""
    if isinstance(data, list | dict):
        found = "a list" if isinstance(data, list) else "an object"
    else:
        found = json.dumps(data, ensure_ascii=False)[:40]
    return InputError(f"{at}: This must be {expected}, not {found}.")


@dataclass(frozen=True)
class Single:
    """A value that JSON holds as it is."""

    expected: str
    fits: Callable[[Any], bool]
    plain: Callable[[Any], Any]

    def write(self, value: Any) -> Any:
        return self.plain(value)

    def read(self, data: Any, at: str) -> Any:
        if not self.fits(data):
            raise wrong(at, self.expected, data)
        return self.plain(data)


def _is_number(data: Any) -> bool:
    return math.isfinite(data) if type(data) is float else type(data) is int and abs(data) < 2**63


AS_IS = Single("anything", lambda _: True, lambda value: value)
TEXT = Single("text in quotation marks", lambda data: isinstance(data, str), str)
FLAG = Single("true or false", lambda data: isinstance(data, bool), bool)
NUMBER = Single("a number", _is_number, lambda value: (int if isinstance(value, Integral) else float)(value))
WHOLE = Single(
    "a whole number from 0",
    lambda data: type(data) in (int, float) and 0 <= data <= 2**63 and data % 1 == 0,
    int,
)
SIGNED_WHOLE = Single("a whole number", lambda data: _is_number(data) and data % 1 == 0, int)


def one_of(choices: Collection[str]) -> Single:
    """One of some fixed words."""
    return Single(f"one of {', '.join(choices)}", lambda data: isinstance(data, str) and data in choices, str)


class Date:
    """A date in ISO 8601's form."""

    def write(self, value: dt.date) -> str:
        return value.isoformat()

    def read(self, data: Any, at: str) -> dt.date:
        try:
            return dt.date.fromisoformat(data)
        except (TypeError, ValueError):
            raise wrong(at, 'a date such as "2026-03-31"', data) from None


@dataclass(frozen=True)
class Maybe:
    """A value or null."""

    shape: Shape

    def write(self, value: Any) -> Any:
        return None if value is None else self.shape.write(value)

    def read(self, data: Any, at: str) -> Any:
        return None if data is None else self.shape.read(data, at)


@dataclass(frozen=True)
class ListOf:
    """A list of any length, which is read as a tuple."""

    shape: Shape

    def write(self, value: Any) -> list[Any]:
        return [self.shape.write(item) for item in value]

    def read(self, data: Any, at: str) -> tuple[Any, ...]:
        if not isinstance(data, list):
            raise wrong(at, "a list", data)
        return tuple(self.shape.read(item, f"{at}[{nth}]") for nth, item in enumerate(data))


@dataclass(frozen=True)
class Pair:
    """A list of two."""

    first: Shape
    second: Shape

    def write(self, value: Any) -> list[Any]:
        return [self.first.write(value[0]), self.second.write(value[1])]

    def read(self, data: Any, at: str) -> tuple[Any, Any]:
        if not isinstance(data, list) or len(data) != 2:
            raise InputError(f"{at}: This must be a list of two values.")
        return self.first.read(data[0], f"{at}[0]"), self.second.read(data[1], f"{at}[1]")


@dataclass(frozen=True)
class ByName:
    """An object whose keys are free."""

    shape: Shape

    def write(self, value: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.shape.write(item) for name, item in value.items()}

    def read(self, data: Any, at: str) -> dict[str, Any]:
        if not isinstance(data, dict):
            raise wrong(at, "an object", data)
        return {name: self.shape.read(item, f"{at}[{quoted(name)}]") for name, item in data.items()}


def read_keys(
    data: Any, at: str, keys: Mapping[str, Shape], required: Collection[str] = ()
) -> dict[str, Any]:
    """An object's values. An unknown key is refused, since to skip it would change a plan in silence."""
    if not isinstance(data, dict):
        raise wrong(at, "an object", data)
    for key in data:
        if key not in keys:
            meant = nearest(key, keys.keys() - data.keys())
            remedy = f"Did you mean {meant}?" if meant else "Remove it, or upgrade Greenhaul."
            raise InputError(f"{at or 'at the top'}: Unknown key {quoted(key)}. {remedy}")
    for key in required:
        if key not in data:
            raise InputError(f"{below(at, key)}: This key is missing.")
    return {key: keys[key].read(value, below(at, key)) for key, value in data.items()}


def below(at: str, key: str) -> str:
    """The path to a key of the object at `at`."""
    return f"{at}.{key}" if at else key


_PLAIN: dict[object, Shape] = {str: TEXT, bool: FLAG, float: NUMBER, int: WHOLE, dt.date: Date()}


def shape_of(hint: Any) -> Shape:
    """The shape for a type that is built of text, numbers, flags, dates, literals, tuples and None."""
    origin = get_origin(hint)
    arguments = get_args(hint)
    if hint in _PLAIN:
        return _PLAIN[hint]
    if origin is Annotated:
        held, declaration = arguments
        kind = getattr(declaration, "kind", declaration)
        if held is int and isinstance(kind, Number) and kind.low < 0:
            return SIGNED_WHOLE
        return shape_of(held)
    if origin is Literal:
        return one_of(arguments)
    if origin in (Union, UnionType) and arguments[1:] == (NoneType,):
        return Maybe(shape_of(arguments[0]))
    if origin is tuple and arguments[1:] == (...,):
        return ListOf(shape_of(arguments[0]))
    if origin is tuple and len(arguments) == 2:
        return Pair(*map(shape_of, arguments))
    raise TypeError(f"No shape follows from the type {hint}. Give this field one in its Record.")


class Record:
    """A data class as an object, with a key for each field. So a field's name is part of the file format.

    A field's shape follows from its type, unless `shapes` has it. The keys in `first` are written first.
    An absent key takes its field's default. With `sparse`, defaults are not written either, which suits
    only those that can never change, such as no load and no window.
    """

    def __init__(
        self,
        holder: type[Any],
        shapes: Mapping[str, Shape] | None = None,
        *,
        sparse: bool = False,
        first: Collection[str] = (),
    ) -> None:
        own = fields(holder)
        given = shapes or {}
        by_field = {f.name: given.get(f.name) or shape_of(f.type) for f in own}
        self.holder = holder
        self.keys = {key: by_field[key] for key in (*first, *by_field)}
        self._required = [f.name for f in own if f.default is MISSING and f.default_factory is MISSING]
        self._unwritten = {f.name: f.default for f in own if sparse}

    def write(self, value: Any) -> dict[str, Any]:
        return {
            key: shape.write(getattr(value, key))
            for key, shape in self.keys.items()
            if key not in self._unwritten or getattr(value, key) != self._unwritten[key]
        }

    def read(self, data: Any, at: str) -> Any:
        values = read_keys(data, at, self.keys, self._required)
        with self.checking(at):
            return self.holder(**values)

    @contextmanager
    def checking(self, at: str) -> Iterator[None]:
        """Put the path to its key before a complaint of the data class's own."""
        try:
            yield
        except InputError as error:
            where = below(at, error.field) if error.field and error.field in self.keys else at
            raise InputError(f"{where}: {error}") from None


@dataclass(frozen=True)
class Tagged:
    """One of several records, named by the key `tag`."""

    tag: str
    records: Mapping[str, Record]

    def write(self, value: Any) -> dict[str, Any]:
        name = next(name for name, record in self.records.items() if isinstance(value, record.holder))
        return {self.tag: name, **self.records[name].write(value)}

    def read(self, data: Any, at: str) -> Any:
        if not isinstance(data, dict):
            raise wrong(at, "an object", data)
        rest = dict(data)
        name = one_of(self.records).read(rest.pop(self.tag, None), below(at, self.tag))
        return self.records[name].read(rest, at)

"""Remembering the last result of each of a few computations."""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class Memo:
    """One result under each name, for as long as its inputs stay equal."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[object, Any]] = {}

    def get(self, name: str, inputs: object, compute: Callable[[], T]) -> T:
        if not self.holds(name, inputs):
            self._kept[name] = (inputs, compute())
        value: T = self._kept[name][1]
        return value

    def holds(self, name: str, inputs: object) -> bool:
        """Whether `get` would compute nothing."""
        return name in self._kept and self._kept[name][0] == inputs

    def last(self, name: str) -> Any:
        """The latest result, whatever its inputs were, or None."""
        return self._kept.get(name, (None, None))[1]

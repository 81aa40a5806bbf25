"""Making users' text fit where it is written."""

import re
from collections.abc import Callable, Iterable
from itertools import count

from engine.files.spreadsheet.quoting import key

# What XML 1.0 has no way to write. Half a surrogate pair cannot be written in UTF-8 either.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_UNENCODABLE = re.compile("[\x00\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with a space for each control character."""
    return _UNWRITABLE.sub(" ", text)


def encodable(text: str) -> str:
    """The text as near as a spreadsheet can hold it, so that an id reads back as it was."""
    return _UNENCODABLE.sub("\ufffd", text)


def _letters(name: str) -> str:
    return key(name) or name


class Names:
    """Hands out names that differ from each other and from the reserved ones, as `fold` sees them.

    `longest` is in UTF-16 units, as Excel counts. A longer name loses its middle, since vehicles' names
    differ at the end.
    """

    def __init__(
        self, reserved: Iterable[str] = (), *, fold: Callable[[str], str] = _letters, longest: int = 32_000
    ) -> None:
        self._fold = fold
        self._longest = longest
        self._reserved = frozenset(map(fold, reserved))
        self._taken = set(self._reserved)

    def is_reserved(self, name: str) -> bool:
        return self._fold(name) in self._reserved

    def unique(self, wanted: str) -> str:
        """`Van 1`, and then `Van 1 (2)`."""
        tries = (self._shortened(wanted if nth == 1 else f"{wanted} ({nth})") for nth in count(1))
        name = next(name for name in tries if self._fold(name) not in self._taken)
        self._taken.add(self._fold(name))
        return name

    def _shortened(self, name: str) -> str:
        head = name[:-8][: self._longest]
        tail = name[-8:]
        while len(name.encode("utf-16-le", "replace")) > 2 * self._longest:
            head = head[:-1]
            name = f"{head}…{tail}"
        return name

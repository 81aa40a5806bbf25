"""A saved street map: each field of each of its tables as packed numbers."""

import base64
import binascii
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.problem.checks import InputError
from engine.store.parts.shapes import TEXT, WHOLE, Shape, below, read_keys

_MOST_ROWS = 20_000_000


@dataclass(frozen=True)
class Packed:
    """`rows`, and for each field its little-endian values in row order, through zlib and base64."""

    dtype: np.dtype[np.void]

    def write(self, value: NDArray[np.void]) -> dict[str, Any]:
        columns = {name: zlib.compress(value[name].tobytes(), 4) for name in self.dtype.names or ()}
        return {"rows": len(value)} | {
            name: base64.b64encode(packed).decode() for name, packed in columns.items()
        }

    def read(self, data: Any, at: str) -> NDArray[np.void]:
        names = self.dtype.names or ()
        keys: dict[str, Shape] = {"rows": WHOLE, **dict.fromkeys(names, TEXT)}
        given = read_keys(data, at, keys, keys)
        rows = np.zeros(min(given["rows"], _MOST_ROWS), self.dtype)
        for name in names:
            column = rows[name]
            try:
                content = zlib.decompressobj().decompress(base64.b64decode(given[name]), column.nbytes + 1)
                column[...] = np.frombuffer(content, column.dtype).reshape(column.shape)
            except (binascii.Error, zlib.error, ValueError):
                raise InputError(f"{below(at, name)}: This part of the street map is damaged.") from None
        return rows

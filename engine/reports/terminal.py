"""Laying text out in 80 columns, with users' text staying text."""

import sys
import textwrap
import unicodedata
from collections.abc import Iterable

from rich.cells import cell_len, set_cell_size

WIDTH = 80
FALLBACK = "greenhaul.plain"  # the commands' handler for characters that a stream's encoding lacks
_LEAST_NAME_WIDTH = 17
_NAME_WIDTH = 24
# Embeddings, overrides and isolates, which would reorder the figures that follow a name.
_REORDERING = {chr(code) for code in (*range(0x202A, 0x202F), *range(0x2066, 0x206A))}


def plain(text: str) -> str:
    """The text on one line, with each character that would steer a terminal spelt out, as `\\x1b`."""
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ("Cc", "Cs") or character in _REORDERING
        else character
        for character in " ".join(text.split())
    )


def writable(text: str) -> str:
    """The text as a command's standard output will show it, so that columns can be lined up beforehand."""
    if getattr(sys.stdout, "errors", None) != FALLBACK:
        return plain(text)
    return plain(text).encode(sys.stdout.encoding, FALLBACK).decode(sys.stdout.encoding)


def listing(title: str, items: Iterable[str]) -> list[str]:
    lines = [line for item in items for line in wrapped(item, indent="  ")]
    return [title, *lines] if lines else []


def wrapped(text: str, indent: str = "") -> list[str]:
    text = writable(text)
    for width in range(WIDTH, 0, -4):  # Some scripts take two columns for a character.
        lines = textwrap.wrap(
            text, width, initial_indent=indent, subsequent_indent=indent * 2, break_on_hyphens=False
        )
        if all(cell_len(line) <= WIDTH for line in lines):
            break
    return lines


def aligned(rows: list[list[str]]) -> list[str]:
    """Names on the left, shortened in the middle to keep a vehicle's number, and figures to the right."""
    rows = [[writable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in list(zip(*rows, strict=True))[1:]]
    room = min(_NAME_WIDTH, WIDTH - sum(widths) - 2 * len(widths))
    if (
        room < min(_LEAST_NAME_WIDTH, max(cell_len(row[0]) for row in rows)) and len(widths) > 1
    ):  # too wide: half of the columns go below the others
        half = 1 + len(widths) // 2
        return [*aligned([row[:half] for row in rows]), *aligned([[row[0], *row[half:]] for row in rows])]
    names = [row[0] for row in rows]
    names = [
        name
        if cell_len(name) <= room
        else f"{set_cell_size(name, room - 3 - cell_len(name[-2:]))}...{name[-2:]}"
        for name in names
    ]
    room = max(map(cell_len, names))
    return [
        "  ".join([set_cell_size(name, room), *map(str.rjust, row[1:], widths)])
        for name, row in zip(names, rows, strict=True)
    ]

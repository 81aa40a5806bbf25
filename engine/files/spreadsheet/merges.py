"""Cells that are merged down over several rows, and so belong to each."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

from engine.files.spreadsheet.choices import Edit
from engine.files.spreadsheet.grid import Row


def filled_down(
    body: list[Row], merged: Iterable[tuple[int, int, int]], edits: Sequence[Edit]
) -> tuple[list[Row], dict[int, list[int]]]:
    """The rows with such cells repeated, and by column the rows that got one. An edited cell is its own."""
    rows = {row.number: row for row in body}
    numbers = [row.number for row in body]
    edited = {(number, at) for number, at, _ in edits}
    filled: dict[int, list[int]] = {}
    for first, last, at in merged:
        if first not in rows or at >= len(rows[first].cells) or (cell := rows[first].cells[at]) == "":
            continue
        for number in numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]:
            if (number, at) not in edited:
                cells = rows[number].cells
                rows[number] = Row(number, [*cells[:at], cell, *cells[at + 1 :]])
                filled.setdefault(at, []).append(number)
    return list(rows.values()), filled

"""Splitting text into rows of cells, where one stray quotation mark must not swallow the rows below it."""

import csv
import re
from collections.abc import Iterator, Sequence

from engine.files.spreadsheet.source import File

# Each stray quotation mark may mean reading the rest of the file again, so their number is limited.
_MOST_STRAY_QUOTES = 100
_NUMBER = re.compile(r"\s*-?\d+([.,]\d+)?\s*")


def split_rows(
    file: File, lines: list[str], separator: str, strays: set[int]
) -> Iterator[tuple[int, list[str]]]:
    """Each row's number and cells. Rows with a quotation mark that never closes are added to `strays`."""
    number = first = 0
    while first < len(lines):
        offset = first
        reader = csv.reader(_from(lines, offset), delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                if (end := offset + reader.line_num) > first + 1:
                    _check_spanned(lines[first:end], separator, len(cells))
                number = number + 1
                first = end
                yield number, cells
        except csv.Error:
            number = number + 1
            first = first + 1
            strays.add(number)
            yield number, _without_stray(file, lines[first - 1], separator, number, len(strays))


def _from(lines: list[str], first: int) -> Iterator[str]:
    yield from (lines[at] for at in range(first, len(lines)))
    yield ""  # So that a cell which the last line leaves open spans lines too.


def _check_spanned(lines: Sequence[str], separator: str, width: int) -> None:
    """A cell may span lines, but not if it never closes, or if each of the lines is a whole row."""
    list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    rows = [line.split(separator) for line in lines if line.strip()]
    # An address of several lines may hold as many commas as a row, but has no numbers in the same column.
    aligned = any(all(map(_NUMBER.fullmatch, column)) for column in zip(*rows, strict=False))
    if width > 2 and len(rows) > 1 and aligned and all(len(row) >= width for row in rows):
        raise csv.Error


def _without_stray(file: File, line: str, separator: str, number: int, count: int) -> list[str]:
    if len(line) > csv.field_size_limit():
        raise file.error(
            f"Row {number} is over {csv.field_size_limit():,} characters long. Shorten or remove it."
        )
    if count > _MOST_STRAY_QUOTES:
        raise file.error(
            f'A cell of row {number} never ends, like many above. Remove their quotation marks (").'
        )
    *closed, rest = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [*closed, *rest.split(separator)]

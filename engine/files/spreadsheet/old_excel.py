"""Excel 97 workbooks. Calamine would read their errors as blanks and drop ids' zeros, so xlrd reads them."""

import datetime as dt
import io
import re
from typing import Any

import xlrd

from engine.files.spreadsheet.number_formats import NumberWithUnit, word_in_format

_OldCell = str | float | bool | dt.datetime | dt.timedelta


def sheets_of(data: bytes) -> dict[str, tuple[list[list[_OldCell]], list[tuple[int, int, int]]]]:
    """The rows of each visible sheet, and the first row, last row and column of its merged cells."""
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    return {
        sheet.name: (
            [[_value(book, cell) for cell in row] for row in sheet.get_rows()],
            [(top + 1, bottom, left) for top, bottom, left, _ in sheet.merged_cells],
        )
        for sheet in book.sheets()
        if sheet.visibility == 0
    }


def _value(book: Any, cell: Any) -> _OldCell:
    value: _OldCell = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if not isinstance(value, float):
        return value
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 100_000:
        span = dt.timedelta(seconds=round(value * 86_400))
        return span if value < 60 else xlrd.xldate_as_datetime(value, book.datemode)
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    if style and re.fullmatch("00+", style.format_str) and value.is_integer():
        return str(int(value)).zfill(len(style.format_str))
    if style and (word := word_in_format(style.format_str)):
        return NumberWithUnit(value, word)
    return value

"""Worksheets that look alike and print well, in which text is never taken for anything else."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from rich.cells import cell_len

from engine.problem.words import DAY_S
from engine.reports import colours
from engine.reports.exports.text import Names, encodable, printable

Style = dict[str, Any]

TEXT: Style = {"align": "left"}
WRAPPED: Style = {"align": "left", "text_wrap": True}
EXACT: Style = {"align": "right"}
WHOLE: Style = {"num_format": "#,##0", "align": "right"}
TENTHS: Style = {"num_format": "#,##0.0", "align": "right"}
HUNDREDTHS: Style = {"num_format": "#,##0.00", "align": "right"}
DEGREES: Style = {"num_format": "0.00000", "align": "right"}
PERCENT: Style = {"num_format": "0%", "align": "right"}
# The values of these two are in seconds.
CLOCK: Style = {"num_format": "hh:mm", "align": "right"}
HOURS: Style = {"num_format": "[h]:mm", "align": "right"}

BOLD: Style = {"bold": True}
ALERT: Style = {"bold": True, "font_color": colours.ALERT}
MUTED: Style = {"font_color": colours.MUTED}
TITLE: Style = {"bold": True, "font_size": 18, "font_color": colours.BRAND}
RULED: Style = {"bottom": 1, "bottom_color": colours.FAINT}
HEADING: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": colours.BRAND}
TOTAL: Style = {"bold": True, "top": 1}

_ACROSS: Style = BOLD | RULED | {"bg_color": "#FFF3D9", "indent": 1}
_A4 = 9
_LINE_POINTS = 15
_PADDING_POINTS = 3
_TALLEST_POINTS = 409
_LONGEST_NAME = 31
_WIDEST = 40
_LONGEST_CELL = 32_000
_LONGEST_TEXT_FORMAT = 255


class Styled(NamedTuple):
    """A cell that departs from its column's style. `link` is the name of a sheet to jump to."""

    value: object
    style: Style
    link: str = ""


@dataclass(frozen=True)
class Column:
    """A table's column. With no `width` it fits its cells."""

    heading: str
    style: Style
    width: float | None = None
    hidden: bool = False


class Book:
    """A workbook whose sheets may be asked for by any name."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[frozenset[Any], Any] = {}
        # Excel reserves the name History for a sheet of its own.
        self._names = Names(["History"], fold=str.casefold, longest=_LONGEST_NAME)

    def sheet(self, wanted: str, *, landscape: bool = True) -> "Sheet":
        """A new sheet, set to print one page wide."""
        allowed = " ".join(re.sub(r"[\[\]:*?/\\]", " ", printable(wanted)).replace("'", "’").split())
        page = self._workbook.add_worksheet(self._names.unique(allowed or "Vehicle"))
        page.set_paper(_A4)
        if landscape:
            page.set_landscape()
        page.fit_to_pages(1, 0)
        page.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.7)
        page.set_footer("&L&A&RPage &P")
        page.hide_gridlines(2)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return Sheet(self, page)

    def format(self, style: Style) -> Any:
        """The one format object for this style."""
        if (key := frozenset(style.items())) not in self._formats:
            self._formats[key] = self._workbook.add_format({"valign": "vcenter", **style})
        return self._formats[key]


class Sheet:
    """Writes from the top down. `row` is the next free one, and `page` is XlsxWriter's worksheet."""

    def __init__(self, book: Book, page: Any) -> None:
        self._book = book
        self.page = page
        self.row = 0
        self._widths: list[float] = []

    @property
    def name(self) -> str:
        return str(self.page.name)

    def set_widths(self, widths: Iterable[float]) -> None:
        """Set the columns' widths, in characters."""
        self._widths = list(widths)
        for at, width in enumerate(self._widths):
            self.page.set_column(at, at, width)

    def line(self, text: str, style: Style | None = None) -> None:
        """Text across all columns."""
        style = WRAPPED | (style or {})
        self.page.merge_range(self.row, 0, self.row, len(self._widths) - 1, "", self._book.format(style))
        self.cells([text], [style], least_points=_points(text, style, sum(self._widths)), fitted=False)

    def section(self, title: str, *units: str) -> None:
        """An empty row, and then a title with the units of the columns beside it."""
        self.row += 1
        self.cells([title, *units], [HEADING, *[HEADING | {"align": "right"}] * len(units)])

    def cells(
        self, values: Iterable[object], styles: Iterable[Style], least_points: float = 0, fitted: bool = True
    ) -> None:
        """One row. Not every program fits a row's height to its wrapped text, so that is done here."""
        points = least_points
        for at, (cell, style) in enumerate(zip(values, styles, strict=True)):
            value, own, link = cell if isinstance(cell, Styled) else Styled(cell, {})
            self._write(at, value, style | own, link)
            if fitted and style.get("text_wrap") and isinstance(value, str):
                points = max(points, _points(value, style | own, self._widths[at]))
        self.page.set_row(self.row, min(_TALLEST_POINTS, max(points, _LINE_POINTS + _PADDING_POINTS)))
        self.row += 1

    def fit(self, columns: Sequence[Column], rows: Sequence[Sequence[object]]) -> None:
        """Set the widths for a table that is to come."""
        self.set_widths(
            column.width or _fitting(column, [row[at] for row in rows]) for at, column in enumerate(columns)
        )
        for at, column in enumerate(columns):
            if column.hidden:
                self.page.set_column(at, at, self._widths[at], None, {"hidden": True})

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[object]],
        *,
        heading_lines: int,
        row_lines: float,
    ) -> None:
        """Rows under headings that stay in view and repeat on each printed page.

        A row that is one text goes across all columns.
        """
        self.page.freeze_panes(self.row + 1, 0)
        self.page.repeat_rows(0, self.row)
        heading = HEADING | {"text_wrap": True, "valign": "top", "left": 1, "left_color": "#FFFFFF"}
        styles = [heading | _aligned(column.style) for column in columns]
        self.cells(
            [column.heading for column in columns], styles, heading_lines * _LINE_POINTS + _PADDING_POINTS
        )
        styles = [column.style | RULED | _aligned(column.style) for column in columns]
        for row in rows:
            if isinstance(row, str):
                self.line(row, _ACROSS)
            else:
                self.cells(row, styles, row_lines * _LINE_POINTS)

    def listing(self, columns: Sequence[Column], rows: Sequence[Sequence[object]], *, frozen: int) -> None:
        """A sheet that is one table, with filters, and its first `frozen` columns always in view."""
        self.page.autofilter(0, 0, len(rows), len(columns) - 1)
        # A third line keeps the filters' buttons clear of the headings.
        self.table(columns, rows, heading_lines=3, row_lines=1)
        self.page.freeze_panes(1, frozen)

    def _write(self, at: int, value: object, style: Style, link: str = "") -> None:
        if isinstance(value, str) and value:
            self._write_text(at, encodable(value)[:_LONGEST_CELL], style, link)
        elif isinstance(value, int | float):
            self.page.write_number(self.row, at, *self._number(value, style))
        else:
            self.page.write_blank(self.row, at, None, self._book.format(style))

    def _write_text(self, at: int, text: str, style: Style, link: str) -> None:
        # The format @ keeps a cell text when it is edited too, but Excel may show a long one as ####.
        look = self._book.format(
            style | {"num_format": "@" if len(text) <= _LONGEST_TEXT_FORMAT else "General"}
        )
        if link:
            self.page.write_url(self.row, at, f"internal:'{link}'!A1", look)
        self.page.write_string(self.row, at, text, look)

    def _number(self, value: float, style: Style) -> tuple[float, Any]:
        if _is_time(style):
            value = 60 * round(value / 60) / DAY_S  # Spreadsheets cut the seconds off, where the page rounds.
            if value >= 1 and style["num_format"] == CLOCK["num_format"]:
                style = style | {"num_format": f'hh:mm" +{int(value)}d"'}
        return value, self._book.format(style)


def _is_time(style: Style) -> bool:
    return style.get("num_format") in (CLOCK["num_format"], HOURS["num_format"])


def _points(text: str, style: Style, width: float) -> float:
    """The height that wrapped text needs in a column this wide."""
    size: float = style.get("font_size", 11) / 11
    text = text[:3_000]
    # Some scripts take two columns for a character.
    room = max(1, int((width - style.get("indent", 0)) / size * len(text) / (cell_len(text) or 1)))
    lines = sum(len(textwrap.wrap(each, room)) if len(each) > room else 1 for each in text.split("\n"))
    return lines * size * _LINE_POINTS + _PADDING_POINTS


def _aligned(style: Style) -> Style:
    """Text is indented, to stand clear of the figures on its left."""
    return {"align": style["align"], "indent": int(style["align"] == "left")}


def _fitting(column: Column, cells: Iterable[object]) -> float:
    def length(cell: object) -> int:
        value = cell.value if isinstance(cell, Styled) else cell
        if not isinstance(value, int | float):
            return cell_len(str(value or "")[:_WIDEST]) + 1
        if _is_time(column.style):
            return 9 if value >= DAY_S - 30 else 5
        decimals = len(column.style.get("num_format", ".000").partition(".")[2])
        return len(f"{value:,.{decimals}f}")

    words = column.heading.split() or [""]
    heading = max(*map(cell_len, words), cell_len(column.heading) / 2.2)
    return min(_WIDEST, max([heading + 1, *map(length, cells)]) + 2)

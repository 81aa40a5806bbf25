"""What a history is of, by its columns."""

from typing import NamedTuple

from engine.files.history.columns import NAMES
from engine.files.history.orders import customer_columns, date_columns
from engine.files.history.sheet import Sheet
from engine.files.history.trips import has_distance
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.source import Source, load

# A table with more columns of numbers has one for each customer, even if a heading sounds like fuel.
_FEW_COLUMNS = 4
_SHOWN_ROWS = 4


class Outline(NamedTuple):
    """A history before it is learned from. `columns` has the heading that each of our names would get."""

    kind: str | None
    headings: tuple[str, ...]
    sheets: tuple[str, ...]
    columns: dict[str, str]
    first_rows: tuple[tuple[str, ...], ...]


def outline(history: Source, sheet: str | None = None) -> Outline:
    """A look at a history's headings. Raises InputError only if it holds no table."""
    table = Sheet(load(history), {}, sheet, [])
    kind = kind_of(table)
    columns = {name: table.headings[at] for name, at in table.at.items() if not kind or name in NAMES[kind]}
    tops = (map(cells.shown, table.column(at)[:_SHOWN_ROWS]) for at in range(len(table.headings)))
    return Outline(kind, tuple(table.headings), table.layout.sheets, columns, tuple(zip(*tops, strict=True)))


def kind_of(sheet: Sheet) -> str | None:
    """One of KINDS, or None where the columns suit none."""
    if "fuel" in sheet and (has_distance(sheet) or "speed" in sheet):
        return "fuel"
    orders = "customer" in sheet and ("quantity" in sheet or "pickup" in sheet)
    timed = "duration" in sheet or "end" in sheet or "speed" in sheet
    if "start" in sheet and has_distance(sheet) and timed:
        return "travel"
    if orders:
        return "demand" if "quantity" in sheet else "pickup"
    if has_distance(sheet) or "speed" in sheet:
        return "travel" if timed or "start" in sheet else None
    # From here on the kind is a guess. If a column is missing, that kind's reader says which.
    if "fuel" in sheet and len(customer_columns(sheet)) <= _FEW_COLUMNS and not date_columns(sheet):
        return "fuel"
    if "start" in sheet and timed and not date_columns(sheet):
        return "travel"
    dated = "date" in sheet and ("quantity" in sheet or "customer" in sheet)
    return "demand" if dated or date_columns(sheet) or customer_columns(sheet) else None

"""What a history is of, by its columns."""

from typing import NamedTuple

from engine.files.history.headings import NAMES
from engine.files.history.orders import customer_columns, date_columns
from engine.files.history.sheet import Sheet
from engine.files.source import Source, load

_FEW_COLUMNS = 4  # Among more columns of numbers, one that sounds like fuel is a customer.


class Outline(NamedTuple):
    """A history before it is learned from. `columns` has the heading that each of our names would get."""

    kind: str | None
    headings: tuple[str, ...]
    sheets: tuple[str, ...]
    columns: dict[str, str]


def outline(history: Source, sheet: str | None = None) -> Outline:
    """A look at a history's headings. Raises InputError only if it holds no table."""
    table = Sheet(load(history), {}, sheet, [])
    kind = kind_of(table)
    columns = {name: table.headings[at] for name, at in table.at.items() if not kind or name in NAMES[kind]}
    return Outline(kind, tuple(table.headings), table.layout.sheets, columns)


def kind_of(sheet: Sheet) -> str | None:
    """One of KINDS, or None where the columns suit none."""
    if "fuel" in sheet and ("distance" in sheet or "speed" in sheet):
        return "fuel"
    orders = "customer" in sheet and ("quantity" in sheet or "pickup" in sheet)
    timed = "duration" in sheet or "end" in sheet or "speed" in sheet
    if "start" in sheet and "distance" in sheet and timed:
        return "travel"
    if orders:
        return "demand" if "quantity" in sheet else "pickup"
    if "distance" in sheet or "speed" in sheet:
        return "travel" if timed or "start" in sheet else None
    # What follows may lack a column, and then that kind's reader names it.
    if "fuel" in sheet and len(customer_columns(sheet)) <= _FEW_COLUMNS and not date_columns(sheet):
        return "fuel"
    if date_columns(sheet) or customer_columns(sheet) or ("date" in sheet and "quantity" in sheet):
        return "demand"
    return "travel" if "start" in sheet and timed else None

"""Small example files to fill in. Together they make a day that reads without a note."""

import csv
import io
from collections.abc import Sequence

import xlsxwriter

from engine.files.settings_template import settings_template

_TABLES: dict[str, Sequence[Sequence[str | float]]] = {
    "stops": (
        ("id", "name", "type", "lat", "lon", "delivery_kg", "pickup_kg",
         "window_start", "window_end", "service_min", "delivery_volume", "pickup_volume", "priority",
         "skills", "delivery_sd_kg", "pickup_sd_kg", "pinned_to"),
        ("D", "Wakefield", "depot", 53.6833, -1.4977, "", "", "06:00", "18:00"),
        ("A1", "York", "customer", 53.9576, -1.0827, 900, "", "08:00", "12:00", 15, 4, "", "high"),
        ("A2", "Harrogate", "customer", 53.9908, -1.5373, 1_400, 200, "09:00", "11:00", 20, 6.5, 1),
        ("A3", "Doncaster", "customer", 53.5228, -1.1312, 650, "", "", "", "", 3),
    ),
    "fleet": (
        ("name", "preset", "count", "payload_kg", "fixed_cost", "volume", "skills", "depot",
         "shift_start", "shift_end", "max_stops", "max_distance_km", "takes_breaks"),
        ("Van", "van_3.5t", 3, "", "", 12, "", "", "07:00", "17:00", 25, 400),
        ("Box truck", "truck_7.5t", 2, 3_000, 80, 32, "tail lift; refrigerated"),
    ),
    "legs": (
        ("from", "to", "distance_km", "duration_min", "surface"),
        ("D", "A1", 52.4, 48, "worn_asphalt"),
        ("A1", "D", 53.1, 50, "worn_asphalt"),
    ),
}  # fmt: skip
_TEXT_COLUMNS = ("id", "from", "to", "depot", "pinned_to")

TEMPLATES = (*(f"{table}.{ending}" for table in _TABLES for ending in ("csv", "xlsx")), "settings.toml")


def template(name: str) -> bytes:
    """The content of one of TEMPLATES, such as `stops.xlsx`."""
    table, _, ending = name.partition(".")
    if ending == "toml":
        return settings_template().encode()
    return _workbook(table) if ending == "xlsx" else _csv(table)


def _csv(table: str) -> bytes:
    text = io.StringIO()
    width = len(_TABLES[table][0])
    csv.writer(text).writerows((*row, *[""] * (width - len(row))) for row in _TABLES[table])
    return text.getvalue().encode("utf-8-sig")  # With the mark, Excel saves accents back as UTF-8.


def _workbook(table: str) -> bytes:
    data = io.BytesIO()
    headings, *rows = _TABLES[table]
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet(table.capitalize())
        as_text = book.add_format({"num_format": "@"})  # So that an id typed as 007 stays 007.
        for at, heading in enumerate(headings):
            sheet.set_column(at, at, 15, as_text if heading in _TEXT_COLUMNS else None)
        sheet.write_row(0, 0, headings, book.add_format({"bold": True, "bottom": 1}))
        for number, row in enumerate(rows, 1):
            sheet.write_row(number, 0, row)
        sheet.freeze_panes(1, 0)
    return data.getvalue()

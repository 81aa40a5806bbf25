"""Files in memory, as the dashboard hands them over."""

import io

import pytest
import xlsxwriter

from engine import InputError, read_day

STOPS = """\
id,name,type,lat,lon,delivery_kg,pickup_kg,window_start,window_end,service_min
depot,Köln Süd,depot,50.9333,6.95,,,05:30,20:00,
007,Café Müller,customer,50.7343,7.0954,1250.5,,08:00,17:00,10
12,Düren,,50.8043,6.4929,300,120,,15:30,12.5
"""

PRPLIB = """\
2

6350\t3650

20\t90

0\t41000\t25000\t
40000\t0\t52000\t
26000\t51000\t0\t

0\t Upper Town     0\t\t0\t\t32400\t\t0

1\t Mill_End       721\t\t2171\t\t22139\t\t1442
2\t Ash by the Sea 814\t\t644\t\t21053\t\t1628
"""


def upload(content, name="stops.csv"):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return file


def read(stops=STOPS, *, depot=None, sheet=None, columns=None, date=None, **others):
    """The day in these contents: `read(fleet="name,preset...")`."""
    files = {
        kind: upload(content, f"{kind}.{'toml' if kind == 'settings' else 'csv'}")
        for kind, content in others.items()
    }
    return read_day(upload(stops), depot=depot, sheet=sheet, columns=columns, date=date, **files)


def refusal(*arguments, **options):
    """The message with which `read` refuses."""
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def reason(*arguments, **options):
    """Why `read` sets its one bad row aside."""
    (row,) = read(*arguments, **options).set_aside
    assert row.kind == "bad_row"
    return row.reason


def noted(day):
    return "\n".join(day.notes)


def with_column(heading, *cells, separator=","):
    """A depot and one stop for each cell of one more column."""
    rows = [["type", "lat", "lon", heading], ["depot", "50", "7", ""]]
    rows += [["", "51", "7", cell] for cell in cells]
    return "\n".join(separator.join(row) for row in rows)


def workbook(**sheets):
    """An XLSX file. A cell is a value, a value with its number format, or a formula with its result."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if not isinstance(cell, tuple):
                        sheet.write(r, c, cell)
                    elif isinstance(cell[0], str):
                        sheet.write_formula(r, c, cell[0], None, cell[1])
                    else:
                        sheet.write(r, c, cell[0], book.add_format({"num_format": cell[1]}))
    return data.getvalue()

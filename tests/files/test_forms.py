"""The same table, saved or typed in other ways, is the same day."""

import io
import re
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from engine import read_day
from tests.files.uploads import STOPS, read, reason, refusal, upload, with_column, workbook

SEMICOLONS = STOPS.replace(",", ";")
FORMS = {
    "byte-order mark": STOPS.encode("utf-8-sig"),
    "UTF-16": STOPS.encode("utf-16"),
    "UTF-16 without a mark": STOPS.encode("utf-16-be"),
    "UTF-32": STOPS.encode("utf-32"),
    "Windows code page": STOPS.encode("cp1252"),
    "MS-DOS code page": STOPS.encode("cp850"),
    "UTF-8 with a stray byte": STOPS.encode().replace("é".encode(), b"\xe9"),
    "Windows line ends": STOPS.replace("\n", "\r\n"),
    "old Macintosh line ends": STOPS.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', STOPS),
    "tabs": STOPS.replace(",", "\t"),
    "a declared separator": "sep=;\n" + SEMICOLONS,
    "spaces round cells": STOPS.replace(",", " , "),
    "no-break spaces": STOPS.replace(" ", "\xa0"),
    "padding with NUL": STOPS.replace("Düren", "Düren\0\0"),
    "headings in words": STOPS.replace("delivery_kg", "Delivery (kg)").replace("lat,lon", "LAT,Longitude"),
    "types in capitals": STOPS.replace(",depot,", ",DEPOT,").replace("customer", "Customer"),
    "blank rows": "\n" + STOPS.replace("\n", "\n,,,\n\n"),
    "a title": "Orders; Monday\n\n" + STOPS,
    "trailing separators": STOPS.replace("\n", ",,\n"),
    "an id kept as text": STOPS.replace("007", '="007"'),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_day(form):
    assert read(FORMS[form]) == read()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łódź Wrocław", "cp1250"),
        ("Москва Тверь", "cp1251"),
        ("Αθήνα Πάτρα", "cp1253"),
        ("東京都 さいたま", "cp932"),
        ("São João", "cp1252"),
    ],
)
def test_a_code_page_is_guessed_and_named(name, encoding):
    day = read(with_column("name", name).encode(encoding))
    assert day.stops[0].name == name
    assert encoding in day.notes[0]


@pytest.mark.parametrize(
    ("written", "hours"),
    [("08:00", 8), ("8:00:00", 8), ("8:30 PM", 20.5), ("12:15 am", 0.25), ("24:00", 24), ("26:30", 26.5)],
)
def test_times(written, hours):
    assert read(with_column("window_end", written)).stops[0].window_end_s == hours * 3_600


@pytest.mark.parametrize("written", ["8:75", "13:00 am", "morning", "2026-03-02", "-5"])
def test_a_row_with_no_clear_time_is_set_aside(written):
    message = reason(with_column("window_end", written, "09:00"))
    assert message.startswith(f'stops.csv, row 3, column "window_end": "{written}"')
    assert "08:00" in message


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5"], [1234.5]),
        (["1,234.5"], [1234.5]),
        (["1 234,5", "1'234"], [1234.5, 1234]),
        (["1,234,567"], [1234567]),
        (["0,234"], [0.234]),
        (["1.2E+03"], [1200]),
        (["1,234", "7,5"], [1.234, 7.5]),
        (["1,234", "7.5"], [1234, 7.5]),
        (["1.234", "7,5"], [1234, 7.5]),
    ],
)
def test_a_column_s_own_numbers_settle_its_decimal_mark(cells, expected):
    day = read(with_column("delivery_kg", *cells, separator=";"))
    assert [stop.delivery_kg for stop in day.stops] == expected
    assert day.notes == ()


def test_a_decimal_mark_taken_from_other_columns_is_noted():
    day = read(STOPS.replace("1250.5", '"1,250"'))
    assert day.stops[0].delivery_kg == 1250
    assert 'row 3, column "delivery_kg": Read "1,250" as 1250' in day.notes[0]


@pytest.mark.parametrize(("written", "separator"), [('"1,234"', ","), ("1,234", "\t"), ("1.234", ";")])
def test_a_number_that_nothing_settles_is_refused(written, separator):
    assert "can be read in two ways" in refusal(with_column("delivery_kg", written, separator=separator))


def test_coordinates_have_no_thousands():
    stop = read("lat;lon\n50,733;7,095", depot=(50, 7)).stops[0]
    assert (stop.lat, stop.lon) == (50.733, 7.095)


def test_a_word_for_no_value_is_blank_and_noted():
    day = read(with_column("window_end", "N/A"))
    assert day.stops[0].window_end_s is None
    assert 'Read "N/A" as blank' in day.notes[0]


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    table = "\n" + with_column("name", '"two\nlines"') + "\n\n,x,7,"
    assert reason(table).startswith('stops.csv, row 6, column "lat"')


def test_a_stray_quote_does_not_swallow_the_rows_below():
    stray = read(with_column("name", '"Mill', "Forge", "Quay"))
    assert [stop.name for stop in stray.stops] == ["Mill", "Forge", "Quay"]


def test_an_unquoted_separator_is_refused():
    assert 'row 3: Column E holds "Ltd"' in refusal(with_column("name", "Mill, Ltd"))


HEAD = [["id", "type", "lat", "lon", "window_end", "delivery_kg"], ["D", "depot", 50, 7]]


def test_a_workbook_is_recognised_by_content_and_keeps_ids():
    day = read(workbook(Stops=[*HEAD, [12.0, "", 50.5, 7.25], ["007", "", "50,6", 7]]))
    assert [(stop.id, stop.lat) for stop in day.stops] == [("12", 50.5), ("007", 50.6)]


@pytest.mark.parametrize("number_format", ["hh:mm", "[h]:mm"])
@pytest.mark.parametrize("hours", [0.25, 8.25, 24, 25.5])
def test_excel_time_cells(hours, number_format):
    day = read(workbook(Stops=[*HEAD, ["A", "", 51, 7, (hours / 24, number_format)]]))
    assert day.stops[0].window_end_s == hours * 3_600


def test_an_excel_error_is_not_a_blank():
    message = refusal(workbook(Stops=[[], *HEAD, ["A", "", 51, 7, "", ("=NA()", "#N/A")]]))
    assert 'row 4, column "delivery_kg": "#N/A" is not a number' in message


def test_a_formula_is_read_by_its_result_and_refused_without_one():
    book = workbook(Stops=[*HEAD, ["A", "", 51, 7, "", ("=2*21", 42)]])
    assert read(book).stops[0].delivery_kg == 42
    uncalculated = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(uncalculated, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>42</v>", b"<v></v>"))
    assert "saved without its result" in refusal(uncalculated.getvalue())


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_keeps_padded_ids_times_and_errors(ending):
    """The XLS and ODS files are LibreOffice's conversions of the XLSX one."""
    day = read_day(Path(__file__).parent / "workbooks" / f"orders.{ending}", depot=(50.9, 7))
    assert [(s.id, s.delivery_kg, s.window_start_s / 3_600, s.window_end_s / 3_600) for s in day.stops] == [
        ("00007", 1250.5, 8, 12),
        ("13", 5, 6, 25),
    ]
    assert day.stops[0].extras == (("Datum", "2026-03-02"),)
    (bad,) = day.set_aside
    assert 'sheet "Daten", row 5 ("B"), column "Gewicht kg": "#' in bad.reason


def test_an_excel_2003_xml_file():
    def row(*cells):
        return (
            "<Row>"
            + "".join(f'<Cell ss:Index="{at}"><Data>{text}</Data></Cell>' for at, text in cells)
            + "</Row>"
        )

    rows = row((1, "id"), (2, "lat"), (3, "lon")) + row((2, 50.7), (3, 7.1))
    book = (
        f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table>{rows}</Table></Worksheet></Workbook>'
    )
    (stop,) = read(book, depot=(50.9, 7)).stops
    assert (stop.id, stop.lat, stop.lon) == ("row 2", 50.7, 7.1)


def test_a_workbook_that_unpacks_beyond_the_limit(monkeypatch):
    monkeypatch.setattr("engine.files.spreadsheet.workbooks.MAX_UNPACKED_MB", 1)
    book = io.BytesIO(workbook(Stops=HEAD))
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 2**21)
    assert "unpacks to more than the limit of 1 MB" in refusal(book.getvalue())


def test_a_stray_cell_in_the_far_corner_is_named():
    book = io.BytesIO()
    with xlsxwriter.Workbook(book) as written:
        sheet = written.add_worksheet()
        sheet.write_row(0, 0, HEAD[0])
        sheet.write("XFD1048576", "x")
    assert "Delete the cells outside the table" in refusal(book.getvalue())


def test_each_table_is_found_on_its_sheet():
    book = workbook(Cover=[["Monday"]], Trucks=[["preset"], ["truck_18t"]], Orders=[*HEAD, ["A", "", 51, 7]])
    day = read(book, fleet=book)
    assert (day.stops[0].id, day.fleet[0].name) == ("A", "truck_18t")
    assert 'Read the sheet "Orders", and not "Cover" and "Trucks"' in day.notes[0]


def test_paths_and_uploads_that_were_read_before(tmp_path):
    path = tmp_path / "orders.dat"
    path.write_bytes(STOPS.encode())
    file = upload(STOPS)
    assert read_day(path) == read_day(str(path)) == read_day(file) == read_day(file)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b" \n", "empty"),
        (b"a," * 100_000, "at most 500 columns"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", "neither text nor a spreadsheet"),
        (workbook(Stops=HEAD)[:900], "cannot be opened as a workbook"),
        (STOPS.encode("utf-16")[:-1], "cut short"),
        (b"x" * (20 * 2**20 + 1), "limit of 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_table(content, complaint):
    assert complaint in refusal(content)

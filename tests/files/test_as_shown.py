"""A table is read as its program shows it: merged cells, units in formats, and rows with a stray quote."""

import io
import zipfile

import pytest
import xlsxwriter

from tests.files.test_times import DEPOT, hours
from tests.files.uploads import noted, read, reason, refusal, with_column, workbook


def merged_xlsx():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["window", "delivery_kg", "lat", "lon"])
        sheet.merge_range("A2:A3", "08:00-12:00")
        sheet.merge_range("B2:B3", 500)
        for row in (1, 2, 3):
            sheet.write_row(row, 2, [50 + row / 10, 7.1])
    return data.getvalue()


def ods(*rows):
    """A cell is text, or its own XML."""
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    cells = ("".join(cell if "<" in cell else text.format(cell) for cell in row) for row in rows)
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>")
        archive.writestr("content.xml", f'<table:table table:name="Day">{body}</table:table>')
    return data.getvalue()


def merged_ods():
    tall = (
        '<table:table-cell office:value-type="string" table:number-rows-spanned="2"><text:p>{}</text:p>'
        "</table:table-cell>"
    )
    return ods(
        ["window", "delivery_kg", "lat", "lon"],
        [tall.format("08:00-12:00"), tall.format(500), "50.1", "7.1"],
        ['<table:covered-table-cell table:number-columns-repeated="2"/>', "50.2", "7.1"],
        ["", "", "50.3", "7.1"],
    )


def merged_html():
    return (
        "<table><tr><th>window<th>delivery_kg<th>lat<th>lon"
        "<tr><td rowspan=2>08:00-12:00<td rowspan=2>500<td>50.1<td>7.1"
        "<tr><td>50.2<td>7.1<tr><td><td><td>50.3<td>7.1</table>"
    )


@pytest.mark.parametrize("content", [merged_xlsx, merged_ods, merged_html])
def test_a_merged_window_holds_for_each_row_and_a_merged_weight_counts_once(content):
    day = read(content(), depot=DEPOT)
    assert hours(day) == [(8, 12), (8, 12), (None, None)]
    assert [(stop.lat, stop.delivery_kg) for stop in day.stops] == [(50.1, 500), (50.2, 0), (50.3, 0)]
    assert 'row 3, column "delivery_kg": The weight is merged' in noted(day)


@pytest.mark.parametrize(
    ("value", "code", "kg"),
    [(1.4, '0.0 "t"', 1400), (1.234, r"0.000\ \t", 1234), (100, '#,##0" lbs"', 45.359237),
     (850, 'General" kg"', 850), (1400, '0.0, "t"', 1400), (12, '0 "net"', 12)],
)  # fmt: skip
def test_a_unit_in_the_number_format(value, code, kg):
    day = read(workbook(Stops=[["lat", "lon", "Weight"], [51, 7, (value, code)]]), depot=DEPOT)
    assert day.stops[0].delivery_kg == pytest.approx(kg)


def test_a_unit_in_the_number_format_of_an_ods_file():
    cell = (
        '<table:table-cell office:value-type="float" office:value="1.44">'
        "<text:p>1,4 t</text:p></table:table-cell>"
    )
    day = read(ods(["lat", "lon", "Weight"], ["51", "7", cell]), depot=DEPOT)
    assert (day.stops[0].delivery_kg, day.notes) == (1440, ())


@pytest.mark.parametrize(
    ("written", "names"),
    [
        (['"Bob', "Ann", '"Cy, Ltd"'], ["Bob", "Ann", "Cy, Ltd"]),
        (["Ann", '"Bob'], ["Ann", "Bob"]),
        (['"Bob', "Ann", 'Pizza 12"'], ["Bob", "Ann", 'Pizza 12"']),
    ],
)
def test_a_stray_quotation_mark_costs_no_row(written, names):
    day = read(with_column("name", *written))
    assert [stop.name for stop in day.stops] == names
    assert "never closes" in noted(day)


def test_an_address_of_two_lines_with_commas_is_one_cell():
    day = read('id,name,lat,lon\n1,"12 High St, Flat 2,\nBonn, NRW",50.7,7.1', depot=DEPOT)
    assert [stop.name for stop in day.stops] == ["12 High St, Flat 2,\nBonn, NRW"]


def test_a_stray_quotation_mark_that_shifts_cells_sets_only_its_row_aside():
    assert "row 3" in reason(with_column("name", '"Bob, Ltd', "Ann"))


@pytest.mark.parametrize("rows_above", [0, 60])
def test_a_very_wide_row_is_refused_wherever_it_is(rows_above):
    above = with_column("name", *["Ann"] * rows_above) + "\n" if rows_above else ""
    assert "at most 500 columns" in refusal(above + "a," * 200_000)

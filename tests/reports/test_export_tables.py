"""The workbook and the CSV: what they show, and that they read back."""

import csv
import datetime as dt
import io
import re
import zipfile
from dataclasses import replace
from math import fsum
from xml.etree import ElementTree

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from engine import InputError, Itinerary, export, price, read_routes
from engine.reports import statements
from engine.reports.exports.text import Names
from tests.files.uploads import PRPLIB, read, upload
from tests.reports.awkward import IDS, LONG_NAME, awkward_day, awkward_plan

SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  2         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0      0      0    200      0
    1      3      4     10     20     70     10
    2      6      8     10      0    150     10
"""


@pytest.fixture(scope="module")
def day():
    return awkward_day()


@pytest.fixture(scope="module")
def plan(day):
    return awkward_plan(day)


@pytest.fixture(scope="module")
def book(day, plan):
    return export(day, plan, "xlsx")


def sheets_of(content):
    opened = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: opened.get_sheet_by_name(name).to_python() for name in opened.sheet_names}


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def csv_rows(day, plan):
    return list(csv.DictReader(io.StringIO(export(day, plan, "csv").decode("utf-8-sig"))))


def routes_after(book, edit):
    """The routes once a planner has changed the rows of the Stops sheet."""
    rows = records(sheets_of(book)["Stops"])
    rows = edit(rows) or rows
    cells = [["" if isinstance(cell, dt.time | dt.date) else cell for cell in row.values()] for row in rows]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"strings_to_formulas": False}) as edited:
        sheet = edited.add_worksheet("Stops")
        for at, row in enumerate([list(rows[0]), *cells]):
            sheet.write_row(at, 0, row)
    return {route.vehicle: route for route in read_routes(upload(content.getvalue(), "plan.xlsx"))}


@pytest.mark.parametrize("form", ["xlsx", "csv", "json"])
def test_an_export_reads_back_to_the_same_cost(day, plan, form):
    again = price(day, read_routes(upload(export(day, plan, form), "plan")))
    assert again.total_cost == pytest.approx(plan.total_cost, rel=1e-12)
    assert again.total_cost > 1 + price(day, plan, speeds="best").total_cost  # so the timetable was kept
    named = [(route.vehicle, route.vehicle_type, route.stop_ids) for route in again.routes]
    assert named == [(route.vehicle, route.vehicle_type, route.stop_ids) for route in plan.routes]


@pytest.mark.parametrize("form", ["xlsx", "csv", "json"])
def test_a_benchmark_day_and_an_empty_plan_read_back(form):
    day = read(PRPLIB)
    plan = price(day, [Itinerary(stop_ids=("2", "1"))])
    again = price(day, read_routes(upload(export(day, plan, form), "plan")))
    assert again.total_cost == pytest.approx(plan.total_cost, rel=1e-12)
    assert read_routes(upload(export(day, price(day, []), form), "plan")) == ()


def test_a_day_in_a_file_s_own_units_shows_no_clocks():
    day = read(SOLOMON)
    plan = price(day, [Itinerary(stop_ids=("1", "2"))])
    sheets = sheets_of(content := export(day, plan, "xlsx"))
    first = records(sheets["Stops"])[0]
    assert list(sheets) == ["Summary", "Stops"]
    assert (first["Distance here"], first["Window to"], first["Deliver"]) == (5, 70, 10)
    assert csv_rows(day, plan)[0]["window_end"] == "70"
    assert price(day, read_routes(upload(content))).total_cost == pytest.approx(20)


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_two_vehicles_of_one_name_stay_two(day, form):
    plan = price(day, [Itinerary(stop_ids=(stop_id,), vehicle="Van") for stop_id in IDS[:2]])
    routes = read_routes(upload(export(day, plan, form), "plan"))
    assert [(route.vehicle, route.stop_ids) for route in routes] == [("Van", IDS[:1]), ("Van (2)", IDS[1:2])]


def test_the_stops_sheet_saved_as_a_continental_csv_keeps_its_timetable(book, plan):
    text = io.StringIO()
    rows = sheets_of(book)["Stops"][:4]
    spelt = [
        [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows
    ]
    csv.writer(text, delimiter=";").writerows(spelt)
    (route,) = read_routes(upload(text.getvalue()))
    assert route.cruise_kmh == pytest.approx(Itinerary.of(plan.routes[0]).cruise_kmh)


def test_sorting_the_stops_sheet_changes_no_route(book):
    assert routes_after(book, lambda rows: rows[::-1]) == routes_after(book, lambda rows: rows)


def test_a_stop_moved_in_the_sheet_frees_the_timetables_of_its_two_routes_only(book):
    routes = routes_after(book, lambda rows: rows[2].update({"Vehicle": "summary", "No.": 1.5}))
    assert routes[LONG_NAME] == Itinerary(stop_ids=IDS[:2], vehicle=LONG_NAME, vehicle_type="=Box")
    assert routes["summary"] == Itinerary(
        stop_ids=(IDS[3], IDS[2], IDS[4]), vehicle="summary", vehicle_type="Van"
    )
    assert routes["'01'"].cruise_kmh is not None


@pytest.mark.parametrize("change", [{"No.": 9}, {"Stop id": "heavy"}, {"Vehicle": ""}])
def test_any_other_change_to_a_route_frees_its_timetable(book, change):
    assert routes_after(book, lambda rows: rows[0].update(change))[LONG_NAME].cruise_kmh is None


def test_an_unassigned_stop_can_be_given_a_vehicle(book):
    routes = routes_after(book, lambda rows: rows[7].update({"Vehicle": "Hired", "No.": 1}))
    assert routes["Hired"] == Itinerary(stop_ids=("heavy",), vehicle="Hired")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"No.": ""}, 'row 2, column "No.": This needs the stop\'s place'),
        ({"No.": "first"}, 'row 2, column "No.": "first" is not a number'),
        ({"Stop id": ""}, 'row 2, column "Stop id"'),
        ({"cruise_kmh": 0}, "cruise_kmh cannot be 0"),
        ({"plan_format": 2}, "This is format 2"),
    ],
)
def test_a_spoilt_sheet_is_refused(book, change, expected):
    with pytest.raises(InputError, match=r"^plan\.xlsx") as caught:
        routes_after(book, lambda rows: rows[0].update(change))
    assert expected in str(caught.value)


def test_the_sheets_have_names_that_excel_accepts(book):
    fixed = ["Summary", "Routes", "Stops", "Unassigned", "Assumptions"]
    assert list(sheets_of(book)) == [*fixed, "Lorry night east west…name 🚚 1", "summary (2)", "’01’"]


def test_long_names_keep_their_ends_and_stay_apart():
    names = Names(["History"], fold=str.casefold, longest=31)
    given = [names.unique(name) for name in ("🚚" * 40 + " 12", "🚚" * 50 + " 12", "history")]
    assert [name[-6:] for name in given] == ["🚚🚚🚚 12", "12 (2)", "ry (2)"]
    assert all(len(name.encode("utf-16-le")) <= 62 for name in given)


def test_the_workbook_is_sound_xml_with_no_formula_and_no_outside_link(book):
    for name, text in parts_of(book).items():
        assert not [node for node in ElementTree.fromstring(text).iter() if node.tag.endswith("}f")], name
        assert "External" not in text


def test_every_sheet_prints_one_page_wide_and_tables_keep_their_headings(book):
    parts = parts_of(book)
    pages = [text for name, text in parts.items() if name.startswith("xl/worksheets/sheet")]
    assert all('fitToPage="1"' in page and 'fitToHeight="0"' in page for page in pages)
    assert (
        sum('state="frozen"' in page for page in pages) == parts["xl/workbook.xml"].count("Print_Titles") == 6
    )
    assert sum("<autoFilter" in page for page in pages) == 3


def test_the_stops_sheet_has_every_order_with_real_times_and_the_user_s_columns(book, plan):
    rows = records(sheets_of(book)["Stops"])
    assert [row["Stop id"] for row in rows] == [*IDS, "heavy", "row 12"]
    first, second = rows[:2]
    assert (first["Arrives"], first["Window to"], first["Deliver (kg)"]) == (dt.time(7, 58), dt.time(9), 900)
    own = ("Phone", "Your vehicle", "Pallets", "Your Stop id", "Phone (2)")
    assert [first[heading] for heading in own] == ["01134960000", "=1+1", 2, "@x", "+44 113"]
    assert (second["Name"], second["Status"], second["Leaves"]) == ("=HYPERLINK(A1)", "Late", dt.time(10))
    assert (rows[7]["Status"], rows[7]["Phone"]) == ("Unassigned", "0999")
    assert fsum(row["CO₂e (kg)"] or 0 for row in rows) == pytest.approx(plan.co2e_kg, rel=1e-14)
    assert "hh:mm&quot; +1d&quot;" in parts_of(book)["xl/styles.xml"]


def test_the_summary_and_the_routes_agree_with_the_plan(book, plan):
    sheets = sheets_of(book)
    summary = {row[0]: row[1] for row in sheets["Summary"]}
    assert summary["Total cost"] == pytest.approx(plan.total_cost)
    assert summary["Running costs"] == pytest.approx(0.1 * plan.distance_km)
    assert "2 stops not served. The sheet Unassigned says why." in summary
    assert f"Broken rule. {plan.violations[0]}" in summary
    assert f"{LONG_NAME} is 25 min late at =HYPERLINK(A1)." in summary
    *routes, _, total = records(sheets["Routes"])
    assert [row["CO₂e (kg)"] for row in routes] == pytest.approx([route.co2e_kg for route in plan.routes])
    parts = [value for heading, value in total.items() if re.fullmatch(r"(?!Total).* \(€\)", heading)]
    assert sum(parts) == pytest.approx(total["Total cost (€)"]) == plan.total_cost


def test_a_driver_s_sheet_gives_times_loads_speeds_and_warnings(book):
    first, second = list(sheets_of(book).values())[5:7]
    depot, cafe, late, _, home = records(first[3:])
    assert (depot["Leave"], depot["Load on leaving (kg)"]) == (dt.time(7, 30), 1_300.5)
    assert (cafe["Advised speed (km/h)"], cafe["Load on leaving (kg)"]) == (71.125, 400.5)
    assert "Phone: 01134960000" in cafe["Details"]
    assert late["Remarks"] == "25 min late, then hold 1 h 10 min"
    assert (home["Stop"], home["Arrive"]) == ("Back at depot", dt.time(12, 8))
    assert "its payload is 1,200 kg" in second[3][0]


def test_reasons_and_the_page_s_assumptions_are_in_the_workbook(book, day, plan):
    sheets = sheets_of(book)
    left_out = [(row["Id"], row["Reason"]) for row in records(sheets["Unassigned"])]
    assert left_out == [(order.id, order.reason) for order in plan.unassigned]
    stated = {pair for pairs in statements.assumptions(day).values() for pair in pairs}
    assert stated <= set(map(tuple, sheets["Assumptions"]))


def test_the_csv_runs_no_user_s_text_and_loses_no_zero(day, plan):
    assert export(day, plan, "csv").startswith(b"\xef\xbb\xbfvehicle,")
    rows = csv_rows(day, plan)
    assert [row["stop"] for row in rows[:4]] == ['="007"', "'=SUM(A1)", '="3-4"', "depot"]
    own = [rows[0][heading] for heading in ("Phone", "Your vehicle", "Pallets", "Phone (2)")]
    assert own == ['="01134960000"', "'=1+1", "2", "'+44 113"]
    for cell in (cell for row in rows for pair in row.items() for cell in pair):
        assert re.fullmatch(r'="[\d-]+"|-?[\d.]+|[^=+@-].*|', cell)


@pytest.mark.parametrize(
    ("stop_id", "kept_as_text"),
    [
        *((each, True) for each in ("1.10", "2E5", "1/2", "12:30", "MAR1", "1-Mar", "true", "4006381333931")),
        *((each, False) for each in ("0", "12", "C01", "10 High Street", "Market 1")),
    ],
)
def test_only_ids_that_a_spreadsheet_would_change_are_marked_as_text(day, stop_id, kept_as_text):
    day = replace(day, stops=[replace(day.stops[0], id=stop_id)])
    plan = price(day, [Itinerary(stop_ids=(stop_id,))])
    assert csv_rows(day, plan)[0]["stop"] == (f'="{stop_id}"' if kept_as_text else stop_id)
    assert read_routes(upload(export(day, plan, "csv")))[0].stop_ids == (stop_id,)


def test_no_heading_of_the_user_s_disturbs_reading_the_csv_back(day):
    headings = ("No.", "Stop id", "To", "From", "Format", "Vehicle type", "Truck", "Driver", "Stop (no.)", "")
    day = replace(day, stops=[replace(day.stops[0], extras=tuple((heading, "7") for heading in headings))])
    plan = price(day, [Itinerary(stop_ids=IDS[:1])])
    assert read_routes(upload(export(day, plan, "csv"))) == (Itinerary.of(plan.routes[0]),)


def test_the_csv_shows_lateness_broken_rules_and_what_is_left_out(day, plan):
    rows = csv_rows(day, plan)
    assert [row["status"] for row in rows[:4]] == ["on time", "late", "on time", "return"]
    assert rows[6]["remarks"] == plan.routes[1].violations[0]
    assert [(row["stop"], row["remarks"]) for row in rows[-2:]] == [(o.id, o.reason) for o in plan.unassigned]
    assert fsum(float(row["allocated_co2e_kg"] or 0) for row in rows) == plan.co2e_kg


def test_an_unknown_form_or_another_day_s_plan_is_refused(day, plan):
    with pytest.raises(InputError, match="Use one of: xlsx, csv"):
        export(day, plan, "pdf")
    with pytest.raises(InputError, match='this one has no place "007"'):
        export(replace(day, stops=day.stops[1:]), plan, "csv")

"""Cells that can be read in two ways are read in the likelier one, and openly."""

import pytest

from tests.files.test_times import DEPOT, hours, table
from tests.files.uploads import noted, read, reason, with_column


def loads(day):
    return [stop.delivery_kg for stop in day.stops]


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (("1.200", "850", "2.500"), ",", [1200, 850, 2500]),
        (("1,200", "850"), ";", [1200, 850]),
        (("1.234", "850"), ",", [1.234, 850]),
        (("1.250", "2"), ",", [1.25, 2]),
    ],
)
def test_a_mark_that_the_column_does_not_prove_is_always_noted(cells, separator, expected):
    day = read(with_column("delivery_kg", *cells, separator=separator))
    assert loads(day) == expected
    assert f'Read "{cells[0]}" as {expected[0]}' in noted(day)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("1-3", (13, 15)), ("by 2", (None, 14)), ("after 3", (15, None)), ("2.30-4", (14.5, 16)),
     ("10:00-2:00", (10, 14)), ("11 to 1", (11, 13)), ("10am-2", (10, 14))],
)  # fmt: skip
def test_small_hours_with_no_am_or_pm_are_the_afternoon(cell, expected):
    day = read(table("window", cell), depot=DEPOT)
    assert hours(day) == [expected]
    assert "as in the afternoon" in noted(day)


def test_two_columns_by_the_twelve_hour_clock():
    day = read(table("from;to", "8:00 AM;12:00 PM", "1:00;3:00", "10:00;2:00", "1:00;4 PM"), depot=DEPOT)
    assert hours(day) == [(8, 12), (13, 15), (10, 14), (13, 16)]


def test_small_hours_by_the_other_clock_stay_and_are_noted():
    day = read(table("from;to", "8:00;17:00", "1:00;3:00"), depot=DEPOT)
    assert hours(day) == [(8, 17), (1, 3)]
    assert "as in the night" in noted(day)


@pytest.mark.parametrize(
    ("headings", "rows", "expected"),
    [
        ("window", ("22-24", "1-3"), [(22, 24), (1, 3)]),
        ("window", ("3-5", "5-8"), [(3, 5), (5, 8)]),
        ("window", ("01:00-03:00",), [(1, 3)]),
        ("window", ("1am-3am", "6-9"), [(1, 3), (6, 9)]),
        ("from_h;to_h", ("1;3",), [(1, 3)]),
    ],
)
def test_night_work_stays_at_night(headings, rows, expected):
    day = read(table(headings, *rows), depot=DEPOT)
    assert hours(day) == expected
    assert "am or pm" not in noted(day)


def test_a_depot_may_open_before_dawn():
    day = read("type,lat,lon,from,to\ndepot,50,7,4:00,\n,51,7,8am,2pm")
    assert day.depots[0].window_start_s == 4 * 3_600


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("not before 10am", (10, None)), ("not after 11:00", (None, 11)), ("no later than 11", (None, 11)),
     ("no antes de las 10", (10, None)), ("nicht vor 10 Uhr", (10, None)), ("Mon-Fri 9-5", (9, 17)),
     ("Mo-Fr 08:00-16:00", (8, 16)), ("tardes", (12, None)), ("por la mañana", (None, 12)),
     ("Mornings only", (None, 12)), ("10:00 +/- 30 min", (9.5, 10.5))],
)  # fmt: skip
def test_windows_in_words(cell, expected):
    assert hours(read(table("window", cell), depot=DEPOT)) == [expected]


@pytest.mark.parametrize("cell", ["closed 12-1", "not 12:00-13:00", "Mon-Fri closed"])
def test_closed_hours_are_no_window(cell):
    assert f'"{cell}" is not a time window' in reason(table("window", "8-12", cell), depot=DEPOT)


@pytest.mark.parametrize(
    "cell",
    ["1 hr 30 min", "1 hour and 30 minutes", "1 hr 30", "1 Std. 30 Min.", "1 ora e 30 minuti", "1.5 h"],
)
def test_hours_and_minutes_of_service(cell):
    assert read(with_column("service_min", cell)).stops[0].service_s == 5_400


def test_a_complaint_quotes_the_whole_cell():
    assert '"2 x 300 kg" is not a number' in reason(with_column("delivery_kg", "5", "2 x 300 kg"))


@pytest.mark.parametrize("heading", ["Peso (q.li)", "Peso (q)", "Quintali"])
def test_quintals(heading):
    assert loads(read(with_column(heading, "3.5", "12"))) == [350, 1200]


def test_an_unknown_unit_is_named():
    assert '"cwt" is not a known unit' in noted(read(with_column("Weight (cwt)", "3", "12")))


@pytest.mark.parametrize(("heading", "expected"), [("Weight", [70, 70, 70]), ("Floor", [0, 0, 0])])
def test_numbered_drops_are_ids_and_no_loads(heading, expected):
    rows = "".join(f"\n{n},Shop,50.{n},7.1,70" for n in (1, 2, 3))
    day = read(f"Drop,Customer,lat,lon,{heading}{rows}", depot=DEPOT)
    assert ([stop.id for stop in day.stops], loads(day)) == (["1", "2", "3"], expected)
    assert "could be" not in noted(day)

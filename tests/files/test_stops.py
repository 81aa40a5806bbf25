import pytest

from engine import Day, InputError, Stop, read_day
from tests.files.uploads import STOPS, read, refusal, with_column

NEARBY = "lat,lon\n53.8,-1.5\n53.9,-1.1\n53.6,-1.8\n"
DEPOT = (53.68, -1.5)


def test_a_clean_table_gives_its_values_the_defaults_and_no_notes():
    day = read()
    depot = Stop(id="depot", name="Köln Süd", lat=50.9333, lon=6.95, window_start_s=19800, window_end_s=72000)
    last = Stop(
        id="12", name="Düren", lat=50.8043, lon=6.4929, delivery_kg=300, pickup_kg=120, window_end_s=55800,
        service_s=750,
    )  # fmt: skip
    assert day == Day(depots=(depot,), stops=(day.stops[0], last))
    assert (day.stops[0].id, day.stops[0].delivery_kg) == ("007", 1250.5)
    assert day.notes == ()


def test_missing_ids_come_from_rows_and_never_clash():
    assert [place.id for place in read(with_column("id", "", "row 5", "")).places] == [
        "depot",
        "row 3",
        "row 5",
        "row 5 (2)",
    ]


def test_a_window_that_ends_before_it_starts_crosses_midnight():
    day = read(STOPS.replace("08:00,17:00", "22:00,02:00"))
    assert (day.stops[0].window_start_s, day.stops[0].window_end_s) == (22 * 3_600, 26 * 3_600)
    assert "row 3" in day.notes[0]
    assert "past midnight" in day.notes[0]


def test_a_night_shift_is_told_how_to_write_the_next_morning():
    assert "26:00" in read(STOPS.replace("05:30,20:00", "21:00,06:00")).notes[-1]


def test_the_depot_may_be_given_apart():
    assert read(NEARBY, depot=DEPOT).depots == (Stop(id="depot", lat=53.68, lon=-1.5),)


def test_the_table_s_own_depot_holds_and_that_is_noted():
    day = read(depot=(50, 7))
    assert day == read()
    assert "position given for one was not used" in day.notes[0]


def test_no_depot_names_both_remedies():
    with pytest.raises(InputError, match=r"Add a row.*--depot") as caught:
        read(NEARBY)
    assert caught.value.field == "depots"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("1250.5", "-4", 'row 3, column "delivery_kg": A weight cannot be negative'),
        ("1250.5", "lots", 'row 3, column "delivery_kg": "lots" is not a number'),
        ("1250.5", "1e999", 'row 3, column "delivery_kg"'),
        ("12.5", "-5", 'row 4, column "service_min": This must be from 0 to 1,440, not -5'),
        ("15:30", "200:00", 'row 4, column "window_end": A time must be from 00:00 to 168:00'),
        ("50.7343", "", 'row 3, column "lat": The coordinates are missing'),
        ("7.0954", "190", 'row 3, column "lon": Longitude must be'),
        ("50.7343,7.0954", "0,0", 'row 3, column "lat": 0, 0'),
        ("50.7343,7.0954", "93.991,7.0954", "A latitude cannot be 93.991. Correct it"),
        ("50.7343,7.0954", "7.0954,50.7343", 'row 3, column "lat": "Café Müller" lies'),
        ("50.7343,7.0954", "-50.7343,7.0954", "south and west are negative"),
    ],
)
def test_a_bad_row_is_set_aside_with_its_file_row_name_and_column(old, new, expected):
    day = read(STOPS.replace(old, new))
    (bad,) = day.set_aside
    (good,) = day.stops
    assert good in read().stops
    assert {bad.id, good.id} == {"007", "12"}
    name = ' ("Café Müller")' if bad.id == "007" else ' ("Düren")'
    assert bad.reason.startswith(f"stops.csv, row {3 if bad.id == '007' else 4}{name}, column ")
    assert expected in bad.reason.replace(name, "", 1)
    assert "Set aside 1 row" in day.notes[-1]


def test_with_no_usable_row_five_are_explained_and_the_rest_listed():
    lines = refusal(with_column("pickup_kg", "-1", "x", "x", "x", "x", "-1", "x")).splitlines()
    assert [line.split(", ")[1] for line in lines[:5]] == ["row 3", "row 4", "row 5", "row 6", "row 7"]
    assert lines[5:] == ["Also check rows 8 and 9."]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (with_column("phone", "1"), 'Did not use this column: "phone"'),
        (with_column("service", "1"), '"service" as service_min (in minutes), because no unit is stated'),
        (with_column("", "1"), "D (no heading)"),
        (with_column("elevation_m", "120", ""), 'rows 2 and 4, column "elevation_m": A blank height counts'),
        (STOPS.replace("6.95,,", "6.95,50,"), 'row 2, column "delivery_kg": This is not used for the depot'),
        (STOPS.replace("7.0954", "-7.0954"), 'row 3: "Café Müller" lies 9'),
        ("type,lat,lon\ndepot,-1.5,53.7\n,-1.1,53.9", "latitude and longitude look swapped"),
    ],
)
def test_what_may_be_a_slip_is_noted(table, expected):
    (note,) = read(table).notes
    assert expected in note


def test_a_given_depot_that_is_swapped_or_off_the_globe_is_refused():
    assert "look swapped" in refusal(NEARBY, depot=DEPOT[::-1])
    assert "The depot's position: Latitude" in refusal(NEARBY, depot=(float("nan"), 0))


def test_places_either_side_of_the_date_line_are_close():
    assert read("lat,lon\n-16.8,179.99\n-16.7,-179.9", depot=(-16.8, -179.95)).notes == ()


def test_the_limit_is_5000_stops_beside_the_depot():
    assert len(read(with_column("name", *["x"] * 5_000)).stops) == 5_000
    assert "the limit of 5,000" in refusal("lat,lon\n" + "51,7\n" * 5_001, depot=(50, 7))


def test_too_many_stops_are_refused_before_their_values_are_read():
    assert "the limit of 5,000" in refusal(with_column("delivery_kg", *["x"] * 5_001))


def test_no_stops_and_no_file(tmp_path):
    assert "There are no stops" in refusal(with_column("name"))
    with pytest.raises(InputError, match=r"missing\.csv: There is no such file"):
        read_day(tmp_path / "missing.csv")
    with pytest.raises(InputError, match="cannot be read"):
        read_day(tmp_path)

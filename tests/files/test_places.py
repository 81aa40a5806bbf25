"""Coordinates, depots, repeated ids and rows that are no stops."""

import pytest

from tests.files.uploads import STOPS, noted, read, reason, refusal, workbook

DEPOT = (50.9, 7.0)


@pytest.mark.parametrize(
    "table",
    [
        "lat;lon\n-33,45;-70,5", "lat;lon\n33.45 S;70.5° W", "lat;lon\nS33.45;W70.5",
        "lat;lon\n33°27'00\"S;70°30'W",
        "GPS;a\n-33.45,-70.5;", "Coordinates;a\n(-33.45, -70.5);", "Lat/Long;a\n-33,45 -70,5;",
        "lon/lat;a\n[-70.5, -33.45];", "Location;a\n33°27'S 70°30'W;", "Position;a\n70.5W 33.45S;",
        "Location;a\nhttps://maps.example/@-33.45,-70.5,17z;",
    ],
)  # fmt: skip
def test_spellings_of_a_position(table):
    (stop,) = read(table, depot=(-33.4, -70.6)).stops
    assert (stop.lat, stop.lon) == pytest.approx((-33.45, -70.5))


@pytest.mark.parametrize(
    "table", ["50.73,7.09\n50.8,6.49", "50,73;7,09\n50,8;6,49", "7.09\t50.73\n6.49\t50.8"]
)
def test_coordinates_and_nothing_else(table):
    assert [(stop.lat, stop.lon) for stop in read(table, depot=DEPOT).stops] == [(50.73, 7.09), (50.8, 6.49)]


CITIES = {
    "Leeds": (53.8, -1.55), "Paris": (48.86, 2.35), "Berlin": (52.52, 13.4), "New York": (40.71, -74.0),
    "Bogotá": (4.65, -74.1), "São Paulo": (-23.55, -46.63), "Delhi": (28.6, 77.2), "Sydney": (-33.87, 151.2),
    "Rome": (41.9, 12.5), "Madrid": (40.42, -3.7), "Nairobi": (-1.29, 36.82), "Warsaw": (52.23, 21.0),
}  # fmt: skip


def around(lat, lon):
    return "lat,lon\n" + "\n".join(f"{lat + step:.3f},{lon - step:.3f}" for step in (0.01, 0.02, 0.04))


@pytest.mark.parametrize("city", CITIES)
def test_a_table_the_right_way_round_is_left_alone(city):
    day = read(around(*CITIES[city]), depot=CITIES[city])
    assert (day.stops[0].lat, day.notes) == (pytest.approx(CITIES[city][0] + 0.01), ())


@pytest.mark.parametrize("city", CITIES)
def test_a_swapped_table_never_plans_quietly(city):
    day = read(around(*CITIES[city][::-1]), depot=CITIES[city])
    assert day.stops[0].lat == pytest.approx(CITIES[city][0] - 0.01)
    assert "look swapped" in noted(day)


@pytest.mark.parametrize("city", ["Leeds", "Paris", "New York", "Bogotá", "São Paulo", "Delhi", "Sydney"])
def test_a_swap_is_mended_where_it_lands_far_from_any_town(city):
    day = read(around(*CITIES[city][::-1]), depot="row 2")
    assert day.depots[0].lat == pytest.approx(CITIES[city][0] - 0.01)
    assert "look swapped" in noted(day)


def test_columns_that_the_user_chose_are_not_exchanged():
    day = read(around(-1.55, 53.8), depot="row 2", columns={"lat": "lat", "lon": "lon"})
    assert day.depots[0].lat == -1.54
    assert "Check whether the lat and lon columns are swapped" in noted(day)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("id,Easting,Northing\n1,732837.5,4810702.6", "Convert projected ones"),
        ('id,POS\n1,"(732837.5, 4810702.6)"', "Convert projected ones"),
        ("id,lat,lon\n1,507343,70954", "restore a decimal mark"),
        ("id,x,y\n1,40,50\n2,45,68", "points on a grid"),
        ("Name,Street,Town\nMill,Markt 1,Bonn", 'There are addresses, under "Street" and "Town"'),
        ("Name,Address,lat,lon\nMill,Markt 1,,", "There are addresses"),
        ("id,lat\n1,50.7", "no column holds lon"),
    ],
)
def test_without_degrees_coordinates_are_asked_for(table, expected):
    message = refusal(table, depot=DEPOT)
    assert "Coordinates are needed" in message
    assert expected in message


ROWS = "id,name,lat,lon,kg\nW1,{},50.9,7.0,\n007,Mill,50.7,7.1,5\n12,Forge,50.8,6.5,6"


@pytest.mark.parametrize("name", ["Depot", "ALMACÉN", "Main warehouse", "Zentrallager", "Cologne depot"])
def test_a_row_named_as_the_depot_is_taken_for_it_openly(name):
    day = read(ROWS.format(name))
    assert day.depots[0].id == "W1"
    assert "Took this row to be the depot" in noted(day)


def test_a_customer_with_depot_in_its_name_is_not_the_depot():
    assert "There is no depot" in refusal(ROWS.format("Yard").replace("Mill", "Home Depot"))


@pytest.mark.parametrize("given", ["W1", "w1", "Yard", "row 2"])
def test_the_depot_by_its_row(given):
    day = read(ROWS.format("Yard"), depot=given)
    assert [place.id for place in day.places] == ["W1", "007", "12"]


def test_an_unknown_row_for_the_depot():
    assert 'Did you mean "Forge"?' in refusal(ROWS.format("Yard"), depot="Forje")


def test_of_two_depots_the_user_may_choose_one():
    table = STOPS.replace("customer", "depot")
    assert [depot.id for depot in read(table).depots] == ["depot", "007"]
    day = read(table, depot="007")
    assert [place.id for place in day.places] == ["007", "12"]
    assert "row 2: Skipped, because another depot was chosen" in noted(day)


def test_a_depot_at_both_ends_of_a_route_is_one():
    assert read(STOPS + STOPS.splitlines()[1]) == read()


@pytest.mark.parametrize(
    ("old", "new"), [("50.9333", "x"), ("50.9333,6.95", "0,0"), ("50.9333,6.95", "6.95,50.9333")]
)
def test_a_bad_depot_row_is_an_error(old, new):
    assert refusal(STOPS.replace(old, new)).startswith('stops.csv, row 2, column "lat"')


def test_the_depot_from_columns_a_sheet_or_the_fleet():
    orders = [["lat", "lon"], [50.7, 7.1], [50.8, 6.5]]
    for day in (
        read("Origin lat,Origin lon,Destination lat,Destination lon\n50.9,7,50.7,7.1\n50.9,7,50.8,6.5"),
        read(workbook(Depot=[["name", "lat", "lon"], ["Yard", *DEPOT]], Orders=orders)),
        read(workbook(Orders=orders), fleet="Plate,Payload kg,Start lat,Start lon\nK-1,900,50.9,7"),
    ):
        assert [(place.lat, place.lon) for place in day.places] == [DEPOT, (50.7, 7.1), (50.8, 6.5)]
        assert "The depot is taken to be at 50.9, 7" in noted(day)


LINES = "id,lat,lon,kg,service_min,Article\nA,50.7,7.1,100,10,Flour\n"


def test_lines_of_one_order_are_one_visit():
    day = read(LINES + "A,50.7,7.1,50,10,Salt", depot=DEPOT)
    (stop,) = day.stops
    assert (stop.delivery_kg, stop.service_s, stop.extras) == (150, 600, (("Article", "Flour; Salt"),))
    assert 'rows 2 and 3, column "id"' in noted(day)


def test_one_id_at_two_places_is_two_stops():
    day = read(LINES + "A,50.8,7.1,50,10,Salt\nA (2),50.6,7.1,1,10,Rye", depot=DEPOT)
    assert [(stop.id, stop.delivery_kg) for stop in day.stops] == [("A", 100), ("A (3)", 50), ("A (2)", 1)]
    assert "duplicate" in noted(day)


def test_an_exact_copy_is_set_aside():
    day = read(LINES + LINES.splitlines()[1], depot=DEPOT)
    assert (day.stops[0].delivery_kg, day.set_aside[0].id) == (100, "A (2)")
    assert "exact copy of row 2" in day.set_aside[0].reason


def test_a_customer_that_shares_the_depot_s_id_keeps_its_row():
    assert [place.id for place in read(STOPS.replace("007", "depot")).places] == ["depot", "depot (2)", "12"]


@pytest.mark.parametrize(
    "row",
    ["Total,,,,11", ",TOTAL:,,,11", "Gesamtsumme,,,,99", "Sous-total Nord,,,,6", ",,,,11",
     "Total (2 orders),,,,",
     "id,name,lat,lon,kg", "Exported on 2 March by Ann,,,,", "-----,-----,-----,-----,-----",
     "Total,,152.4,20.6,11", "Bonn Total,,,,11"],
)  # fmt: skip
def test_rows_that_are_no_orders_are_reported_and_not_listed(row):
    day = read(ROWS.format("Depot") + f"\n{row}")
    assert (len(day.stops), day.set_aside) == (2, ())
    assert "row 5: Skipped" in noted(day)


@pytest.mark.parametrize("row", ["9,Total,,,4", ",Total Wine & More,,,4", "A17,,,,", ",,,,4"])
def test_an_order_without_coordinates_is_not_mistaken_for_clutter(row):
    assert "The coordinates are missing" in reason(ROWS.format("Depot") + f"\n{row}")


def test_a_customer_called_total_is_planned():
    assert read(ROWS.format("Depot").replace("Forge", "Total")).stops[1].name == "Total"

"""Spreads, volumes, skills, priorities and pins in a stops table, and what the fleet offers for them."""

import pytest

from engine import Saved, save
from engine.problem.locks import Lock
from tests.files.uploads import noted, read, reason, workbook

MIXED = "preset\nvan_3.5t\ntruck_18t"


def table(headings, *rows):
    """A depot, and a stop for each row."""
    lines = [f"{chr(ord('A') + nth)},,51.{nth},7,{row}" for nth, row in enumerate(rows)]
    return "\n".join([f"id,type,lat,lon,{headings}", "W,depot,50.9,7", *lines])


def column(day, field):
    return [getattr(stop, field) for stop in day.stops]


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("delivery_kg,pickup_kg,delivery_sd_kg,pickup_sd_kg", "800,200,80,0", (80, 0)),
        ("delivery_kg,pickup_kg,delivery_sd_kg,pickup_sd_kg", "800,200,25%,± 10 %", (200, 20)),
        ("delivery_kg,pickup_kg,delivery_sd_kg", "800,200,25%", (200, None)),
        ("delivery_kg,pickup_kg,Spread (%)", "800,200,25", (200, 50)),
        ("delivery_kg,pickup_kg,pickup_sd_percent", "800,200,10", (None, 20)),
        ("delivery_kg,Variation %", "800,10", (80, None)),
        ("delivery_kg,Variation", "800,10", (None, None)),
        ("Weight (t),Std dev", "0.8,0.1", (100, None)),
        ("Weight (t),Std dev (kg)", "0.8,100", (100, None)),
        ("Weight,Unit,SD", "2,t,0.5 t", (500, None)),
    ],
)
def test_spreads(headings, row, expected):
    (stop,) = read(table(headings, row)).stops
    assert (stop.delivery_sd_kg, stop.pickup_sd_kg) == pytest.approx(expected)


def test_a_workbook_s_percentage_is_no_quarter_of_a_kilogram():
    rows = [
        ["type", "lat", "lon", "delivery_kg", "delivery_sd_kg"],
        ["depot", 50, 7],
        ["", 51, 7, 800, (0.25, "0%")],
    ]
    day = read(workbook(Stops=rows))
    assert day.stops[0].delivery_sd_kg == 200
    assert "0.25 is 25 %" in noted(day)


@pytest.mark.parametrize(
    ("heading", "cell", "limit", "room", "expected"),
    [
        ("delivery_volume", "2.5", "volume", "18", (2.5, 18, "m³")),
        ("Volume (m³)", "1.250", "Capacity (litres)", "18000", (1.25, 18, "m³")),
        ("Litres", "350", "Load volume m3", "2", (350, 2_000, "litres")),
        ("No. of pallets", "3", "Pallet spaces", "12", (3, 12, "pallets")),
        ("Europaletten", "3", "Palettenstellplätze", "12", (3, 12, "pallets")),
        ("Volume", "3 pallets", "max_pallets", "12", (3, 12, "pallets")),
        ("delivery_volume", "3", "Pallets", "12", (3, 12, "pallets")),
        ("CBM", "500 l", "Cubic feet", "1000", (0.5, 28.316846592, "m³")),
        ("Lademeter", "0.4", "LDM", "13.6", (0.4, 13.6, "loading metres")),
        ("# Pallets", "3", "Palés", "12", (3, 12, "pallets")),
        ("Volume (dm3)", "350", "m3", "2", (350, 2_000, "litres")),
        ("Roll cages", "4", "Cages", "24", (4, 24, "cages")),
    ],
)
def test_volumes_of_stops_and_fleet_end_in_one_unit(heading, cell, limit, room, expected):
    day = read(table(heading, cell), fleet=f"preset,{limit}\ntruck_18t,{room}")
    assert (day.stops[0].delivery_volume, day.fleet[0].volume, day.volume_unit) == pytest.approx(expected)


@pytest.mark.parametrize(
    "heading", ["Pallet ID", "Pallet no", "Unit volume", "L", "Price per pallet", "Boxes"]
)
def test_what_is_no_volume(heading):
    assert column(read(table(heading, "3")), "delivery_volume") == [0]


def test_pallets_never_limit_cubic_metres_unless_converted():
    stops, fleet = table("Volume m3", "2"), "preset,Pallets\ntruck_18t,10"
    day = read(stops, fleet=fleet)
    assert day.fleet[0].volume is None
    assert 'volumes are in m³ and "Pallets" is in pallets, so it limits no load' in noted(day)
    assert read(stops, fleet=fleet, columns={"fleet.volume_m3": "Pallets*1.5"}).fleet[0].volume == 15
    assert "taken to be in pallets too" in noted(
        read(table("Pallets", "2"), fleet="preset,Volume\ntruck_18t,9")
    )


def test_of_volume_and_pallets_the_one_that_the_fleet_limits_is_used():
    stops = table("Volume,Pallets,Pallets returned", "2.5,3,1")
    day = read(stops, fleet="preset,Pallets\ntruck_18t,10")
    assert (day.stops[0].delivery_volume, day.stops[0].pickup_volume, day.volume_unit) == (3, 1, "pallets")
    assert '"Volume" (one measure beside the weight limits a load)' in noted(day)
    day = read(stops)
    assert (day.stops[0].delivery_volume, day.stops[0].pickup_volume, day.volume_unit) == (2.5, 0, "m³")
    assert "no limit on them is given for any vehicle" in noted(day)


def test_pallets_with_no_weight_can_give_one_too():
    assert "fuel is worked out for empty vehicles" in noted(read(table("Pallets", "3")))
    day = read(
        table("Pallets", "3"), fleet="preset,Pallets\ntruck_18t,9", columns={"delivery_kg": "Pallets*400"}
    )
    assert (day.stops[0].delivery_kg, day.stops[0].delivery_volume, day.volume_unit) == (1_200, 3, "pallets")


def test_a_saved_day_keeps_its_unit_under_another_fleet():
    saved = save(Saved(day=read(table("Litres", "300"))))
    day = read(saved, fleet="preset,Volume (m3)\nvan_3.5t,8")
    assert (day.fleet[0].volume, day.volume_unit) == (8_000, "litres")


def test_a_pickup_row_collects_its_volume_and_spread():
    content = "type,lat,lon,Weight kg,Pallets,SD kg\ndepot,50,7\npickup,51,7,400,2,50"
    (stop,) = read(content).stops
    assert (stop.pickup_kg, stop.pickup_volume, stop.pickup_sd_kg) == (400, 2, 50)
    assert (stop.delivery_kg, stop.delivery_volume, stop.delivery_sd_kg) == (0, 0, None)


def test_skills_come_from_lists_and_from_columns_of_yes_and_no():
    headings = "Skills,Tail lift required,Refrigerated?,Signature required,skill_keys"
    day = read(
        table(headings, '"crane; ADR",yes,,yes,', "none,no,x,no,1", "Tail-Lift,Y,0,no,0"),
        fleet="name,preset,Equipment,skill keys\nT,truck_18t,Liftgate + fridge + ADR,ja",
    )
    assert column(day, "skills") == [("crane", "ADR", "tail lift"), ("refrigerated", "keys"), ("Tail-Lift",)]
    assert set(day.fleet[0].skills) == {"Liftgate", "fridge", "ADR", "keys", "tail lift", "refrigerated"}
    assert noted(day).count("No vehicle has") == 1
    assert 'No vehicle has the skill "crane", so 1 stop cannot be served: A.' in noted(day)


def test_a_tail_lift_column_binds_only_a_fleet_that_speaks_of_skills():
    stops = table("Tail lift,Temperature", "yes,Ambient", "no,Chilled", "no,Ambient")
    for fleet in ({}, {"fleet": "preset\ntruck_18t"}):
        day = read(stops, **fleet)
        assert column(day, "skills") == [(), (), ()]
        assert '"Tail lift" (no fleet table says which vehicles have it)' in noted(day)
    day = read(stops, fleet="preset,Equipment\ntruck_18t,Tail lift + satnav + fridge")
    assert column(day, "skills") == [("tail lift",), ("Chilled",), ()]
    assert "No vehicle has" not in noted(day)
    assert column(read(table("Temperature", "4", "18"), fleet="skills\ncrane"), "skills") == [(), ()]


def test_and_parts_two_skills_only_beside_a_usual_one():
    day = read(table("skills", "crane and keys", "pick and pack"))
    assert column(day, "skills") == [("crane", "keys"), ("pick and pack",)]


def test_a_skill_can_be_named_or_declined_and_a_misspelt_one_gets_a_hint():
    stops = table("Narrow lane,Tail lift", "yes,yes")
    assert column(read(stops, columns={"skill_small": "Narrow lane", "skill_tail_lift": ""}), "skills") == [
        ("small",)
    ]
    assert column(read(stops, columns={"skills": "Narrow lane"}), "skills") == [("Narrow lane",)]
    day = read(table("skills", "tail lfit"), fleet="preset,skills\ntruck_18t,tail lift")
    assert 'Did you mean "tail lift"?' in noted(day)


@pytest.mark.parametrize(
    ("cells", "columns", "expected"),
    [
        (["1", "3", "", "-2"], {}, [1, 3, 0, -2]),
        (["1", "3", "", "2"], {"priority_rank": "Priority"}, [3, 1, 0, 2]),
        (["Low", "URGENT", "normal", "1 - High"], {}, [-1, 2, 0, 1]),
        (["H", "M", "L"], {}, [1, 0, -1]),
        (["P1", "P3", "", "p2"], {}, [5, 3, 0, 4]),
        (["500", "0.5", "0", "1000"], {}, [2, 1, 0, 3]),
    ],
)
def test_priorities(cells, columns, expected):
    assert column(read(table("Priority", *cells), columns=columns), "priority") == expected


def test_a_note_says_which_way_numbers_run():
    assert "The higher number wins: where not all can be served, 3 stays in before 1" in noted(
        read(table("Prio", "1", "3"))
    )
    assert "wins" not in noted(read(table("Prio", "low", "high")))


@pytest.mark.parametrize(
    ("heading", "expected"),
    [("Priority (1 = highest)", [2, 1]), ("Priority (5=high)", [1, 3]), ("Importance 1-5", [1, 3])],
)
def test_a_heading_may_say_which_way_numbers_run(heading, expected):
    assert column(read(table(heading, "1", "3")), "priority") == expected


def test_a_pin_finds_its_vehicle_in_any_spelling_and_an_unknown_one_is_named():
    stops = table("Pinned to", "van01", "Ku\u0308hler", "Vann 2", "Bob")
    day = read(stops, fleet="name,preset,count\nVan,van_3.5t,2\nKühler,truck_18t,1")
    assert [lock.vehicle for lock in day.locks] == ["Van 1", "Kühler"]
    assert [note.removeprefix("stops.csv, ") for note in day.notes] == [
        'row 5, column "Pinned to": Not pinned, because the fleet has no "Vann 2". Did you mean "Van 2"?',
        'row 6, column "Pinned to": Not pinned, because the fleet has no "Bob". It has Van 1 and Kühler.',
    ]
    assert day.stops[3].extras == (("Pinned to", "Bob"),)


def test_only_an_explicit_heading_pins():
    assert read(table("Vehicle", "Van 1")).locks == ()
    assert read(table("Pinned to", "Van 1", "", "Truck 2", "Van 1"), fleet=MIXED).locks == (
        Lock(vehicle="Van 1", stop_ids=("A", "D")),
        Lock(vehicle="Truck 2", stop_ids=("C",)),
    )


def test_an_order_s_lines_are_joined_and_pins_follow_the_ids():
    day = read(
        "id,type,lat,lon,delivery_kg,delivery_sd_kg,Pallets,skills,priority,pinned_to\nW,depot,50,7\n"
        "A,,51,7,100,30,1,crane,low,\nA,,51,7,200,40,2,Crane;ADR,high,Van 1\nA,,51.1,7,5,,,,,Van 2\n"
        "B,,51,7,heavy,,,,,Van 1",
        fleet=MIXED,
    )
    stop = day.stops[0]
    assert (stop.delivery_sd_kg, stop.delivery_volume, stop.skills, stop.priority) == (
        50,
        3,
        ("crane", "ADR"),
        1,
    )
    assert [(lock.vehicle, lock.stop_ids) for lock in day.locks] == [("Van 1", ("A",)), ("Van 2", ("A (2)",))]


@pytest.mark.parametrize(
    "heading",
    ["priority", "volume", "delivery_volume", "skills", "delivery_sd_kg", "Tail lift", "Requirements"],
)
def test_a_column_of_odd_text_is_only_carried(heading):
    odd = "ring the bell twice and then wait"
    day = read(table(f"{heading},{heading}", f"{odd},x y z a b", f"{odd},x y z a b"))
    assert (day.stops, day.set_aside) == (read(table("Note", "", "")).stops, ())
    assert day.stops[0].extras[0] == (heading, odd)


def test_an_odd_cell_counts_as_blank_unless_the_user_chose_its_column():
    stops = table("Pallets,Priority", "2,1", "3,2", "-1,soonish")
    day = read(stops)
    assert (column(day, "delivery_volume"), column(day, "priority")) == ([2, 3, 0], [1, 2, 0])
    assert 'row 5, column "Priority": Read as blank. "soonish" is no priority.' in noted(day)
    assert day.stops[2].extras == (("Pallets", "-1"), ("Priority", "soonish"))
    assert "A volume must be from 0" in reason(stops, columns={"delivery_volume": "Pallets"})


def test_a_volume_s_decimal_mark_does_not_change_how_weights_are_read():
    content = "type;lat;lon;Weight kg;Volume\ndepot;50;7\n;51;7;1,250;2.5"
    assert column(read(content), "delivery_kg") == [1.25]

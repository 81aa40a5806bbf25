import math

import pytest

from engine import PRESETS, SURFACES, VehicleType
from engine.problem.legs import rows_between
from tests.files.uploads import read, refusal


def legs_of(day):
    return rows_between(day.legs, [place.id for place in day.places])


def test_a_fleet_row_changes_only_what_it_names():
    day = read(
        fleet="name,preset,count,payload_kg,cda_m2,euro_class\nCold,truck_18t,3,7000,6.1,Euro V\n,van_3.5t"
    )
    cold = VehicleType.from_preset(
        "truck_18t", name="Cold", count=3, payload_kg=7000, cda_m2=6.1, euro_class=5
    )
    assert day.fleet == (cold, PRESETS["van_3.5t"])
    assert type(day.fleet[0].count) is int
    assert day.notes == ()


@pytest.mark.parametrize("written", ["TRUCK_7.5T", "7.5 t truck", "Truck 7.5t", '"truck 7,5 t"'])
def test_presets_in_words(written):
    assert read(fleet=f"preset\n{written}").fleet == (PRESETS["truck_7.5t"],)


def test_without_presets_a_name_may_be_one_and_the_default_is_noted():
    day = read(fleet="name,count\n18 t truck,1\nOld lorry,2")
    assert [vehicle.preset for vehicle in day.fleet] == ["truck_18t", "truck_7.5t"]
    assert "row 3" in day.notes[0]
    assert "7.5 t truck" in day.notes[0]


@pytest.mark.parametrize(
    ("fleet", "expected"),
    [
        ("preset\ntruck_19t", 'row 2, column "preset": Unknown vehicle preset "truck_19t". Did you mean'),
        ("preset,count\nvan_3.5t,2.5", 'row 2, column "count": The number of vehicles must be whole'),
        ("preset,payload_kg\nvan_3.5t,0", 'row 2, column "payload_kg"'),
        ("preset,cda_m2\npaper_1,5", 'row 2, column "cda_m2": The fuel model of paper_1 does not use this'),
        ("name,preset,count\nVan,van_3.5t,2\nSpare,,2", 'row 3, column "preset": Fill in one of'),
        ("preset,count\nvan_3.5t,0", "There are no vehicles"),
        ("colour\nred", "There is no column headed preset"),
    ],
)
def test_bad_fleets(fleet, expected):
    message = refusal(fleet=fleet)
    assert message.startswith("fleet.csv")
    assert expected in message


def test_a_leg_is_read_in_si_units_for_its_direction_only():
    day = read(
        legs="from,to,distance_km,duration_min,surface,grade,road_class\n007,12,31.5,40,Chip seal,4%,Rural"
    )
    (leg,) = legs_of(day)
    assert (leg["origin"], leg["destination"], leg["distance_m"], leg["duration_s"]) == (1, 2, 31_500, 2_400)
    assert (list(SURFACES)[leg["surface"]], leg["grade"], leg["road_class"]) == ("chip_seal", 0.04, 1)
    assert math.isnan(leg["wind_ms"])
    assert "own direction only" in day.notes[0]


def test_legs_of_other_places_are_noted_and_left_out():
    day = read(legs="from,to,wind_ms\n007,12,5\n12,007,5\n7,12,6\n12,12,0\n007,12,5")
    assert len(legs_of(day)) == 2
    assert day.notes == ('legs.csv, row 4: No stop has the id "7", so these legs were not used.',)


@pytest.mark.parametrize(
    ("legs", "expected"),
    [
        ("from,to,distance_km\n007,12,-3", 'row 2, column "distance_km": This must be from 0 to 20,000'),
        ("from,to,grade\n007,12,4", 'column "grade": A leg\'s grade (0.04 is a 4 % climb)'),
        ("from,to,surface\n007,12,ice", 'column "surface": Unknown surface "ice"'),
        ("from,to,grade\nA,B,0", 'No stop has the id "A" and "B"'),
    ],
)
def test_bad_legs(legs, expected):
    assert expected in refusal(legs=legs)

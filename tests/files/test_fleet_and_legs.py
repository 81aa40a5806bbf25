import math

import pytest

from engine import PRESETS, SURFACES, VehicleType
from engine.problem.legs import rows_between
from tests.files.uploads import noted, read, refusal, workbook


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


def vehicles(day):
    return [(each.name, each.preset, each.count, round(each.payload_kg)) for each in day.fleet]


@pytest.mark.parametrize(
    "fleet",
    [
        "Vehicle,Capacity (kg)\nA,1000\nB,8000",
        "Kennzeichen;Fahrzeugtyp;Nutzlast (t);Fahrer\nA;Sprinter;1,0;Ann\nB;Atego;8,0;Bob\nSumme;;9,0;",
        "Matrícula,Carga útil\nA,1000 kg\nB,8 t",
        "Immatriculation;Charge utile;Volume (m3)\nA;1;12\nB;8;40",
        "Truck ID,Max load (lbs)\nA,2204.6\nB,17637",
        "Kenteken;Laadvermogen;Aantal\nA;1000;1\nB;8000;1",
        "Vehicle,Payload,Fixed cost\n-,t,$\nA,1,50\n---,---,---\nB,8,90",
        "Targa;Portata (kg)\nA;1000\nB;8000",
        "Placa;Capacidade de peso;PBT (kg)\nA;1000;3500\nB;8000;17000",
    ],
)
def test_fleets_as_planners_keep_them(fleet):
    day = read(fleet=fleet)
    assert vehicles(day) == [("A", "van_3.5t", 1, 1_000), ("B", "truck_18t", 1, 8_000)]
    assert "taken from the 18 t truck" in noted(day)


def test_types_with_counts_costs_and_speeds():
    (van,) = read(
        fleet="Vehicle type,Number of vehicles,Payload,Cost per day,Max speed (mph)\nLuton,4,900,£55,50"
    ).fleet
    assert (van.name, van.count, van.payload_kg, van.fixed_cost) == ("Luton", 4, 900, 55)
    assert van.top_kmh == pytest.approx(80.4672)


def test_rows_that_are_alike_are_counted_and_others_numbered():
    day = read(fleet="type,payload_kg\nVan,900\nVan,1100\nVan,900")
    assert vehicles(day) == [("Van", "van_3.5t", 2, 900), ("Van (2)", "van_3.5t", 1, 1_100)]


def test_a_capacity_shares_the_unit_of_loads_that_are_as_small():
    day = read("lat,lon,Demand\n50.7,7.1,3", depot=(50.9, 7), fleet="Vehicle,Capacity\nA,20")
    assert day.fleet[0].payload_kg == 20


def test_a_capacity_in_pallets_is_not_one_in_kg():
    day = read(fleet="Vehicle,Capacity (pallets)\nA,12")
    assert day.fleet[0].payload_kg == PRESETS["truck_7.5t"].payload_kg
    assert "room in pallets limits no load" in noted(day)


def test_the_fleet_of_a_workbook_is_the_one_that_goes_with_the_stops():
    orders = [["id", "type", "lat", "lon", "Weight (kg)"], ["D", "depot", 50.9, 7], ["A", "", 50.7, 7.1, 5]]
    sheets = {}
    for name in ("Mon", "Tue"):
        sheets |= {
            f"{name} trucks": [["Plate", "Capacity kg", "X"], [name, 900, 2]],
            f"{name} orders": orders,
        }
    book = workbook(**sheets)
    assert read(book, fleet=book, sheet="tue orders").fleet[0].name == "Tue"
    day = read(book, fleet=book, sheet={"fleet": "Tue trucks"}, columns={"fleet.payload_t": "X"})
    assert vehicles(day) == [("Tue", "truck_7.5t", 1, 2_000)]


@pytest.mark.parametrize(
    "legs",
    [
        "Origin,Destination,Distance (m),Travel time (s)\n007,12,52000,2700",
        "Von;Nach;Entfernung;Fahrzeit\nCAFÉ MÜLLER;Düren;52,0;0:45",
        "origen,destino,distancia,tiempo\n007,12,52000,0.75",
        "from_id,to_id,miles,minutes\n007,12,32.3113,45",
        "De;À;Distance;Durée\n007;12;52 km;45 min",
    ],
)
def test_legs_under_other_headings_and_units(legs):
    (leg,) = legs_of(read(legs=legs))
    assert (leg["origin"], leg["destination"], round(leg["distance_m"]), leg["duration_s"]) == (
        1,
        2,
        52_000,
        2_700,
    )


def test_a_bad_leg_is_left_out_and_named():
    day = read(legs="from,to,distance_km\n007,12,52\n12,007,-3\n007,12,60")
    assert [leg["distance_m"] for leg in legs_of(day)] == [52_000]
    assert 'row 3, column "distance_km"' in noted(day)
    assert 'row 4, column "to": Row 2 gives this leg other values' in noted(day)


KM = [[0, 30, 44], [31, 0, 52], [45, 53, 0]]
MINUTES = [[0, 35, 40], [36, 0, 45], [41, 46, 0]]
IDS = ["depot", "007", "12"]


def matrix(values, corner="", scale=1):
    return [
        [corner, *IDS],
        *([place, *(v * scale for v in row)] for place, row in zip(IDS, values, strict=True)),
    ]


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def measured(day, field, scale):
    found = [[0] * 3 for _ in IDS]
    for leg in legs_of(day):
        found[leg["origin"]][leg["destination"]] = leg[field] / scale
    return found


@pytest.mark.parametrize(
    "legs",
    [
        as_csv(matrix(KM, "km")),
        as_csv(matrix(KM, "from/to", 1_000)),
        as_csv(matrix(KM))[1:],
        as_csv(KM),
        as_csv(matrix(KM)).replace("12", "12.0"),
        ",12,Depot,X,007\n007,52,31,9,0\nX,1,1,0,1\n12,0,45,9,53\nDepot,44,0,9,30",
    ],
)
def test_a_distance_matrix(legs):
    assert measured(read(legs=legs), "distance_m", 1_000) == KM


@pytest.mark.parametrize(
    "legs",
    [
        workbook(Fahrzeiten=matrix(MINUTES, scale=60), Entfernungen=matrix(KM)),
        as_csv([["Travel time (min)"], *matrix(MINUTES), [], ["Distances"], *matrix(KM)]),
        as_csv([*matrix(KM), *matrix(MINUTES)]),
    ],
    ids=["sheets", "titled", "bare"],
)
def test_distances_and_durations_at_once(legs):
    day = read(legs=legs)
    assert (measured(day, "distance_m", 1_000), measured(day, "duration_s", 60)) == (KM, MINUTES)


def test_a_matrix_that_does_not_say_what_it_holds_can_be_corrected():
    legs = as_csv(matrix(MINUTES))
    assert "read as distances. That is a guess" in noted(read(legs=legs))
    day = read(legs=legs, columns={"legs.duration_min": "1"})
    assert measured(day, "duration_s", 60) == MINUTES
    assert "guess" not in noted(day)


def test_half_a_matrix_holds_both_ways_and_a_bad_cell_is_named():
    day = read(legs="km,depot,007,12\ndepot,0,30,x\n007,,0,52\n12,,,0")
    assert measured(day, "distance_m", 1_000) == [[0, 30, 0], [30, 0, 52], [0, 52, 0]]
    assert '"x" in D2' in noted(day)

"""Each thing that a map's tags can say, on a map with one short way and one long."""

from dataclasses import replace

import pytest

from engine import Conditions, Itinerary, Scenario, price
from engine.files.streets.tag_values import height_m, speed_kmh, weight_kg
from tests.roads.maps import DIRECT_KM, NODES, ROUND_KM, day_on, loop, osm, there_and_back

VAN, TRUCK, HEAVY = "van_3.5t", "truck_7.5t", "truck_18t"
OPEN, SHUT = (DIRECT_KM, DIRECT_KM), (ROUND_KM, ROUND_KM)


def distances(content, *arguments, **options):
    return pytest.approx(
        [leg.distance_km for leg in there_and_back(content, *arguments, **options)], rel=1e-3
    )


@pytest.mark.parametrize(
    ("tags", "vehicle", "expected"),
    [
        ({}, TRUCK, OPEN),
        ({"oneway": "yes"}, TRUCK, (DIRECT_KM, ROUND_KM)),
        ({"oneway": "-1"}, TRUCK, (ROUND_KM, DIRECT_KM)),
        ({"oneway": "reversible"}, TRUCK, SHUT),
        ({"oneway:hgv": "yes"}, VAN, OPEN),
        ({"oneway:hgv": "yes"}, TRUCK, (DIRECT_KM, ROUND_KM)),
        ({"junction": "roundabout"}, TRUCK, (DIRECT_KM, ROUND_KM)),
        ({"highway": "motorway"}, TRUCK, (DIRECT_KM, ROUND_KM)),
        ({"highway": "motorway", "oneway": "no"}, TRUCK, OPEN),
        ({"highway": "footway"}, VAN, SHUT),
        ({"highway": "track", "access": "yes", "maxspeed": "30"}, VAN, SHUT),
        ({"access": "private"}, VAN, SHUT),
        ({"access": "no", "motor_vehicle": "yes"}, TRUCK, OPEN),
        ({"motor_vehicle": "agricultural;forestry"}, VAN, SHUT),
        ({"motor_vehicle:backward": "no"}, VAN, (DIRECT_KM, ROUND_KM)),
        ({"hgv": "no"}, VAN, OPEN),
        ({"hgv": "no"}, TRUCK, SHUT),
        ({"maxweight": "7.5"}, TRUCK, OPEN),
        ({"maxweight": "7.5"}, HEAVY, SHUT),
        ({"maxweightrating:hgv": "3500 kg"}, TRUCK, SHUT),
        ({"maxheight": "3.3"}, TRUCK, OPEN),
        ({"maxheight": "3.3"}, HEAVY, SHUT),
        ({"maxheight": "default"}, HEAVY, OPEN),
        ({"smoothness": "impassable"}, VAN, SHUT),
        ({"maxspeed": "walk"}, VAN, SHUT),
    ],
)
def test_a_ways_tags_decide_who_takes_it(tags, vehicle, expected):
    assert list(expected) == distances(loop(tags), vehicle)


@pytest.mark.parametrize(
    ("tags", "vehicle", "expected"),
    [
        ({"barrier": "bollard"}, VAN, SHUT),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, VAN, OPEN),
        ({"barrier": "gate"}, VAN, OPEN),
        ({"barrier": "gate", "locked": "yes"}, VAN, SHUT),
        ({"barrier": "lift_gate", "access": "private"}, VAN, SHUT),
        ({"barrier": "toll_booth"}, HEAVY, OPEN),
        ({"barrier": "height_restrictor", "maxheight": "2.8"}, VAN, OPEN),
        ({"barrier": "height_restrictor", "maxheight": "2.8"}, TRUCK, SHUT),
    ],
)
def test_a_barrier_stops_those_that_it_is_for(tags, vehicle, expected):
    assert list(expected) == distances(loop(node_tags={"M": tags}), vehicle)


@pytest.mark.parametrize(
    "tags",
    [
        {"hgv": "destination"},
        {"maxweight": "3.5", "maxweight:conditional": "none @ delivery"},
        {"highway": "pedestrian", "motor_vehicle:conditional": "delivery @ (06:00-11:00)"},
    ],
)
def test_a_road_for_deliveries_leads_to_its_stops_and_is_no_short_cut(tags):
    nodes = NODES | {"W": (-1_000, 0), "E": (2_000, 0)}
    content = osm(nodes, [("AMB", tags), ("ACDB", {}), ("WA", {}), ("BE", {})])
    day = day_on(content, {name: nodes[name] for name in "WEM"})
    through, into = price(day, [Itinerary(stop_ids=["E"]), Itinerary(stop_ids=["M"])]).routes
    assert (through.distance_km, into.distance_km) == pytest.approx((8, 3), rel=1e-3)


# From A east to J, where B lies to the north and E straight on. From E a road goes round to B.
JUNCTION = {"A": (0, 0), "J": (500, 0), "B": (500, 500), "E": (1_000, 0), "F": (1_000, 500)}


@pytest.mark.parametrize(
    ("to_way", "tags", "vehicle", "out_km"),
    [
        (1, {"restriction": "no_left_turn"}, VAN, 2),
        (2, {"restriction": "only_straight_on"}, VAN, 2),
        (1, {"restriction": "only_left_turn"}, VAN, 1),
        (0, {"restriction": "no_u_turn"}, VAN, 1),
        (1, {"restriction:hgv": "no_left_turn"}, VAN, 1),
        (1, {"restriction:hgv": "no_left_turn"}, TRUCK, 2),
        (1, {"restriction": "no_left_turn", "except": "psv;hgv"}, TRUCK, 1),
        (1, {"restriction": "no_left_turn", "except": "psv;hgv"}, VAN, 2),
    ],
)
def test_a_forbidden_turn_is_not_taken_nor_dodged_by_turning_round(to_way, tags, vehicle, out_km):
    nodes = JUNCTION | {"N": (520, 0)}  # where one way ends and the next begins, just past the junction
    ways = [("AJ", {}), ("JB", {}), ("JN", {}), ("NEFB", {})]
    content = osm(nodes, ways, relations=[(0, "J", to_way, tags)])
    assert [out_km, 1] == distances(content, vehicle, nodes)


@pytest.mark.parametrize(
    ("tags", "vehicle", "kmh"),
    [
        ({}, VAN, (30, 30)),
        ({"highway": "primary"}, VAN, (70, 70)),
        ({"maxspeed": "25 mph"}, VAN, (40.2336, 40.2336)),
        ({"maxspeed": "signals", "highway": "secondary"}, VAN, (60, 60)),
        ({"maxspeed": "70", "maxspeed:backward": "50"}, VAN, (70, 50)),
        ({"maxspeed": "70", "maxspeed:hgv": "40"}, VAN, (70, 70)),
        ({"maxspeed": "70", "maxspeed:hgv": "40"}, TRUCK, (40, 40)),
        ({"maxspeed": "none"}, TRUCK, (90, 90)),
    ],
)
def test_a_vehicle_keeps_to_the_limit(tags, vehicle, kmh):
    legs = there_and_back(loop(tags), vehicle)
    assert [3_600 * leg.distance_km / (leg.arrive_s - leg.depart_s) for leg in legs] == pytest.approx(kmh)


@pytest.mark.parametrize(
    ("read", "spellings"),
    [
        (speed_kmh, {"50": 50, "50 km/h": 50, "50kph": 50, "50;30": 30, "DE:urban": 50, "DE:zone30": 30}),
        (speed_kmh, {"DE:zone:20": 20, "GB:nsl_single": 96.56064, "10 knots": 18.52, "0": None, "x": None}),
        (weight_kg, {"7.5": 7_500, "7,5 t": 7_500, "3,500 kg": 3_500, "10 st": 9_071.85, "none": None}),
        (height_m, {"3.5": 3.5, "3,5m": 3.5, "12'6\"": 3.81, "13'": 3.9624, "below_default": None}),
    ],
)
def test_usual_spellings(read, spellings):
    assert {text: read(text) for text in spellings} == pytest.approx(spellings)


@pytest.mark.parametrize(
    ("tags", "surface"),
    [
        ({"surface": "asphalt"}, "average_asphalt"),
        ({"surface": "asphalt", "smoothness": "excellent"}, "new_asphalt"),
        ({"smoothness": "bad"}, "worn_asphalt"),
        ({"surface": "concrete:plates"}, "concrete"),
        ({"surface": "sett", "smoothness": "good"}, "cobbles"),
        ({"surface": "unpaved"}, "gravel"),
        ({"surface": "cheese"}, "chip_seal"),
    ],
)
def test_tagged_roads_keep_their_surface_and_the_others_take_the_days(tags, surface):
    day = day_on(loop(tags), {name: NODES[name] for name in "AB"})
    plan = price(replace(day, conditions=Conditions(surface="chip_seal")), [Itinerary(stop_ids=["B"])])
    assert (plan.routes[0].legs[0].surface, plan.tagged_share) == (
        surface,
        pytest.approx(float(surface != "chip_seal")),
    )


def test_resurfacing_overrides_tagged_roads_too():
    cobbled, smooth = (
        day_on(loop(tags), {name: NODES[name] for name in "AB"})
        for tags in ({"surface": "sett"}, {"smoothness": "excellent"})
    )
    resurfaced = Scenario.ready_made("Resurfaced roads", cobbled).applied_to(cobbled)
    litres = [price(day, [Itinerary(stop_ids=["B"])]).fuel_l for day in (cobbled, resurfaced, smooth)]
    assert litres[0] > litres[1] == pytest.approx(litres[2])


def test_a_cobbled_short_cut_loses_when_it_should():
    """It is 4.5 % shorter, and so always the quicker."""
    nodes = {"A": (0, 0), "B": (2_000, 0), "C": (1_000, 310)}

    def out_km(surface, vehicle):
        content = osm(nodes, [("AB", {"surface": surface, "maxspeed": "50"}), ("ACB", {"maxspeed": "50"})])
        return round(there_and_back(content, vehicle, nodes)[0].distance_km, 1)

    assert [out_km("asphalt", "truck_40t"), out_km("sett", "truck_40t"), out_km("sett", VAN)] == [2, 2.1, 2]

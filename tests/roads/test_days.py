"""Whole days on a street map."""

import json
import random
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import osmium
import pytest
from scipy.sparse.csgraph import floyd_warshall

import engine
from engine import Conditions, InputError, Itinerary, Prices, Rules, Scenario, TrafficPeriod, price, solve
from engine.files.day_reader import on_roads
from engine.files.streets import reading
from engine.model.tours import Tour
from engine.pricing.evaluator import Evaluator
from engine.pricing.tracing import trace
from engine.roads import paths
from engine.search.repair import repair
from tests.reference.fuel import litres_per_metre
from tests.reference.roads import road_between
from tests.roads.maps import NODES, day_on, loop, osm, there_and_back, tile, upload

SIDE, BLOCK_M = 6, 400


def town(seed):
    """A grid of streets with random limits, one-way streets and forbidden turns, and its drivable steps."""
    rng = random.Random(seed)
    nodes = {(x, y): (x * BLOCK_M, y * BLOCK_M) for x in range(SIDE) for y in range(SIDE)}
    ways, steps = [], {}
    for a in nodes:
        for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)):
            if b in nodes:
                rim = any(a[axis] == b[axis] in (0, SIDE - 1) for axis in (0, 1))
                kmh, oneway = (
                    rng.choice([20, 30, 50, 70]),
                    "no" if rim else rng.choice(["no", "no", "yes", "-1"]),
                )
                steps |= {
                    ends: (len(ways), kmh)
                    for ends, shut in (((a, b), "-1"), ((b, a), "yes"))
                    if oneway != shut
                }
                ways.append(
                    ([a, b], {"maxspeed": str(kmh), "oneway": oneway, "surface": rng.choice(["sett", "?"])})
                )
    turns = [(one, two) for one in steps for two in steps if one[1] == two[0] and one[0] != two[1]]
    banned = rng.sample(turns, 25)
    relations = [(steps[one][0], one[1], steps[two][0], {"restriction": "no_entry"}) for one, two in banned]
    allowed = [turn for turn in turns if turn not in banned]
    allowed += [(one, one[::-1]) for one in steps if one[::-1] in steps and all(one != a for a, _ in allowed)]
    # A one-way street that no turn leads into, or out of, is of no use on a round trip.
    while dead := [
        step
        for step in steps
        if step[::-1] not in steps and not all(any(turn[end] == step for turn in allowed) for end in (0, 1))
    ]:
        steps = {step: about for step, about in steps.items() if step not in dead}
        allowed = [turn for turn in allowed if set(turn) <= set(steps)]
    return nodes, osm(nodes, ways, relations=relations), steps, allowed


def town_day(seed, stops, **options):
    nodes, content, *_ = town(seed)
    chosen = random.Random(seed).sample(sorted(nodes), stops + 1)
    return day_on(content, {f"{x}-{y}": nodes[x, y] for x, y in chosen}, **options), chosen


@pytest.mark.parametrize("seed", range(4))
def test_paths_are_as_quick_as_floyd_warshall_finds_when_only_time_costs(seed):
    _, _, steps, allowed = town(seed)
    day, chosen = town_day(seed, 7, settings=upload("prices.toml", "[prices]\nfuel_per_l = 0"))
    number = {step: at for at, step in enumerate(steps)}
    seconds = [3.6 * BLOCK_M / kmh for _, kmh in steps.values()]
    links = np.zeros((len(steps),) * 2)
    for one, two in allowed:
        links[number[one], number[two]] = seconds[number[two]]
    between = floyd_warshall(links) + np.array(seconds)[:, None]
    for order in permutations(range(1, 8), 2):
        route = price(day, [Itinerary(stop_ids=[day.places[at].id for at in order])], speeds="limit").routes[
            0
        ]
        for leg, (a, b) in zip(route.legs, pairwise([chosen[at] for at in (0, *order, 0)]), strict=True):
            firsts, lasts = (
                [number[step] for step in steps if step[end] == at] for end, at in ((0, a), (1, b))
            )
            assert leg.arrive_s - leg.depart_s == pytest.approx(
                between[np.ix_(firsts, lasts)].min(), rel=1e-3
            )


def test_every_figure_is_the_sum_over_the_real_segments():
    day, _ = town_day(1, 5, elevation=tile(lambda east, north: 300 + 30 * np.sin(east / 300) + north / 40))
    day = replace(day, conditions=Conditions(wind_ms=14, wind_from_deg=40, temperature_c=3))
    plan = solve(day, iterations=1)
    straight = road_between(replace(day, roads=None), *day.places[:2])
    for route, traces in zip(plan.routes, trace(day, plan.routes), strict=True):
        for leg, line in zip(route.legs, traces, strict=True):
            north, east = np.diff(line.lats), np.diff(line.lons) * np.cos(np.radians(line.lats[1:]))
            litres = 0
            for at, length_m in enumerate(line.lengths_m):
                off_the_nose = np.radians(40) - np.arctan2(east[at], north[at])
                road = replace(
                    straight,
                    headwind_ms=14 * np.cos(off_the_nose),
                    crosswind_ms=14 * np.sin(off_the_nose),
                    grade=np.diff(line.heights_m)[at] / length_m,
                    elevation_m=line.heights_m[at : at + 2].mean(),
                    surface_factor=2.0 if line.surfaces[at] >= 0 else 1.08,
                )
                speed_kmh = min(leg.cruise_kmh, line.limits_kmh[at])
                rates = litres_per_metre(day.fleet[0], road, leg.load_kg, speed_kmh, line.limits_kmh[at])
                litres += length_m * sum(rates.values())
            assert (leg.fuel_l, leg.distance_km) == pytest.approx(
                (litres, sum(line.lengths_m) / 1e3), rel=1e-4
            )


@pytest.mark.parametrize("seed", range(3))
def test_hard_windows_hold_on_the_real_streets_in_traffic(seed):
    day, _ = town_day(seed, 14)
    rng = random.Random(seed)
    starts_s = [8 * 3_600 + rng.uniform(0, 2_400) for _ in day.stops]
    stops = [
        replace(s, window_start_s=at, window_end_s=at + 60) for s, at in zip(day.stops, starts_s, strict=True)
    ]
    jam = TrafficPeriod(from_s=8.2 * 3_600, to_s=9 * 3_600, cap_kmh=33)
    day = replace(day, stops=stops, traffic=[jam], rules=Rules(max_late_s=0, service_s=30))
    plan = solve(day, iterations=3)
    assert (plan.unassigned, plan.violations, plan.stops_on_time) == ((), (), 14)
    assert price(day, plan).total_cost == pytest.approx(plan.total_cost)


def test_a_route_that_fails_is_mended_and_loses_no_stop():
    day, _ = town_day(0, 4)
    evaluator = Evaluator.of(day)

    def cost(tour):
        return float("inf") if {1, 3} <= set(tour.stops) else len(tour.stops) + 9 * bool(tour.stops)

    mended = repair((Tour(0, (1, 2, 3)), Tour(0, (4,))), evaluator.model, cost)
    assert sorted(sorted(tour.stops) for tour in mended) == [[1, 2], [3, 4]]


def test_stops_out_of_reach_are_named_with_their_distance_and_the_rest_is_planned():
    nodes = NODES | {"X": (5_000, 3_000), "Y": (5_200, 3_000)}
    places = {
        "A": (0, 0),
        "B": (1_000, -30),
        "walk": (500, -300),
        "field": (3_000, 500),
        "island": (5_000, 3_000),
    }
    day = day_on(osm(nodes, [("AMB", {}), ("ACDB", {}), ("XY", {})]), places | {"abroad": (-7_000, 0)})
    plan = solve(day, iterations=1)
    reasons = {left.id: left.reason for left in plan.unassigned}
    assert sorted(plan.routes[0].stop_ids) == ["B", "walk"]
    assert "walk (300 m)" in day.notes[-1]
    assert "Too far from any road: it lies 2.0 km from" in reasons["field"]
    assert "Outside the street map, 7.0 km from" in reasons["abroad"]
    assert reasons["island"].startswith("Cut off")
    assert "the nearest is 4.7 km away" in reasons["island"]
    assert "Cannot reach island" in price(day, [Itinerary(stop_ids=["island"])]).violations[0]


def test_the_depots_side_of_a_low_bridge_is_served_however_many_stops_lie_beyond():
    nodes = {name: (1_500 * at, 0) for at, name in enumerate("DABCE")}
    content = osm(nodes, [("DA", {}), ("AB", {"maxheight": "2.9"}), ("BCE", {})])
    plan = solve(day_on(content, nodes), iterations=0)
    assert (plan.routes[0].stop_ids, len(plan.unassigned)) == (("A",), 3)


def test_a_stop_that_only_the_van_can_reach_gets_the_van():
    nodes = NODES | {"V": (2_500, 0)}
    content = osm(nodes, [("AMB", {}), ("ACDB", {}), ("BV", {"maxweight": "3.5"})])
    places = {name: nodes[name] for name in "ABCDV"}
    day = day_on(content, places, "Lorry,truck_7.5t,3\nVan,van_3.5t,1", delivery_kg=1_000)
    plan = solve(day, iterations=2, start=[Itinerary(stop_ids=["B", "V"], vehicle_type="Lorry")])
    assert {route.vehicle_type: sorted(route.stop_ids) for route in plan.routes} == {
        "Van": ["V"],
        "Lorry": list("BCD"),
    }


def test_new_conditions_and_prices_find_no_path_again(monkeypatch):
    day, _ = town_day(2, 6)
    plan = solve(day, iterations=1)
    monkeypatch.setattr(paths, "find_path", None)
    monkeypatch.setattr(paths, "sum_paths", None)
    other = Scenario(
        name="x", conditions=Conditions(wind_ms=20, surface="gravel"), prices=Prices(fuel_per_l=9)
    )
    comparison = engine.compare(day, [other], plan=plan, replan=False)
    assert comparison.exposure.swings
    assert comparison.outcomes[0].retuned.distance_km == pytest.approx(plan.distance_km)


def test_a_map_is_cached_by_its_content(monkeypatch, maps_folder):
    first = there_and_back(loop())
    (kept,) = maps_folder.iterdir()
    with monkeypatch.context() as patch:
        patch.setattr(reading, "read_osm", None)
        assert there_and_back(loop()) == first
    assert there_and_back(loop({"oneway": "yes"})) != first
    kept.write_bytes(kept.read_bytes()[:200])
    assert there_and_back(loop()) == first


def as_pbf(content, folder):
    with osmium.SimpleWriter(folder / "town.osm.pbf") as writer:
        for thing in osmium.FileProcessor(osmium.io.FileBuffer(content.encode(), "osm")):
            writer.add(thing)
    return (folder / "town.osm.pbf").read_bytes()


def test_other_forms_of_one_map_read_alike(tmp_path):
    head, root, *lines, end = loop().split("\n")
    forms = [
        as_pbf(loop(), tmp_path),
        loop(first_id=-50),
        "\n".join([head, root, *reversed(lines), end]),
        "\ufeff" + loop().replace("\n", "\r\n"),
        osm(NODES, [("AMB?", {}), ("ACDB", {})]),
    ]
    assert [there_and_back(form) for form in forms] == [there_and_back(loop())] * len(forms)


def test_a_map_that_cannot_be_used_is_named(tmp_path):
    for content, message in (
        (loop()[:-60], "town.osm: The map is damaged or cut short"),
        (as_pbf(loop(), tmp_path)[:-20], "damaged or cut short"),
        ("lat,lon\n1,2", "This is not a street map"),
        (b"\x1f\x8b\x08", "unpack it first"),
        (osm(NODES, [("AB", {"highway": "footway"})]), "no roads that a vehicle may use"),
        (osm({"X": (9e4, 0), "Y": (9e4, 99)}, [("XY", {})]), "no roads near these stops. It covers"),
        (osm({"X": (4e3, 0), "Y": (5e3, 0)}, [("XY", {})]), "depot cannot be reached. Outside .* 4.0 km"),
    ):
        with pytest.raises(InputError, match=message):
            there_and_back(content)


def test_a_map_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "planet.osm.pbf").open("wb") as sparse:
        sparse.truncate(2**40)
    with pytest.raises(InputError, match="larger than the limit of 200 MB"):
        engine.read_day(
            upload("s.csv", "lat,lon\n50.5,6.5"), depot=(50.5, 6.51), roads=tmp_path / "planet.osm.pbf"
        )


def test_a_saved_scenario_holds_its_streets_and_exports_follow_them():
    day = day_on(
        loop({"oneway": "yes"}),
        {name: NODES[name] for name in "AB"},
        elevation=tile(lambda east, _: east / 50),
    )
    plan = solve(day, iterations=0)
    saved = engine.save(engine.Saved(day=day, plan=plan))
    assert engine.read_saved(upload("day.greenhaul", saved)).plan.total_cost == pytest.approx(plan.total_cost)
    assert json.loads(engine.plan_to_json(plan))["legs_from"] == "roads"
    collection = json.loads(engine.export(day, plan, "geojson"))
    line = collection["features"][0]["geometry"]["coordinates"]
    assert max(lat for _, lat in line) == pytest.approx(50.5 + 500 / 111_195)
    assert len(line) == 5, "its corners, and no points along the straight"
    for form in ("geojson", "gpx"):
        assert "OpenStreetMap" in engine.export(day, plan, form).decode()
    assert engine.export(day, plan, "gpx").count(b"<trkpt") == 5

    with pytest.raises(InputError, match="The depot cannot be reached"):
        on_roads(replace(day, depots=[replace(day.depots[0], lat=50.6)]), None, None)
    assert (
        "now level"
        in engine.read_day(upload("day.greenhaul", saved), roads=upload("t.osm", loop())).notes[-1]
    )

    document = json.loads(saved)
    document["day"]["roads"]["points"] = document["day"]["roads"]["gates"] | {"rows": 0}
    with pytest.raises(InputError, match=r"day\.roads\.points"):
        engine.read_saved(upload("day.greenhaul", json.dumps(document)))

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import PRESETS, InputError, Itinerary, price, read_routes, solve
from engine.cli.summary import summary
from engine.problem.legs import matrix_between
from engine.reports import route_map, tables
from engine.reports.wording import Money
from tests.branches import reached, reaches
from tests.files.benchmarks import CVRP, PICKUPS, SOLOMON, SOLOMON_SOL, TOWNS
from tests.files.uploads import read, upload


def distances(day):
    return matrix_between(day.legs, [place.id for place in day.places]).tolist()


def having(text, line):
    return text.replace("CAPACITY", f"{line}\nCAPACITY")


def with_section(text, section):
    return text.replace("DEPOT_SECTION", f"{section}\nDEPOT_SECTION")


def solution(text):
    return read_routes(upload(text, "best.sol"))


def explicit(layout, numbers):
    text = re.sub(r"NODE_COORD_SECTION[\d\s]+", f"EDGE_WEIGHT_SECTION\n{numbers}\n", CVRP)
    return text.replace("EUC_2D", f"EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}")


WINDOWS = "TIME_WINDOW_SECTION\n1 0 200\n2 50 60\n3 0 30\n4 0 150"


def test_a_solomon_file_keeps_its_numbers():
    day = read(SOLOMON)
    first = day.stops[0]
    assert [place.id for place in day.places] == ["0", "1", "2", "3"]
    assert (first.window_start_s, first.window_end_s, first.service_s, first.delivery_kg) == (50, 60, 10, 10)
    assert (first.plane_xy, first.lat, day.depots[0].window_end_s) == ((13, 14), None, 200)
    assert [(vehicle.count, vehicle.payload_kg) for vehicle in day.fleet] == [(3, 20)]
    assert (day.rules.max_late_s, day.rules.max_shift_s) == (0, None)
    assert "truncated to one decimal" in day.notes[0]


def test_decimals_in_a_solomon_file_are_kept():
    day = read(SOLOMON.replace("13         14         10 ", "13.5       14       9.5 "))
    assert (day.stops[0].plane_xy, day.stops[0].delivery_kg) == ((13.5, 14), 9.5)


def test_the_cost_is_the_distance_and_nothing_is_burnt():
    day = read(SOLOMON)
    for plan in (price(day, solution(SOLOMON_SOL)), solve(day, iterations=1)):
        assert plan.total_cost == plan.cost.distance == pytest.approx(24.8, abs=1e-9)
        assert (plan.violations, plan.unassigned, plan.fuel_l, plan.co2e_kg) == ((), (), 0, 0)


def test_a_route_leaves_at_0_and_takes_as_long_as_it_is_far():
    (route,) = price(read(having(CVRP, "SERVICE_TIME : 7")), solution("Route #1: 1 2")).routes
    assert [(leg.depart_s, leg.arrive_s) for leg in route.legs] == [(0, 5), (12, 17), (24, 33)]


def test_broken_rules_are_told_in_the_files_units():
    plan = price(read(SOLOMON), solution("Route #1: 1 2 3"))
    assert plan.violations == (
        "Vehicle 1: Carries 35 on leaving the depot; its payload is 20.",
        "Vehicle 1: Is 35 late at 2; windows are hard.",
    )


def test_a_solution_counts_customers_whatever_their_node_numbers():
    plan = price(read(CVRP), solution("Route #1:\t2  1\r\nroute 2 : 0 3 0\nRoute #3:\nCost: 25"))
    assert [route.stop_ids for route in plan.routes] == [("3", "2"), ("4",)]
    assert plan.total_cost == 25


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Route #1: 2 3 4", "customer 4, and the day has 3"),
        ("Route #1: 1 x", "best.sol: Expected a route"),
        ("Route #1: 1\n2 3", "on one line"),
        ("Route #1: 1 1", "already served"),
    ],
)
def test_a_bad_solution_is_refused(text, complaint):
    with pytest.raises(InputError, match=complaint):
        price(read(CVRP), solution(text))


@pytest.mark.parametrize(
    ("text", "distance", "note"),
    [
        (CVRP, 3, "rounded to whole numbers"),
        (with_section(CVRP, WINDOWS), 2.8, "truncated to one decimal"),
        (CVRP.replace("tiny-k2", "CMT6"), 8**0.5, "not rounded"),
        (CVRP.replace("tiny-k2", "tai75a"), 8**0.5, "not rounded"),
        (CVRP.replace("4 8 8", "4 7.5 10"), 2.5, "not rounded"),
        (CVRP.replace("4 8 8", "4 7.5 10").replace("tiny-k2", "F-n4-k2"), 3, "rounded to whole numbers"),
        (CVRP.replace("EUC_2D", "EXACT_2D"), 8**0.5, "not rounded"),
        (CVRP.replace("EUC_2D", "FLOOR_2D"), 2, "truncated to whole numbers"),
        (CVRP.replace("EUC_2D", "FLOOR_2D\nSCALE : 100"), 2.82, "truncated to steps of 1/100"),
        (CVRP.replace("EUC_2D", "CEIL_2D").replace("4 8 8", "4 9 9"), 2, "rounded up"),
    ],
)
def test_rounding_follows_the_family(text, distance, note):
    day = read(text)
    assert distances(day)[0][3] == distance
    assert note in day.notes[0]


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "99999999 1 2 3 1 0\n4 5 2 4 0 6 3 5 6 0"),
        ("LOWER_ROW", "1 2 4 3\n5 6"),
        ("UPPER_COL", "1\n2 4\n3 5 6"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_every_layout_of_a_matrix(layout, numbers):
    assert distances(read(explicit(layout, numbers))) == [
        [0, 1, 2, 3],
        [1, 0, 4, 5],
        [2, 4, 0, 6],
        [3, 5, 6, 0],
    ]


def test_the_depot_need_not_come_first_nor_rows_in_order():
    text = CVRP.replace("1 0\n2 10\n3 10\n4 15", "4 15\n3 0\n1 7\n2 10").replace("1\n-1", "3\n-1")
    day = read(text)
    assert [(place.id, place.delivery_kg) for place in day.places] == [
        ("3", 0),
        ("1", 7),
        ("2", 10),
        ("4", 15),
    ]
    assert distances(day)[0] == [0, 9, 5, 12]


@pytest.mark.parametrize(
    "text",
    [
        CVRP.lower(),
        CVRP.replace(" : ", ":\t").replace("\n", "\t\r\n"),
        CVRP.replace("_SECTION", "_SECTION :").replace("EOF\n", ""),
        CVRP.replace("CAPACITY : 20\n", "").replace("EOF", "CAPACITY : 20\nEOF\nanything"),
        "# a remark\n" + CVRP.replace("Generated", "GEOFF: see DEPOT_SECTION"),
        CVRP.encode("utf-16"),
    ],
)
def test_other_spellings_give_the_same_day(text):
    day, usual = read(text), read(CVRP)
    assert (replace(day, legs=None), distances(day)) == (replace(usual, legs=None), distances(usual))
    assert day.fleet[0].count is None


def test_a_distance_limit_counts_service_times():
    text = having(CVRP, "SERVICE_TIME : 10\nDISTANCE : {}")
    roomy, tight = (solve(read(text.format(limit)), iterations=1) for limit in (39, 38))
    assert (roomy.total_cost, tight.total_cost) == (19 + 6, 10 + 18 + 6)
    (left,) = solve(read(text.format(27)), iterations=1).unassigned
    assert left.reason == "The trip there and back takes 28; the longest shift is 27."


def test_pickups_and_figures_in_the_millions():
    day = read(PICKUPS)
    plan = solve(day, iterations=1)
    assert [route.stop_ids for route in plan.routes] == [("3", "2")]  # the short way round overloads it
    assert (plan.total_cost, plan.violations) == (12_000_000, ())
    assert price(day, plan).total_cost == 12_000_000
    assert "divided by 10,000" in day.notes[-1]


def test_real_vehicles_keep_their_limit_on_payload():
    with pytest.raises(InputError, match="payload must be from 1 to 200,000"):
        read(fleet="preset,payload_kg\ntruck_40t,8000000")


def test_a_tour_has_one_vehicle():
    plan = solve(
        read(re.sub(r"CAPACITY.*\n|DEMAND_SECTION[\d\s]+", "", CVRP).replace("CVRP", "TSP")), iterations=1
    )
    assert (len(plan.routes), plan.total_cost) == (1, 25)


def test_optaplanners_files_have_towns_and_say_what_their_distances_mean():
    day = read(TOWNS)
    assert [(stop.id, stop.name) for stop in day.stops] == [
        ("55", "SAINT GEOFFROY"),
        ("027", "VILVOORDE: ZUID"),
    ]
    first = day.stops[0]
    assert (first.lat, first.lon, first.window_start_s, first.service_s) == (50.5, 4.7, 43_200, 300)
    assert (distances(day)[0], day.fleet[0].count) == ([0, 0.5, 0.141], 2)
    assert "in degrees" in day.notes[0]
    assert "driving takes next to no time" in day.notes[1]


def test_a_fleet_table_changes_the_files_vehicle_and_a_preset_is_refused():
    day = read(CVRP, fleet="name,count,payload_kg\nBig,1,35")
    assert len(solve(day, iterations=1).routes) == 1
    with pytest.raises(InputError, match="preset cannot drive it"):
        price(replace(day, fleet=[PRESETS["van_3.5t"]]), [Itinerary(stop_ids=["2"])])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (CVRP.replace("1\n-1", "1\n2\n-1"), "several depots"),
        (CVRP.replace("CVRP", "PDPTW"), "pickup-and-delivery pairs"),
        (PICKUPS.replace("VRPSPD", "CVRP"), "pickup-and-delivery pairs"),
        (CVRP.replace("CVRP", "OVRP"), "do not return"),
        (CVRP.replace("CVRP", "CCVRP"), 'TYPE "CCVRP"'),
        (with_section(CVRP, "PRIZE_SECTION\n1 0"), "prizes"),
        (with_section(CVRP, "RELEASE_TIME_SECTION\n1 0"), "release times"),
        (with_section(CVRP, "BACKHAUL_SECTION\n2 -1"), "backhaul"),
        (with_section(CVRP, "CAPACITY_SECTION\n1 5"), "mixed"),
        (having(with_section(CVRP, WINDOWS), "DISTANCE : 20"), "length apart from its duration"),
        (having(CVRP, "RISK_THRESHOLD : 5"), "RISK_THRESHOLD"),
        (having(CVRP, "VEHICLE : 5"), "Did you mean VEHICLES"),
        (having(CVRP, "VEHICLES : 1.5"), "whole"),
        (having(CVRP, "CAPACITY : 5"), "twice"),
        (CVRP.replace("CAPACITY : 20\n", ""), "CAPACITY is missing"),
        (CVRP[: CVRP.index("DEMAND")], "DEMAND_SECTION is missing"),
        (CVRP.replace("EUC_2D", "GEO"), 'EDGE_WEIGHT_TYPE is "GEO"'),
        (CVRP.replace("4 8 8\n", ""), "3 rows for 4 nodes"),
        (CVRP.replace("4 8 8", "3 8 8"), "Node 3 is listed twice"),
        (CVRP.replace("4 15", "5 15"), "Node 5 is not in NODE_COORD_SECTION"),
        (CVRP.replace("4 8 8", "4 8 8 8"), "node 4: Expected x and y"),
        (CVRP.replace("4 8 8", "4 8,5 8"), "decimals with a point"),
        (CVRP.replace("4 8 8", "4 nan 8"), "Expected a number"),
        (CVRP.replace("4 15", "4 -15"), "node 4: Expected a number of 0 or more"),
        (CVRP.replace("1 0\n", "1 5\n"), "Node 1 is the depot"),
        (CVRP.replace("4 8 8", "4 8 1e9"), "limit is 20,000,000"),
        (explicit("LOWER_ROW", "1 2 3"), "has 3 numbers"),
        (SOLOMON.replace("50         60", "70         60"), "due at 60, before it is ready at 70"),
        (SOLOMON[:-5], "7 values, not 6"),
        (SOLOMON.replace("CUSTOMER\n", ""), "A Solomon file has"),
    ],
)
def test_what_cannot_be_honoured_or_read_is_refused_by_name(text, complaint):
    with pytest.raises(InputError, match=rf"^stops\.csv: .*{complaint}"):
        read(text)


def test_too_many_stops_are_refused_before_any_matrix(monkeypatch):
    monkeypatch.delattr("engine.files.benchmarks.vrplib_files.read_distances")
    rows = "".join(f"{node} 1 1 1 0 9 0\n" for node in range(4, 5_002))
    for text in (SOLOMON + rows, CVRP.replace("DIMENSION : 4", "DIMENSION : 5002")):
        with pytest.raises(InputError, match="5,001 stops, and the limit is 5,000"):
            read(text)


@reaches(read=25)
@settings(max_examples=300)
@given(st.sampled_from([SOLOMON, CVRP, PICKUPS, TOWNS]), st.data())
def test_a_damaged_file_is_read_or_refused(text, data):
    words = re.split(r"(\s+)", text)
    for _ in range(2):
        slip = st.sampled_from(["", "\n", "0", "-1", "1e14", "inf", "x", ":", "²", "EOF", "X_SECTION"])
        words[data.draw(st.integers(0, len(words) - 1))] = data.draw(slip)
    try:
        day = read("".join(words))
    except InputError:
        return
    reached("read")
    assert np.isfinite(distances(day)).all()


@pytest.mark.parametrize("text", [SOLOMON, PICKUPS, TOWNS])
def test_no_report_gives_a_unit_that_the_file_lacks(text):
    day = read(text)
    plan = solve(day, iterations=0)
    pages = [summary(day, plan), tables.route_figures(day, plan, Money.of(day, plan))]
    pages += [tables.stop_list(day, plan), *tables.assumptions(day).values()]
    if text != PICKUPS:
        pages.append(str(route_map.drawing(day, plan)))
    words = re.sub(r"&#(\d+);", lambda entity: chr(int(entity[1])), " ".join(pages))
    assert re.findall(r"\b(?:km|kg|litres|CO2e|min|Wind|\d\d:\d\d)\b|€", words) == []
    assert "The cost is the file's distance" in words


def test_a_plane_is_drawn_with_y_upwards_and_equal_axes():
    shapes = route_map.drawing(read(SOLOMON), None)
    (depot_up, depot_right), (up, right) = shapes["depots"][0]["at"], shapes["stops"][0]["at"]
    assert up > depot_up
    assert (up - depot_up) / (right - depot_right) == pytest.approx(4 / 3, rel=1e-4)

"""Files of every format so far, which must open for good: never write them again."""

import datetime as dt
import json
from dataclasses import replace
from pathlib import Path

import pytest

from engine import Rules, Saved, TrafficPeriod, read_day, read_saved
from engine.problem.origin import LearnedFigures, Origin, RouteOrigin
from tests.files.uploads import upload
from tests.saving.test_saved import assert_same, reopened

HERE = Path(__file__).parent


def test_a_long_route_of_format_1_gets_no_break_and_costs_what_it_did():
    saved = read_saved(HERE / "format_1_long_route.greenhaul")
    (route,), (outcome,) = saved.plan.routes, saved.comparison.outcomes
    assert sum(leg.driving_s for leg in route.legs) > 7 * 3_600
    assert (saved.notes, route.breaks, route.violations) == ((), (), ())
    costs = [plan.total_cost for plan in (saved.plan, saved.shortest, outcome.kept)]
    assert costs == pytest.approx([416.021832538, 418.765224196, 427.021832538], rel=1e-9)
    holders = (saved.day, saved.planned_for, *saved.pins, saved.comparison.day, outcome.day)
    assert len({holder.rules for holder in holders}) == 3
    assert {holder.rules.break_after_s for holder in holders} == {None}
    assert_same(reopened(saved), saved)


def test_a_street_map_of_format_1_opens_whole():
    saved = read_saved(HERE / "format_1_streets.greenhaul")
    for each in (saved, reopened(saved)):
        assert (each.notes, each.plan.legs_from) == ((), "roads")
        figures = each.plan.total_cost, each.plan.distance_km, each.plan.tagged_share
        assert figures == pytest.approx((80.303572995, 2.999897638, 0.333343812), rel=1e-8)


def test_format_2_opens_with_its_rules():
    day = read_day(HERE / "format_2.greenhaul")
    (a, b, far, *_), (lorry, van) = day.stops, day.fleet
    assert ([depot.id for depot in day.depots], day.volume_unit) == (["N", "S"], "pallets")
    assert (a.delivery_sd_kg, a.delivery_volume, a.skills) == (500, 4, ("tail lift",))
    assert (b.pickup_sd_kg, b.pickup_volume, b.priority, far.priority) == (80, 1, 2, -1)
    assert (lorry.depot, lorry.volume, lorry.skills) == ("N", 12, ("tail lift",))
    assert (lorry.fuel_correction.loads_kg, lorry.fuel_correction.factors[-1]) == ((0, 3_400), 1.15)
    assert (van.depot, van.shift_start_s, van.shift_end_s) == ("S", 25_200, 61_200)
    assert (van.max_stops, van.max_distance_km, van.takes_breaks) == (3, 250, True)
    caps = {"max_shift_s": None, "max_stops": 2, "max_distance_km": 1_200}
    assert day.rules == Rules(break_after_s=14_400, break_s=1_800, demand_spread=0.1, reload_s=900, **caps)
    assert [(lock.vehicle, lock.vehicle_type, lock.stop_ids, lock.whole_route) for lock in day.locks] == [
        ("Van 1", "Van", ("D", "C"), True),
        ("Lorry 1", "", ("A", "B"), False),
    ]


def test_format_2_opens_with_its_work_and_costs_what_it_did():
    saved = read_saved(HERE / "format_2.greenhaul")
    plan, (no_breaks, no_van) = saved.plan, saved.comparison.outcomes
    assert (saved.notes, plan.violations, [stop.id for stop in plan.unassigned]) == ((), (), ["E"])
    assert [route.reserve_kg for route in plan.routes] == [1_100, 186, 127]
    assert [pause.where for pause in plan.routes[1].breaks] == ["road", "road"]
    costs = plan.total_cost, plan.cost.recourse, no_breaks.retuned.total_cost
    assert costs == pytest.approx((799.223080, 1.973750, 777.137004))
    assert no_van.day.locks == saved.day.locks[1:]
    assert [route.stop_ids for route in saved.today] == [("A", "007"), ("B", "C", "D")]

    demand, traffic, fuel = (each.apply(saved.day, dt.date(2026, 3, 16)).day for each in saved.predictors)
    assert (demand.stops[1].delivery_kg, demand.stops[1].delivery_sd_kg) == (405.7, 102)
    assert traffic.traffic == (TrafficPeriod(from_s=25_200, to_s=36_000, factor=0.5),)
    assert fuel.fleet[0].fuel_correction not in (None, saved.day.fleet[0].fuel_correction)
    assert_same(reopened(saved), saved)


OTHER_LEGS = "The routes that were saved with this day had been planned for other legs."
OTHER_PLACES = "The routes that were saved with this day had been planned for other depots or stops."


def format_2_with(notes, search=None):
    document = json.loads((HERE / "format_2.greenhaul").read_text("utf-8"))
    document["day"]["notes"] = notes
    document["plan"]["search"] = search
    return upload(json.dumps(document), "day.greenhaul")


@pytest.mark.parametrize(
    ("flags", "parts"),
    [
        ([], ()),
        ([OTHER_LEGS], ("legs",)),
        ([OTHER_PLACES], ("depots", "stops")),
        ([OTHER_LEGS, OTHER_PLACES], ("legs", "depots", "stops")),
    ],
)
def test_format_2s_sentences_on_stale_routes_become_data(flags, parts):
    saved = read_saved(format_2_with(["A remark.", *flags]))
    assert saved.origin == Origin(routes=RouteOrigin(planned_for_other=parts))
    assert saved.day.notes == ("A remark.",)
    assert_same(reopened(saved), saved)


def test_format_2s_sentences_are_not_about_routes_that_were_searched_anew():
    search = {"method": "gwo-mlp", "seed": 1, "iterations": 1, "seconds": 1, "stopped_by": "iterations"}
    saved = read_saved(format_2_with([OTHER_LEGS, OTHER_PLACES], search))
    assert (saved.origin, saved.day.notes) == (Origin(), ())


def test_format_2s_remarks_on_generated_and_learned_figures_become_data_and_stay():
    notes = [
        "The orders are generated.",
        "Learned figures are in this day: Deliveries, for 2026-03-16.",
        "Learned figures are in this day: Fuel of 7.5 t truck.",
        "Learned figures are in this day: Traffic, for 2026-13-45.",
    ]
    saved = read_saved(format_2_with(notes))
    learned = (
        LearnedFigures(title="Deliveries", date=dt.date(2026, 3, 16)),
        LearnedFigures(title="Fuel of 7.5 t truck"),
    )
    assert saved.origin == Origin(generated=True, learned=learned)
    assert list(saved.day.notes) == notes


def test_format_3_opens_with_its_origin_and_costs_what_it_did():
    saved = read_saved(HERE / "format_3.greenhaul")
    assert saved.origin == Origin(
        generated=True,
        learned=(LearnedFigures(title="Traffic", date=dt.date(2026, 3, 16)),),
        routes=RouteOrigin(by_hand=True, planned_for_other=("legs",)),
    )
    assert saved.notes == ()
    assert saved.plan.total_cost == pytest.approx(799.169116)
    assert_same(reopened(saved), saved)


def test_no_note_of_format_3_is_taken_for_data():
    notes = (OTHER_LEGS, "The orders are generated.", "Learned figures are in this day: Traffic.")
    saved = reopened(Saved(day=replace(read_day(HERE / "format_3.greenhaul"), notes=notes)))
    assert (saved.origin, saved.day.notes) == (Origin(), notes)


@pytest.mark.parametrize(("version", "break_after_s"), [(1, None), (2, 16_200), (3, 16_200)])
def test_a_day_without_rules_has_the_defaults_of_its_format(version, break_after_s):
    day = '{"depots": [{"id": "D", "lat": 50, "lon": 6}], "stops": []}'
    found = read_day(upload(f'{{"kind": "greenhaul scenario", "format": {version}, "day": {day}}}'))
    assert found.rules == Rules(break_after_s=break_after_s)


def test_breaks_that_were_turned_on_stay_on():
    day = replace(read_day(HERE / "format_1_long_route.greenhaul"), rules=Rules())
    assert reopened(Saved(day=day)).day.rules == Rules()

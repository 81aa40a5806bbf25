"""Files of every format so far, which must open for good: never write them again."""

from dataclasses import replace
from pathlib import Path

import pytest

from engine import Rules, Saved, read_day, read_saved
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


@pytest.mark.parametrize(("version", "break_after_s"), [(1, None), (2, 16_200)])
def test_a_day_without_rules_has_the_defaults_of_its_format(version, break_after_s):
    day = '{"depots": [{"id": "D", "lat": 50, "lon": 6}], "stops": []}'
    found = read_day(upload(f'{{"kind": "greenhaul scenario", "format": {version}, "day": {day}}}'))
    assert found.rules == Rules(break_after_s=break_after_s)


def test_breaks_that_were_turned_on_stay_on():
    day = replace(read_day(HERE / "format_1_long_route.greenhaul"), rules=Rules())
    assert reopened(Saved(day=day)).day.rules == Rules()

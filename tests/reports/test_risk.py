from dataclasses import replace

import numpy as np
import pytest

import engine
from engine import Day, Itinerary, Rules, Stop, VehicleType
from engine.cli.summary import summary
from engine.problem.simulation import Simulation
from engine.reports import risk
from engine.reports.risk import Gain, Outlook
from engine.reports.wording import Money

EUROS = Money("€")


@pytest.fixture(scope="module")
def day():
    """A van that A and B all but fill. B's window leaves no time for a return trip."""
    return Day(
        depots=(Stop(id="depot", lat=50.0, lon=4.0, window_start_s=28_800),),
        stops=(
            Stop(id="A", name="North", lat=50.2, lon=4.0, delivery_kg=1_000),
            Stop(id="B", name="Far north", lat=50.3, lon=4.0, delivery_kg=150, window_end_s=33_000),
            Stop(id="C", name="South", lat=49.9, lon=4.0, delivery_kg=50),
        ),
        fleet=(VehicleType.from_preset("van_3.5t", name="Van"),),
        rules=Rules(demand_spread=0.25),
    )


def priced(day, *routes):
    return engine.price(day, [Itinerary(stop_ids=tuple(route)) for route in routes], speeds="best")


def days_costing(costs, **returns):
    costs = np.array(costs, dtype=float)
    return Simulation(
        seed=1, costs=costs, fuel_l=costs, return_chance=returns, overtime_chance={}, late_chance={}
    )


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0 %"), (0.0001, "<1 %"), (0.126, "13 %"), (0.9999, ">99 %"), (1, "100 %")]
)
def test_a_rare_event_is_not_rounded_to_never(share, text):
    assert risk.chance(share) == text


def test_the_usual_day_is_the_median_and_the_bad_one_the_95th_percentile():
    outlook = Outlook.of(days_costing([*range(100), 1_110], first=0.5, second=0.2))
    assert outlook == Outlook(days=101, mean=60, usual=50, bad=95, return_chance=pytest.approx(0.6))


@pytest.mark.parametrize(
    ("saved", "verdict", "finding", "rest"),
    [
        (100, "gain", "This plan saves €100 a day (9.1 %).", "The margin of error is ±€2."),
        (5, "gain", "This plan saves €5 a day (0.5 %).", "this may be luck."),
        (1, "noise", "No clear difference.", "within the margin of error, ±€2."),
        (-100, "loss", "This plan costs €100 a day (11.1 %) more.", "A longer search may do better."),
    ],
)
def test_a_gain_is_judged_day_by_day_against_its_margin(day, saved, verdict, finding, rest):
    shared = 1_000 + np.tile([-500, -500, 500, 500], 25)  # luck that both plans have adds no error
    ours, theirs = days_costing(shared), days_costing(shared + saved + np.tile([-10, 10], 50))
    gain = Gain.of(priced(day, "A", "BC"), ours, priced(day, "AB", "C"), theirs)
    assert (gain.verdict, gain.words(EUROS)[0]) == (verdict, finding)
    assert gain.words(EUROS)[1].endswith(rest)
    assert gain.margin == pytest.approx(1.96 * 10 / 99**0.5)


def test_no_gain_is_claimed_for_other_stops_broken_rules_or_the_same_routes(day):
    ours, theirs, plan = days_costing([1, 2]), days_costing([101, 102]), priced(day, "AB", "C")
    overloaded = priced(replace(day, fleet=(replace(day.fleet[0], payload_kg=1_100),)), "ABC")
    others = {"other_stops": priced(day, "AB"), "broken": overloaded, "same_routes": priced(day, "C", "AB")}
    for verdict, other in others.items():
        gain = Gain.of(plan, ours, other, theirs)
        assert gain.verdict == verdict
        assert "€" not in " ".join(gain.words(EUROS))


def test_it_says_where_the_spreads_come_from(day):
    own = replace(day, stops=(replace(day.stops[0], delivery_sd_kg=50), *day.stops[1:]))
    assert risk.spreads(day) == "Orders vary by about 25 %."
    assert risk.spreads(own) == "1 stop has a spread of its own, and the other orders vary by about 25 %."
    assert risk.spreads(replace(own, rules=Rules())) == "1 stop has a spread of its own."


def test_the_terminal_names_the_risks_of_an_uncertain_day_only(day):
    plan = priced(day, "AB", "C")
    simulation, text = engine.simulate(day, plan), summary(day, plan)
    words = " ".join(text.split())
    assert f"A day costs {Money.of(day, plan)(simulation.mean_cost)} on average" in words
    first = risk.chance(simulation.return_chance["Van 1"])
    assert f"Likeliest return trips: Van 1 ({first}) and Van 2 (<1 %)." in words
    assert (
        f"Van 1 {plan.routes[0].reserve_kg:,.0f} {first} Van 2 {plan.routes[1].reserve_kg:,.0f} <1 %" in words
    )
    assert f"Likeliest to be late: Far north ({risk.chance(simulation.late_chance['B'])})." in words
    assert max(map(len, text.splitlines())) <= 80
    certain = replace(day, rules=Rules())
    assert "simulated" not in summary(certain, priced(certain, "AB", "C"))

import pytest

from dashboard.state.day_edits import position
from engine import Conditions, Costs, FuelByCause, InputError, Plan, Route, Savings
from engine.reports import wording
from engine.reports.baseline import saving
from engine.reports.wording import Money


def costing(total):
    emissions = {"co2e_kg": 0, "co2e_well_to_wheel_kg": 0, "nox_g": 0, "pm_g": 0}
    route = Route(
        vehicle="V",
        vehicle_type="V",
        legs=(),
        cost=Costs(fuel=total),
        fuel_by_cause=FuelByCause(),
        **emissions,
    )
    return Plan(routes=(route,), unassigned=(), conditions=Conditions())


def sentence(total, speeds, penalties=0.0, comparable=True):
    savings = Savings(
        baseline=costing(1_000),
        total=total,
        from_speeds=speeds,
        from_routes=total - speeds,
        in_penalties=penalties,
        comparable=comparable,
    )
    return " ".join(saving(costing(1_000 - total), savings, Money("€")))


def test_the_saving_states_its_baseline_and_its_two_parts():
    assert sentence(80, 30) == (
        "Saves €80 (8.0 %) against the baseline, the shortest-distance plan with the same fleet and rules, "
        "driven at the speed limit:\nspeeds and timing save €30, routes save €50."
    )


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ((20, 30), "routes cost €10 more"),
        ((-20, 5), "Costs €20 (2.0 %) more than the baseline"),
        ((0.2, 0.1), "Costs the same as the baseline"),
        ((20.8, 10.4), "speeds and timing save €10, routes save €11"),
        ((80, 30, 40), "Avoided late charges make up €40 of the saving"),
        ((80, 30, 100), "avoids €100 in late charges; without them it costs €20 more"),
        ((80, 30, -25), "after €25 more in late charges"),
    ],
)
def test_awkward_savings_are_told_as_they_are(figures, words):
    assert words in sentence(*figures)


def test_small_late_charges_go_unmentioned():
    assert "charges" not in sentence(80, 30, 2)


def test_plans_that_serve_different_stops_claim_no_saving():
    text = sentence(80, 30, comparable=False)
    assert text.startswith("No fair comparison")
    assert "€" not in text


@pytest.mark.parametrize(
    ("money", "amount", "text"),
    [
        (Money("€"), 1234.6, "€1,235"),
        (Money("CHF", 2), -5, "−5.00 CHF"),
        (Money(""), 7, "7"),
        (Money("£"), -0.2, "£0"),
    ],
)
def test_money(money, amount, text):
    assert money(amount) == text


@pytest.mark.parametrize(
    ("degrees", "point", "name"),
    [(0, "N", "north"), (355, "N", "north"), (225, "SW", "south-west"), (70, "ENE", "east-north-east")],
)
def test_compass(degrees, point, name):
    assert (wording.compass_point(degrees), wording.compass_name(degrees)) == (point, name)


def test_parts_as_shown_add_up_to_the_total_as_shown():
    assert wording.rounded_parts([1.46, 1.47, 1.48, 0, -0.3], 0) == [1, 1, 2, 0, 0]
    assert wording.rounded_parts([0.26, 0.27], 1) == [0.2, 0.3]


def test_every_part_of_cost_and_fuel_has_a_name():
    assert wording.COST_PARTS.keys() == Costs().parts.keys()
    assert wording.FUEL_CAUSES.keys() == FuelByCause().parts.keys()


@pytest.mark.parametrize("text", ["50.5, -4.25", "50.5,-4.25", "50.5 -4.25", "50,5; -4,25", "50,5, -4,25"])
def test_a_depot_position_as_people_type_it(text):
    assert position(text) == (50.5, -4.25)


@pytest.mark.parametrize("text", ["Ghent", "50.5", "50,5", "1,2,3"])
def test_a_depot_position_that_is_not_two_numbers_is_refused(text):
    with pytest.raises(InputError, match="latitude and a longitude"):
        position(text)

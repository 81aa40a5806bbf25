"""The one formula for money, and the parts of it that users see."""

import inspect

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Prices, Rules
from engine.model.building import build_terms
from engine.model.money import Usage, cost_parts, total_cost, usage_cost_in_python
from engine.physics.fuel import CO2E_KG_PER_L

PRICES = Prices(
    fuel_per_l=1.5, carbon_per_tonne=100, wage_per_h=18, per_km=0.2, early_per_min=0.3, late_per_min=0.6
)
TERMS = build_terms(PRICES, Rules())
amounts = st.floats(0, 1e6)


def test_each_part_is_its_amount_at_its_price():
    usage = Usage(litres=40, metres=200_000, paid_s=7_200, early_s=600, late_s=1_200)
    costs = cost_parts(TERMS, PRICES, usage, fixed=30, recourse=2)
    assert costs.parts == pytest.approx(
        {
            "fuel": 60,
            "carbon": 4 * CO2E_KG_PER_L,
            "wages": 36,
            "distance": 40,
            "early": 3,
            "late": 12,
            "fixed": 30,
            "recourse": 2,
        }
    )


@given(st.builds(Usage, *[amounts] * len(Usage._fields)), amounts, amounts)
def test_the_parts_sum_to_the_formula(usage, fixed, recourse):
    parts = cost_parts(TERMS, PRICES, usage, fixed=fixed, recourse=recourse)
    assert parts.total == pytest.approx(total_cost(TERMS, usage, fixed=fixed, recourse=recourse), rel=1e-12)


def test_usage_has_the_arguments_of_the_formula_in_their_order():
    assert ("terms", *Usage._fields) == tuple(inspect.signature(usage_cost_in_python).parameters)

"""What a route's litres, metres and seconds cost.

`usage_cost` is the one formula. The search, the timetables and the evaluator all call it, and `cost_parts`
reads the parts that users see off it. A new cost term is a field of `Usage`, and a term in each of the two.

Other code reads a price only to weigh a guess, such as what waiting will cost, or to bound a cost from below.
The exact model writes its own linear terms, and refuses a day with a price that it does not know.
"""

from typing import NamedTuple

from engine.compiler.jit import in_python, inline
from engine.model.data import Terms
from engine.physics.fuel import CO2E_KG_PER_L
from engine.problem.plan import Costs
from engine.problem.settings import Prices


class Usage(NamedTuple):
    """All that a driven route used. The fields are the arguments of `usage_cost`, in their order."""

    litres: float
    metres: float
    paid_s: float
    early_s: float
    late_s: float


@inline
def usage_cost(
    terms: Terms,
    litres: float | None = None,
    metres: float | None = None,
    paid_s: float | None = None,
    early_s: float | None = None,
    late_s: float | None = None,
) -> float:
    """The cost of these amounts. It is linear, so callers may price a route piece by piece and add up.

    Numba drops the lines of the amounts that a caller leaves out, which it would not do for a zero.
    """
    cost = 0.0
    if litres is not None:
        cost += terms.per_litre * litres
    if metres is not None:
        cost += terms.per_km * metres / 1_000
    if paid_s is not None:
        cost += terms.wage_per_s * paid_s
    if early_s is not None:
        cost += terms.early_per_s * early_s
    if late_s is not None:
        cost += terms.late_per_s * late_s
    return cost


usage_cost_in_python = in_python(usage_cost)


def total_cost(terms: Terms, usage: Usage, *, fixed: float, recourse: float) -> float:
    """A whole route's cost, with its vehicle's day rate and what uncertain demand adds."""
    return fixed + usage_cost_in_python(terms, *usage) + recourse


def cost_parts(terms: Terms, prices: Prices, usage: Usage, *, fixed: float, recourse: float) -> Costs:
    """`total_cost` by part. `prices` are those that `terms` were built from, and tell fuel from carbon."""
    return Costs(
        fuel=usage_cost_in_python(terms._replace(per_litre=prices.fuel_per_l), litres=usage.litres),
        carbon=usage_cost_in_python(terms._replace(per_litre=_carbon_per_litre(prices)), litres=usage.litres),
        distance=usage_cost_in_python(terms, metres=usage.metres),
        wages=usage_cost_in_python(terms, paid_s=usage.paid_s),
        early=usage_cost_in_python(terms, early_s=usage.early_s),
        late=usage_cost_in_python(terms, late_s=usage.late_s),
        fixed=fixed,
        recourse=recourse,
    )


def price_per_litre(prices: Prices) -> float:
    """Of the fuel together with the carbon that it emits."""
    return prices.fuel_per_l + _carbon_per_litre(prices)


def _carbon_per_litre(prices: Prices) -> float:
    return CO2E_KG_PER_L * prices.carbon_per_tonne / 1_000

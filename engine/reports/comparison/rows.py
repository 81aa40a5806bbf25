"""A comparison's tables as rows of plain text, the headings first, for the page and the terminal alike."""

from collections.abc import Callable

from engine.problem.plan import Plan, same_stops
from engine.problem.scenario import BASE
from engine.reports import wording
from engine.reports.comparison import words
from engine.reports.comparison.words import gap, money_for, percent, signed
from engine.reports.wording import Money, number
from engine.whatif.results import Bet, Candidate, Comparison, Outcome

Rows = list[list[str]]
PENDING = "…"


def costs_and_remarks(comparison: Comparison, outcome: Outcome) -> list[tuple[str, str]]:
    """The three figures, each with its change from the base or else why it cannot be compared."""
    money = money_for(comparison)
    base = comparison.base

    def cell(plan: Plan | None) -> tuple[str, str]:
        if plan is None:
            return PENDING, ""
        if not same_stops(plan, base):
            return money(plan.total_cost), f"serves {plan.stops_served:,} of {comparison.day.order_count:,}"
        if plan.violations:
            return money(plan.total_cost), words.broken(len(plan.violations))
        late = base.stops_on_time - plan.stops_on_time
        change = signed(money, gap(money, plan.total_cost, base.total_cost))
        return money(plan.total_cost), f"{change}, {late:,} more late" if late > 0 else change

    return [cell(plan) for plan in (outcome.kept, outcome.retuned, outcome.replanned)]


def is_priced_fairly(outcome: Outcome) -> bool:
    """Whether the scenario's best plan can stand beside the base's."""
    return outcome.verdict != "other_stops" and not outcome.best.violations


def figures(comparison: Comparison) -> Rows:
    """The base and each scenario's best plan, a row each."""
    money = money_for(comparison)
    orders = comparison.day.order_count
    columns: dict[str, Callable[[Plan], str]] = {
        "Cost": lambda plan: money(plan.total_cost),
        "Fuel": lambda plan: f"{number(plan.fuel_l, 1)} L",
        "CO₂e": lambda plan: f"{number(plan.co2e_kg)} kg",
        "Distance": lambda plan: f"{number(plan.distance_km)} km",
        "Vehicles": lambda plan: number(len(plan.routes)),
        "Served": lambda plan: f"{plan.stops_served:,} of {orders:,}",
        "Late": lambda plan: number(plan.stops_served - plan.stops_on_time),
    }
    plans = [(BASE, comparison.base), *((outcome.name, outcome.best) for outcome in comparison.outcomes)]
    return [
        ["Scenario", *columns],
        *([name, *(read(plan) for read in columns.values())] for name, plan in plans),
    ]


def measures(comparison: Comparison) -> Rows:
    """The paper's f and p, with the control first."""

    def row(name: str, outcome: Outcome) -> list[str]:
        return [name, "–" if outcome.f is None else percent(outcome.f, sign=True), words.changed_in(outcome)]

    return [
        ["Scenario", "Change in cost, f", "Routes change, p"],
        row("Unchanged (the control)", comparison.control),
        *(row(outcome.name, outcome) for outcome in comparison.outcomes),
    ]


def causes(comparison: Comparison) -> Rows:
    """What each cause adds to the cost of the same plan. Scenarios in which it breaks a rule are left out."""
    money = money_for(comparison)
    names = list(dict.fromkeys(cause for outcome in comparison.outcomes for cause in outcome.causes))
    rows = [["Scenario", *map(words.cause, names), "In all"]]
    for outcome in (outcome for outcome in comparison.outcomes if not outcome.kept.violations):
        parts = shown_causes(comparison, outcome)
        amounts = [*(parts.get(name, 0.0) for name in names), sum(parts.values())]
        rows.append([outcome.name, *(signed(money, amount) for amount in amounts)])
    return rows


def shown_causes(comparison: Comparison, outcome: Outcome) -> dict[str, float]:
    """The causes, rounded so that they lead from the base's cost as shown to the kept plan's as shown."""
    money = money_for(comparison)
    shown = {cause: round(amount, money.digits) for cause, amount in outcome.causes.items()}
    largest = max(shown, key=lambda cause: abs(outcome.causes[cause]))
    whole = gap(money, outcome.kept.total_cost, comparison.base.total_cost)
    return shown | {largest: round(shown[largest] + whole - sum(shown.values()), money.digits)}


def trade_off(comparison: Comparison) -> Rows:
    """The curve of cost against CO₂e, cheapest first."""
    money = money_for(comparison)
    whole = Money(money.currency)
    return [
        ["Carbon price", "Cost", "CO₂e", "Speed", "Vehicles", "Late", "Per t avoided"],
        *(
            [
                f"{whole(point.carbon_per_tonne)}/t",
                money(point.cost),
                f"{number(point.plan.co2e_kg, 1)} kg",
                f"{number(_mean_kmh(point.plan))} km/h",
                number(len(point.plan.routes)),
                number(point.plan.stops_served - point.plan.stops_on_time),
                "–" if point.per_tonne_avoided is None else whole(point.per_tonne_avoided),
            ]
            for point in comparison.trade_off
        ),
    ]


def _mean_kmh(plan: Plan) -> float:
    driving_s = sum(leg.driving_s for route in plan.routes for leg in route.legs)
    return 3_600 * plan.distance_km / (driving_s or 1.0)


def candidates(comparison: Comparison) -> Rows:
    """What each set of routes costs in each scenario."""
    money = money_for(comparison)
    return [
        ["Routes planned for", *comparison.names],
        *(
            [_whose(each), *("fails" if cost is None else money(cost) for cost in each.costs)]
            for each in comparison.candidates
        ),
    ]


def forecast(comparison: Comparison) -> Rows:
    """Each candidate's cost on average, and its regret in each likely scenario."""
    money = money_for(comparison)
    likely = [at for at, share in enumerate(comparison.shares) if share]
    headings = [f"{comparison.names[at]} ({100 * comparison.shares[at]:.3g}\xa0%)" for at in likely]

    def regret(bet: Bet, at: int) -> str:
        amount = shown_regret(money, bet, at)
        if amount is None:
            return "fails"
        return signed(money, amount) if amount else "best"

    return [
        ["Routes planned for", "On average", *headings],
        *(
            [
                _whose(bet.candidate),
                "–" if bet.expected_cost is None else money(bet.expected_cost),
                *(regret(bet, at) for at in likely),
            ]
            for bet in comparison.forecast
        ),
    ]


def shown_regret(money: Money, bet: Bet, at: int) -> float | None:
    """A regret as the difference of two costs as shown."""
    cost = bet.candidate.costs[at]
    regret = bet.regrets[at]
    return None if cost is None or regret is None else gap(money, cost, cost - regret)


def _whose(candidate: Candidate) -> str:
    return wording.listed(candidate.planned_for)

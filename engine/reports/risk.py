"""What uncertain demand means for a plan, in a planner's words. Everything here returns plain text."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from engine import Day, Plan, Route, Stop
from engine.problem.plan import legs_to_stops, same_stops
from engine.problem.simulation import Simulation
from engine.problem.words import counted
from engine.reports.wording import Money, listed, number

BAD_DAY_IN = 20  # a bad day is the cost that one day in so many exceeds
_MOST_DAYS = 10_000
_LEAST_DAYS = 1_000
_MOST_VISITS = 2_000_000
_ERRORS_IN_MARGIN = 1.96  # for 95 % confidence
_SEARCH_NOISE = 0.01  # of the cost: about how far apart two searches of one day end
_NAMED_IN_TERMINAL = 3


def days_to_simulate(day: Day) -> int:
    """10,000, or fewer on a day so large that they would take many seconds."""
    return max(_LEAST_DAYS, min(_MOST_DAYS, round(_MOST_VISITS // max(1, len(day.stops)), -3)))


def chance(share: float) -> str:
    """A share of days as `12 %`. What happened at all, or failed to, is never rounded away."""
    if 0 < share < 0.005:
        return "<1 %"
    return ">99 %" if 0.995 <= share < 1 else f"{100 * share:.0f} %"


@dataclass(frozen=True)
class Outlook:
    """The simulated days in a few figures. Half of them cost less than `usual`."""

    days: int
    mean: float
    usual: float
    bad: float
    return_chance: float  # that any vehicle makes a return trip

    @staticmethod
    def of(simulation: Simulation) -> "Outlook":
        usual, bad = np.quantile(simulation.costs, [0.5, 1 - 1 / BAD_DAY_IN])
        # No two routes share a stop, so their days are independent.
        none = math.prod(1 - share for share in simulation.return_chance.values())
        return Outlook(len(simulation.costs), simulation.mean_cost, float(usual), float(bad), 1 - none)


class LateStop(NamedTuple):
    stop: Stop
    route: Route
    start_s: float  # as planned
    chance: float


def late_stops(day: Day, plan: Plan, simulation: Simulation) -> list[LateStop]:
    """The stops that were late on any simulated day, worst first."""
    stops = {stop.id: stop for stop in day.stops}
    found = [
        LateStop(stops[leg.to_id], route, leg.start_s, share)
        for route in plan.routes
        for leg in legs_to_stops(route)
        if (share := simulation.late_chance[leg.to_id])
    ]
    return sorted(found, key=lambda late: -late.chance)


def riskiest_first(plan: Plan, simulation: Simulation) -> list[Route]:
    """The routes by their chance of a return trip, and then of overtime."""
    returns = simulation.return_chance
    overtime = simulation.overtime_chance
    return sorted(plan.routes, key=lambda route: (-returns[route.vehicle], -overtime[route.vehicle]))


def spreads(day: Day) -> str:
    """Where the day's uncertainty comes from, as a sentence."""
    varying = [stop for stop in day.stops if any(day.spreads_kg(stop))]
    own = sum(bool(stop.delivery_sd_kg or stop.pickup_sd_kg) for stop in varying)
    percent = f"{100 * day.rules.demand_spread:g} %"
    if not own:
        return f"Orders vary by about {percent}."
    others = f", and the other orders vary by about {percent}" if own < len(varying) else ""
    whose = "has a spread of its own" if own == 1 else "have a spread of their own"
    return f"{counted(own, 'stop')} {whose}{others}."


Verdict = Literal["gain", "loss", "noise", "same_routes", "other_stops", "broken"]


@dataclass(frozen=True)
class Gain:
    """What a plan saves a day against one made on averages. `margin` is for the luck of the draws."""

    verdict: Verdict
    amount: float
    margin: float
    share: float  # of the other plan's mean cost
    served: tuple[int, int]  # by the plan, and by the other

    @staticmethod
    def of(plan: Plan, ours: Simulation, averages: Plan, theirs: Simulation) -> "Gain":
        """The two simulations must have the same seed and number of days."""
        saved = theirs.costs - ours.costs
        amount = float(saved.mean())
        margin = _ERRORS_IN_MARGIN * float(saved.std(ddof=1)) / math.sqrt(len(saved))
        verdict: Verdict = "gain" if amount > 0 else "loss"
        if abs(amount) <= margin:
            verdict = "noise"
        if not same_stops(plan, averages):
            verdict = "other_stops"
        elif plan.violations or averages.violations:
            verdict = "broken"
        elif _routes(plan) == _routes(averages):
            verdict = "same_routes"
        share = amount / (theirs.mean_cost or 1)
        return Gain(verdict, amount, margin, share, (plan.stops_served, averages.stops_served))

    def words(self, money: Money) -> tuple[str, str]:
        """The finding, and what a reader needs to weigh it."""
        if self.verdict == "other_stops":
            return "No fair comparison.", (
                f"This plan serves {counted(self.served[0], 'stop')} and the one on averages "
                f"{self.served[1]:,}, and they are not the same ones."
            )
        if self.verdict == "broken":
            return (
                "No fair comparison.",
                "With the present settings, one of the plans breaks a rule. Re-plan.",
            )
        if self.verdict == "same_routes":
            return "No gain on this day.", "Planning on averages gives the same routes."
        fine = Money(money.currency, 2) if self.margin < 1 and abs(self.amount) < 10 else money
        margin = fine(max(self.margin, 10.0**-fine.digits))
        size = f"{fine(abs(self.amount))} a day ({number(100 * abs(self.share), 1)} %)"
        if self.verdict == "noise":
            return "No clear difference.", f"The gap of {size} is within the margin of error, ±{margin}."
        rest = f"The margin of error is ±{margin}."
        if abs(self.share) < _SEARCH_NOISE:
            rest += " Two searches can differ by as much, so this may be luck."
        if self.verdict == "gain":
            return f"This plan saves {size}.", rest
        return f"This plan costs {size} more.", f"{rest} A longer search may do better."


def _routes(plan: Plan) -> set[tuple[str, tuple[str, ...]]]:
    return {(route.vehicle_type, route.stop_ids) for route in plan.routes}


def in_brief(day: Day, plan: Plan, simulation: Simulation) -> list[str]:
    """A few sentences for the terminal."""
    outlook = Outlook.of(simulation)
    money = Money.of(day, plan)
    lines = [
        f"A day costs {money(outlook.mean)} on average, a usual one {money(outlook.usual)}, and a bad one "
        f"(1 in {BAD_DAY_IN}) {money(outlook.bad)} or more.",
        f"Some vehicle makes a return trip to its depot on {chance(outlook.return_chance)} of days.",
    ]
    late = [(each.stop.label, each.chance) for each in late_stops(day, plan, simulation)]
    for what, shares in (
        ("Likeliest return trips", simulation.return_chance.items()),
        ("Likeliest overtime", simulation.overtime_chance.items()),
        ("Likeliest to be late", late),
    ):
        worst = sorted(shares, key=lambda pair: -pair[1])[:_NAMED_IN_TERMINAL]
        if named := [f"{name} ({chance(share)})" for name, share in worst if share]:
            lines.append(f"{what}: {listed(named)}.")
    return lines

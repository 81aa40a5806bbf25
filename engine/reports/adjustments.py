"""Hand edits, orders fitted in and the saving against today's routes, in a planner's words."""

from collections.abc import Iterable, Sequence

from engine import Day, Itinerary, Plan
from engine.editing.changes import changed_vehicles, late_s
from engine.editing.today import Today
from engine.problem.plan import same_stops
from engine.problem.units import in_file_units
from engine.problem.words import counted, duration
from engine.reports.wording import Money, listed, number

_MOST_NAMED = 6


def some(names: Sequence[str]) -> str:
    """`a, b and c`, or the first few `and 12 more`."""
    if len(names) <= _MOST_NAMED + 1:
        return listed(names)
    return listed([*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"])


def stops_named(day: Day, ids: Iterable[str]) -> str:
    labels = {stop.id: stop.label for stop in day.stops}
    return some([labels.get(stop, stop) for stop in ids])


def effects(day: Day, before: Plan, after: Plan) -> list[tuple[str, str, int]]:
    """Cost, fuel and lateness: each one's name, its change in words, and the sign of that change."""
    cost = round(after.total_cost - before.total_cost, 2)
    fuel_l = round(after.fuel_l - before.fuel_l, 1)
    later_s = round(late_s(after.routes) - late_s(before.routes))
    sizes = (
        ("Cost", cost, Money(day.prices.currency, 2)(abs(cost))),
        ("Fuel", fuel_l, f"{number(abs(fuel_l), 1)} L"),
        ("Lateness", later_s, duration(abs(later_s))),
    )
    found = []
    for name, gap, size in sizes:
        sign = (gap > 0) - (gap < 0)
        found.append((name, {1: f"+{size}", 0: "same", -1: f"−{size}"}[sign], sign))
    return found


def routes_changed(before: Plan | Sequence[Itinerary], after: Plan) -> str:
    """Which vehicles have other stops, and how many have not."""
    changed = changed_vehicles(before, after)
    if not changed:
        return "Every route keeps its stops."
    same = sum(route.vehicle not in changed for route in after.routes)
    keep = "keeps its" if same == 1 else "keep their"
    rest = f" {counted(same, 'other route')} {keep} stops." if same else ""
    return f"Changed: {some(changed)}.{rest}"


def totals(day: Day, plan: Plan, beside: Plan) -> str:
    """A plan's size and cost in a line, with money written as for the plan that it stands `beside`."""
    figures = [counted(plan.stops_served, "stop"), Money.of(day, beside)(plan.total_cost)]
    if not in_file_units(day):
        figures += [f"{number(plan.fuel_l, 1)} L", f"{number(plan.co2e_kg, 1)} kg CO₂e"]
    return " · ".join(figures)


def saving_today(day: Day, plan: Plan, today: Today) -> tuple[str, str]:
    """The finding, and the rest of its sentence."""
    driven = today.plan
    if not same_stops(plan, driven):
        ours, theirs = ({stop.id for stop in each.unassigned} for each in (plan, driven))
        sides = (("the plan serves", theirs - ours), ("today’s routes serve", ours - theirs))
        only = [f"Only {who} {stops_named(day, sorted(ids))}." for who, ids in sides if ids]
        counts = (
            f"today’s routes serve {counted(driven.stops_served, 'stop')} and the plan {plan.stops_served:,}"
        )
        return "No fair comparison:", " ".join([f"{counts}, so the difference is not a saving.", *only])
    money = Money.of(day, plan)
    # Rounded first, so that the difference is that of the totals as they are shown.
    saved = round(driven.total_cost, money.digits) - round(plan.total_cost, money.digits)
    share = f" ({abs(1 - plan.total_cost / driven.total_cost) * 100:.1f} %)" if driven.total_cost else ""
    if saved > 0:
        finding = f"The plan saves {money(saved)}{share}"
        rest = "against today’s routes"
    elif saved < 0:
        finding = f"The plan costs {money(-saved)}{share} more"
        rest = "than today’s routes"
    else:
        finding = "The plan costs the same"
        rest = "as today’s routes"
    if in_file_units(day):
        return finding, f"{rest}."
    fuel = _less(driven.fuel_l - plan.fuel_l, "L", "fuel")
    return finding, f"{rest}, with {fuel} and {_less(driven.co2e_kg - plan.co2e_kg, 'kg', 'CO₂e')}."


def types_assumed(day: Day, plan: Plan, vehicles: Sequence[str]) -> str:
    """Names the vehicles that the fleet does not know, and what each was priced as."""
    labels = {kind.name: kind.label for kind in day.fleet}
    kinds = {route.vehicle: labels[route.vehicle_type] for route in plan.routes}
    taken = some([f"“{vehicle}” as {kinds[vehicle]}" for vehicle in vehicles])
    return (
        f"Where a name matches no one vehicle of the fleet, the cheapest free type that suits was assumed: "
        f"{taken}. Correct the name, or add a vehicle_type column."
    )


def caveats_today(day: Day, plan: Plan, today: Today) -> list[str]:
    """What was assumed in pricing today's routes, and how much of the difference is not money paid out."""
    money = Money.of(day, plan)
    total = len(today.plan.routes)
    found = []

    def which(routes: int) -> str:
        return "today’s routes" if routes == total else f"{routes:,} of today’s {total:,} routes"

    if today.untimed:
        found.append(
            f"Departures and speeds were not given for {which(today.untimed)}, so the best were assumed. "
            f"Driven at the speed limit, today would cost {money(today.at_limit_cost)} "
            f"instead of {money(today.plan.total_cost)}."
        )
    if today.untyped:
        found.append(types_assumed(day, today.plan, today.untyped))
    theirs, ours = (each.cost.early + each.cost.late for each in (today.plan, plan))
    if round(theirs - ours, money.digits):
        found.append(
            f"The costs include charges for missed windows: {money(theirs)} today "
            f"and {money(ours)} in the plan."
        )
    return found


def _less(saved: float, unit: str, what: str) -> str:
    if not round(saved, 1):
        return f"the same {what}"
    return f"{number(abs(saved), 1)} {unit} {'less' if saved > 0 else 'more'} {what}"

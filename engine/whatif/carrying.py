"""Taking one day's routes into another day that has the same stops."""

from dataclasses import replace

from engine.costing.pricing import price
from engine.editing.carrying import carried_over
from engine.problem.day import Day
from engine.problem.plan import Plan, Route


def kept_and_retuned(plan: Plan, day: Day) -> tuple[Plan, Plan]:
    """The plan's routes on that day: at the same departures and speeds, and with those chosen anew."""
    kept = replace(price(day, carried_over(plan, day, keep_times=True)), unassigned=plan.unassigned)
    tuned = price(day, kept, speeds="best")
    return kept, replace(tuned, routes=tuple(map(_better, kept.routes, tuned.routes)))


def _better(kept: Route, tuned: Route) -> Route:
    """Keeping the timetable is one of the choices, though the scheduler can miss it by a hair."""
    no_worse = set(kept.violations) <= set(tuned.violations)
    return kept if no_worse and kept.cost.total <= tuned.cost.total else tuned

"""Taking one day's routes and locks into another day that has the same stops."""

from dataclasses import replace

from engine.editing.transfer import carried_over
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import price
from engine.pricing.locks import locked_vehicles
from engine.problem.day import Day
from engine.problem.plan import Plan, Route


def kept_and_retuned(plan: Plan, day: Day) -> tuple[Plan, Plan]:
    """The plan's routes on that day: at the same departures and speeds, and with those chosen anew."""
    kept = replace(price(day, carried_over(plan, day, keep_times=True)), unassigned=plan.unassigned)
    tuned = price(day, kept, speeds="best")
    return kept, replace(tuned, routes=tuple(map(_better, kept.routes, tuned.routes)))


def with_locks_that_hold(day: Day) -> Day:
    """The day without the locks on any vehicle that cannot keep them."""
    if not day.locks:
        return day
    held = {each.vehicle for each in locked_vehicles(day, Evaluator.of(day), lenient=True)}
    return replace(day, locks=tuple(lock for lock in day.locks if lock.vehicle in held or not lock.stop_ids))


def released(base: Day, day: Day) -> list[str]:
    """The vehicles that have a lock on the base day, and not on the scenario's."""
    return list(dict.fromkeys(lock.vehicle for lock in base.locks if lock not in day.locks))


def _better(kept: Route, tuned: Route) -> Route:
    """Keeping the timetable is one of the choices, though the scheduler can miss it by a hair."""
    no_worse = set(kept.violations) <= set(tuned.violations)
    return kept if no_worse and kept.cost.total <= tuned.cost.total else tuned

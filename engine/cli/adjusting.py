"""The planner's hand in `greenhaul solve`: locks, orders fitted in, and today's routes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import engine
from engine import Day, InputError, Itinerary, Plan
from engine.cli import terminal
from engine.cli.inputs import blaming
from engine.editing import locking
from engine.editing.fitting import named_routes
from engine.editing.today import checked_today, price_today
from engine.reports import adjustments
from engine.reports.terminal import listing

Routes = Plan | Sequence[Itinerary]


def with_saved_locks(day: Day, saved: Day) -> Day:
    """The day with the locks of the scenario that it starts from, as far as it has their stops."""
    locked = locking.without_lost_stops(replace(day, locks=saved.locks))
    if locked.locks:
        vehicles = list(dict.fromkeys(lock.vehicle for lock in locked.locks))
        terminal.tell(f"Note: The saved locks and pins still hold, for {adjustments.some(vehicles)}.")
    return locked


def with_locks(day: Day, start: Routes | None, vehicles: Sequence[str], pins: Sequence[str]) -> Day:
    """The day with the locks of `--lock` and `--pin`, after any that it was saved with."""
    plan = None
    if start is not None and (vehicles or pins):
        with blaming("--start"):
            plan = engine.price(replace(day, locks=()), named_routes(day, start))
    with blaming("--lock"):
        for vehicle in vehicles:
            if plan is None:
                raise InputError("This keeps a route of an earlier plan. Give that with --start PLAN.")
            day = locking.lock_route(day, plan, vehicle)
    with blaming("--pin"):
        for pin in pins:
            day = locking.pin_stop(day, plan, *_stop_and_vehicle(day, pin))
    return day


def fit_in(day: Day, start: Routes) -> tuple[Plan, list[str]]:
    """The plan, and the lines that say what has changed."""
    plan = engine.fit_in(day, start)
    before = start.routes if isinstance(start, Plan) else start
    known = {place.id for place in day.places}
    gone = [stop for route in before for stop in route.stop_ids if stop not in known]
    named = named_routes(day, start)
    served = {stop for route in named for stop in route.stop_ids}
    new = [stop for route in plan.routes for stop in route.stop_ids if stop not in served]
    # Routes that name their vehicles still show which of them had the cancelled stops.
    if all(route.vehicle for route in before):
        depots = {depot.id for depot in day.depots}
        stops = {
            route.vehicle: tuple(stop for stop in route.stop_ids if stop not in depots) for route in before
        }
        kinds = {route.vehicle: route.vehicle_type for route in named}
        named = [
            Itinerary(stop_ids=ids, vehicle=vehicle, vehicle_type=kinds.get(vehicle, ""))
            for vehicle, ids in stops.items()
        ]
    else:
        gone = []
    lines = [
        *([f"Fitted in: {adjustments.stops_named(day, new)}."] if new else []),
        *([f"No longer among the stops: {adjustments.some(gone)}."] if gone else []),
        adjustments.routes_changed(named, plan),
    ]
    return plan, listing("Against the earlier plan", lines)


def read_today(day: Day, path: Path) -> tuple[Itinerary, ...]:
    routes = engine.read_routes(path, day=day)
    with blaming(path.name):
        return checked_today(day, routes)


def against_today(day: Day, plan: Plan, routes: Sequence[Itinerary]) -> list[str]:
    """The lines that compare a plan with today's routes."""
    today = price_today(day, routes)
    lines = [
        f"Today: {adjustments.totals(day, today.plan, plan)}",
        f"Plan: {adjustments.totals(day, plan, plan)}",
        " ".join(adjustments.saving_today(day, plan, today)),
        *adjustments.caveats_today(day, plan, today),
        *(f"Broken today: {text}" for text in today.plan.violations),
    ]
    plain = (line.replace("₂", "2").replace("’", "'").replace(" ·", ",") for line in lines)
    return listing("Against today's routes", plain)


def _stop_and_vehicle(day: Day, pin: str) -> tuple[str, str]:
    """The two sides of `STOP=VEHICLE`. Either may itself hold an equals sign."""
    cuts = [(pin[:at].strip(), pin[at + 1 :].strip()) for at, letter in enumerate(pin) if letter == "="]
    if not (cuts := [cut for cut in cuts if all(cut)]):
        raise InputError(f'"{pin}" needs a stop\'s id and a vehicle, such as "17=Truck 2".')
    ids = {stop.id for stop in day.stops}
    return next((cut for cut in cuts if cut[0] in ids), cuts[0])

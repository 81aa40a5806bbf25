"""Re-derives every figure and rule of a plan from its day and its timetables."""

import math
from collections import Counter
from itertools import pairwise

from tests.reference import fuel
from tests.reference.breaks import break_problems
from tests.reference.driver import GRACE_S
from tests.reference.locks import broken_locks, pinned_to
from tests.reference.recourse import is_uncertain
from tests.reference.schedules import best_schedule
from tests.reference.trips import Trip, trip_of_route


def problems(day, plan, *, may_break_rules=False):
    """All that is wrong with the plan. With `may_break_rules`, a route may break rules if it says so.

    Expected recourse is the one figure that is taken on trust, since it takes thousands of replays.
    """
    found = list(_coverage(day, plan))
    searched, uncertain = plan.search is not None, is_uncertain(day)
    reporting = {route.vehicle for route in plan.routes if route.violations}
    unlocked = set()
    for lock, vehicles in broken_locks(day, plan):
        unlocked |= vehicles
        if not may_break_rules or (vehicles and not vehicles & reporting):
            found.append(f"{lock} is not kept")
    used = Counter()
    for route in plan.routes:
        trip = trip_of_route(day, route)
        vehicle, driven = trip.vehicle, trip.follow_route(route)
        used[vehicle.name] += 1
        broken = set(driven.broken)
        if vehicle.count is not None and used[vehicle.name] > vehicle.count:
            broken.add("count")
        complaints = [*_leg_figures(trip, driven, route), *_route_figures(trip, driven, route)]
        complaints += [*break_problems(day, route, chosen=searched), *_risk_figures(route, uncertain)]
        if broken and not (may_break_rules and len(route.violations) >= len(broken)):
            complaints.append(f"breaks {sorted(broken)} and reports {route.violations}")
        if route.violations and not broken and route.vehicle not in unlocked:
            complaints.append(f"breaks no rule but reports {route.violations}")
        found += [f"{route.vehicle}: {complaint}" for complaint in complaints]
    return found + list(_idle_vehicles(day, plan, used) if searched else ())


def _idle_vehicles(day, plan, used):
    kept_home = Counter(lock.vehicle_type for lock in day.locks if lock.whole_route and not lock.stop_ids)
    idle = [v for v in day.fleet if v.count is None or used[v.name] + kept_home[v.name] < v.count]
    pinned = pinned_to(day)
    for left in plan.unassigned:
        for vehicle in idle if left.kind != "bad_row" and left.id not in pinned else ():
            if best_schedule(Trip(day, vehicle, [left.id]), guesses=12, polished=0):
                yield f"{left.id} is left out while a {vehicle.name} that could serve it is idle"


def _risk_figures(route, uncertain):
    if route.reserve_kg < 0:
        yield f"the reserve is {route.reserve_kg} kg"
    if not uncertain and (route.cost.recourse, route.return_chance) != (0, None):
        yield f"demand is certain, yet recourse is {route.cost.recourse} at a chance of {route.return_chance}"
    if uncertain and (route.return_chance is None or not 0 <= route.return_chance <= 1):
        yield f"the chance of a return trip is {route.return_chance}"


def _coverage(day, plan):
    listed = Counter(stop_id for route in plan.routes for stop_id in route.stop_ids)
    listed.update(stop.id for stop in plan.unassigned)
    if listed != Counter(stop.id for stop in day.stops):
        yield f"stops are not each served or left out once: {dict(listed)}"
    yield from (f"{stop.id} is left out with no reason" for stop in plan.unassigned if not stop.reason)
    yield from (f"{route.vehicle} serves no stop" for route in plan.routes if not route.stop_ids)
    if len({route.vehicle for route in plan.routes}) < len(plan.routes):
        yield "one vehicle drives two routes"
    if plan.conditions != day.conditions:
        yield "the plan names other conditions than the day's"


def _leg_figures(trip, driven, route):
    places = [trip.depot.id, *route.stop_ids, trip.depot.id]
    if [(leg.from_id, leg.to_id) for leg in route.legs] != list(pairwise(places)):
        yield "the legs do not join up from the depot and back"
    for at, (leg, ours, road) in enumerate(zip(route.legs, driven.legs, trip.roads, strict=True)):
        name = f"{leg.from_id} to {leg.to_id}"
        for field in ("depart_s", "arrive_s", "start_s", "end_s", "early_s", "late_s"):
            yield from _differs(f"{name}: {field}", getattr(leg, field), getattr(ours, field), 2 * GRACE_S)
        if 0 < leg.late_s < GRACE_S / 2:
            yield f"{name}: counted as late by only {leg.late_s} s"
        yield from _differs(f"{name}: distance_km", leg.distance_km, road.length_m / 1_000)
        yield from _differs(f"{name}: load_kg", leg.load_kg, trip.loads_kg[at])
        yield from _differs(f"{name}: volume", leg.volume, trip.volumes[at])
        listed = [rest for rest in leg.breaks if rest.where == "road"]
        if len(listed) != len(ours.rests):
            yield f"{name}: lists {len(listed)} breaks at the roadside and takes {len(ours.rests)}"
        for rest, (start_s, _) in zip(listed, ours.rests, strict=False):
            yield from _differs(f"{name}: a break's start_s", rest.start_s, start_s, 2 * GRACE_S)
            end_s = start_s + trip.day.rules.break_s
            yield from _differs(f"{name}: a break's end_s", rest.end_s, end_s, 2 * GRACE_S)
        yield from _differs(f"{name}: fuel_l", leg.fuel_l, sum(ours.litres.values()))
        if road.segments:
            yield from _differs(f"{name}: headwind_ms", leg.headwind_ms, road.headwind_ms)
            if leg.surface != road.surface:
                yield f"{name}: surface is {leg.surface}, not {road.surface}"


def _route_figures(trip, driven, route):
    prices = trip.day.prices
    graces_min = len(route.legs) * GRACE_S / 60
    slack = {"early": graces_min * (prices.early_per_min or 0), "late": graces_min * prices.late_per_min}
    for part in sorted(route.cost.parts.keys() - {"recourse"}):
        stated = route.cost.parts[part]
        yield from _differs(f"{part} cost", stated, driven.costs[part], 1e-5 + slack.get(part, 0))
    for cause, litres in route.fuel_by_cause.parts.items():
        yield from _differs(f"{cause} litres", litres, sum(leg.litres[cause] for leg in driven.legs))
    kilograms, euro_class = driven.litres * fuel.DIESEL_KG_PER_L, trip.vehicle.euro_class
    emissions = {
        "co2e_kg": driven.litres * fuel.CO2E_KG_PER_L,
        "co2e_well_to_wheel_kg": driven.litres * fuel.WELL_TO_WHEEL_KG_PER_L,
        "nox_g": kilograms * fuel.NOX_G_PER_KG[euro_class],
        "pm_g": kilograms * fuel.PM_G_PER_KG[euro_class],
    }
    for name, amount in emissions.items():
        yield from _differs(name, getattr(route, name), amount)


def _differs(name, stated, derived, slack=1e-6):
    relative = 0 if name.endswith("_s") else 1e-6
    if not math.isclose(stated, derived, rel_tol=relative, abs_tol=slack):
        yield f"{name} is {stated!r}, not {derived!r}"

"""Whether a route's listed breaks are real, enough and needed, from its own times alone."""

import math
from itertools import pairwise

from tests.reference.driver import GRACE_S, driving_limit_s

SLACK_S = 2 * GRACE_S


def break_problems(day, route, *, chosen=True):
    """Unless the engine has `chosen` the timetable, a break at the roadside may be one that was asked for."""
    (vehicle,) = (vehicle for vehicle in day.fleet if vehicle.name == route.vehicle_type)
    limit_s = driving_limit_s(day, vehicle)
    if limit_s == math.inf:
        return ["lists breaks that its driver does not take"] if route.breaks else []
    found = list(_unreal(route, day.rules.break_s))
    spells_s = _spells_s(route)
    found += [f"drives {spell_s} s with no break" for spell_s in spells_s if spell_s > limit_s + SLACK_S]
    for rest, around_s in zip(route.breaks, pairwise(spells_s), strict=True):
        if sum(around_s) <= limit_s and (chosen or rest.where != "road"):
            found.append(f"does not need {rest}")
    return found


def _unreal(route, break_s):
    free_from_s = math.inf  # the depot is no place for a break
    for leg in route.legs:
        for rest in leg.breaks:
            from_s, to_s, from_km, to_km = {
                "start": (free_from_s, leg.depart_s, 0, 0),
                "road": (leg.depart_s, leg.arrive_s, 0, leg.distance_km),
                "end": (leg.arrive_s, leg.start_s, leg.distance_km, leg.distance_km),
            }[rest.where]
            if rest.start_s < from_s - SLACK_S or rest.end_s > to_s + SLACK_S:
                yield f"{rest} is not between {from_s} and {to_s}"
            if not from_km - 1e-6 <= rest.at_km <= to_km + 1e-6:
                yield f"{rest} is not between {from_km} and {to_km} km"
            if rest.end_s - rest.start_s < break_s - SLACK_S:
                yield f"{rest} is too short"
        free_from_s = leg.end_s
    for first, second in pairwise(route.breaks):
        if second.start_s < first.end_s - SLACK_S:
            yield f"{second} starts before the break before it ends"


def _spells_s(route):
    """The driving before the first listed break, between each two, and after the last."""
    spells_s = [0.0]
    for leg in route.legs:
        moving_from_s = leg.depart_s
        for rest in leg.breaks:
            if rest.where != "start":
                spells_s[-1] += min(rest.start_s, leg.arrive_s) - moving_from_s
                moving_from_s = min(rest.end_s, leg.arrive_s)
            spells_s.append(0.0)
        spells_s[-1] += leg.arrive_s - moving_from_s
    return spells_s

"""When a route can leave: passes along a profile at the speeds in its timetable."""

import math
from typing import NamedTuple

from engine.compiler.jit import inline, routine
from engine.model.data import NEVER_S, SLACK_S, TOP_SPEED
from engine.model.money import usage_cost
from engine.problem.words import DAY_S
from engine.scheduling.driving import arrival, departure, drive, least_driving_s, paused_s
from engine.scheduling.route_profile import RouteProfile, level_ms, soonest_start, wages_saved, window_cost

ROUNDING_S = SLACK_S / 2  # so that a timetable which is accepted is still within the slack when it is priced
_LEAST_STEP_S = 120.0  # between the departures tried, when looking for a gap in the traffic
_NO_WAIT_S = 1.0


class Run(NamedTuple):
    """The time of return, which is infinite where a deadline is missed, and the time spent waiting."""

    home_s: float
    waited_s: float


@inline
def set_speed_level(profile: RouteProfile, level: int) -> None:
    for leg in profile.legs:
        leg.cruise_ms = level_ms(leg, profile.vehicle, level)


@routine
def latest_departure(profile: RouteProfile, may_be_late: bool, waits: bool) -> float:
    """The last departure that keeps every window, or with `may_be_late` every deadline.

    With `waits`, a stop is never asked to start before it opens, even if that is too late for the next ones.
    Each leg's `latest_s` becomes its last start of service.
    """
    time_s = math.inf
    for at in range(len(profile.legs) - 1, -1, -1):
        leg = profile.legs[at]
        time_s = min(time_s - leg.service_s, leg.deadline_s if may_be_late else leg.due_s)
        leg.latest_s = max(time_s, leg.open_s) if waits else time_s
        time_s = departure(profile, leg, leg.latest_s, leg.cruise_ms)
    return time_s


@routine
def waitless_departure(profile: RouteProfile) -> float:
    """The first departure at which the vehicle reaches no stop before it opens. It notes each leg's too."""
    time_s = 0.0
    for at in range(len(profile.legs) - 1, -1, -1):
        leg = profile.legs[at]
        time_s = max(time_s - leg.service_s, leg.open_s)
        if time_s > 0.0:
            time_s = departure(profile, leg, time_s, leg.cruise_ms)
        leg.waitless_s = time_s
    return max(time_s, profile.open_s)


@routine
def run_through(profile: RouteProfile, time_s: float) -> Run:
    """Leave at `time_s`, serve every stop as soon as allowed, and write that timetable."""
    terms = profile.terms
    waited_s = 0.0
    missed = False
    for leg in profile.legs:
        leg.depart_s = time_s
        arrive_s = arrival(profile, leg, time_s, leg.cruise_ms)
        leg.start_s = soonest_start(terms, leg, arrive_s)
        leg.driving_s = arrive_s - time_s - paused_s(leg, terms.break_s)
        missed |= leg.start_s > leg.deadline_s + ROUNDING_S
        waited_s += leg.start_s - arrive_s
        time_s = leg.start_s + leg.service_s
    return Run(home_s=math.inf if missed else time_s, waited_s=waited_s)


@routine
def standing_cost(profile: RouteProfile) -> float:
    """The fuel, wages and penalties of the timetable that the profile has."""
    terms = profile.terms
    cost = -wages_saved(terms, profile.legs[0].depart_s)
    for leg in profile.legs:
        litres = drive(profile, leg, leg.depart_s, leg.cruise_ms).litres
        cost += usage_cost(terms, litres=litres) + window_cost(terms, leg, leg.start_s)
    return cost + usage_cost(terms, paid_s=profile.legs[-1].start_s)


@routine
def departure_as_placed(profile: RouteProfile) -> float:
    """A departure that keeps every deadline and the shift limit at top speed, or NaN if there is none.

    It takes the breaks as they are placed, enough or not, and leaves such a timetable in the profile.
    """
    set_speed_level(profile, TOP_SPEED)
    max_shift_s = profile.terms.max_shift_s
    waitless_s = waitless_departure(profile)
    timely_s = latest_departure(profile, may_be_late=False, waits=False)
    depart_s = max(profile.open_s, min(waitless_s, timely_s))
    if run_through(profile, depart_s).home_s - depart_s <= max_shift_s + ROUNDING_S:
        return depart_s
    if max_shift_s >= NEVER_S or _least_duration_s(profile) > max_shift_s + ROUNDING_S:
        return math.nan

    # No departure before `return − shift` can fit the shift, since leaving later never returns earlier.
    last_s = min(latest_departure(profile, may_be_late=True, waits=False), max(waitless_s, DAY_S))
    depart_s = profile.open_s
    while True:
        home_s, waited_s = run_through(profile, depart_s)
        excess_s = home_s - depart_s - max_shift_s
        if excess_s <= ROUNDING_S:
            return depart_s
        cannot_shorten = waited_s == 0.0 and len(profile.periods) == 0
        if math.isinf(home_s) or depart_s >= last_s or cannot_shorten:
            return math.nan
        least_step_s = min(waited_s, _LEAST_STEP_S) if waited_s > _NO_WAIT_S else _LEAST_STEP_S
        depart_s = min(depart_s + max(excess_s, least_step_s), last_s)


@inline
def _least_duration_s(profile: RouteProfile) -> float:
    """At top speed, with no traffic and no waiting."""
    total_s = 0.0
    for leg in profile.legs:
        total_s += least_driving_s(profile.stretches, leg)
        total_s += leg.service_s + paused_s(leg, profile.terms.break_s)
    return total_s

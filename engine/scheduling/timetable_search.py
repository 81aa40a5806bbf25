"""The best timetable for a profile whose breaks are placed: its departure, speeds, holds and early services.

With traffic the cost is not convex in time, so one wide sweep over departures and speed levels finds the
right valley, and ever narrower sweeps around the best timetable so far find its floor.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.compiler.jit import inline, routine
from engine.compiler.records import Floats, Table, table
from engine.model.data import ECONOMIC, SLACK_S, TOP_SPEED
from engine.physics.traffic import next_change_s
from engine.problem.words import DAY_S
from engine.scheduling.departures import (
    departure_as_placed,
    latest_departure,
    run_through,
    set_speed_level,
    standing_cost,
    waitless_departure,
)
from engine.scheduling.drafts import reluctance
from engine.scheduling.driving import departure, departure_for
from engine.scheduling.driving_periods import first_overrun
from engine.scheduling.labelling import (
    MOST_BUCKETS,
    MOST_LABELS,
    SAME_MOMENT_S,
    Labels,
    Reach,
    new_labels,
    sweep,
)
from engine.scheduling.route_profile import ProfileLeg, RouteProfile, wages_saved
from engine.scheduling.trial_schedules import Trial, new_trials

USUAL_START_S = 8 * 3_600.0  # where nothing says when to leave
_GRID_DEPARTURES = 40
_GRID_STEP_S = 600.0
_GRID_STEPS_BACK = 6  # with no traffic, before the departure that waits least
_MOST_KINKS = 160
_FIRST_STEP_S = 300.0
_FIRST_STEP_MS = 1.2
_SHRINK = 0.3
_SMALL_GAIN = 1e-4  # of the cost
_NARROWINGS = 5
_MOST_SWEEPS = 24
_NARROW_BUCKETS = 4
_LIMITED_BUCKETS = 8  # a wide sweep from a single departure


class SchedulerScratch(NamedTuple):
    """The space in which a timetable is worked out."""

    labels: Labels
    departures_s: Floats
    cruises_ms: Floats
    best_legs: Table[ProfileLeg]
    trials: Table[Trial]


def new_scheduler_scratch(most_stops: int) -> SchedulerScratch:
    legs = most_stops + 1
    return SchedulerScratch(
        labels=new_labels(most_stops),
        departures_s=np.zeros(MOST_LABELS),
        cruises_ms=np.zeros(legs),
        best_legs=table(ProfileLeg, legs),
        trials=new_trials(),
    )


@routine
def best_timetable(profile: RouteProfile, scratch: SchedulerScratch, at_limit: bool) -> float:
    """Leave the cheapest timetable in the profile, and return its cost; infinity if none is feasible."""
    best = math.inf
    # Labels that left at different times cannot be compared under a binding shift limit. So try without
    # it first, and only if that is too long, sweep from each departure apart.
    for limited in (False, True):
        count = _wide_departures(profile, scratch.departures_s)
        usual_s = scratch.departures_s[0]
        best = _first_timetable(profile, usual_s, TOP_SPEED if at_limit else ECONOMIC)
        if math.isnan(best):
            return math.inf
        buckets = _LIMITED_BUCKETS if limited else MOST_BUCKETS
        reach = Reach(
            wide=True, buckets=buckets, step_s=_FIRST_STEP_S, step_ms=_FIRST_STEP_MS, at_limit=at_limit
        )
        best = _sweeps(profile, scratch, count, usual_s, reach, limited, best)
        if math.isinf(best) or _duration_s(profile.legs) <= profile.terms.max_shift_s + SLACK_S:
            break
    return best


@routine
def polish(profile: RouteProfile, scratch: SchedulerScratch, at_limit: bool) -> None:
    """Look for a cheaper timetable near the one that stands. It may come to outlast the shift."""
    limited = _duration_s(profile.legs) > profile.terms.max_shift_s - 2 * _FIRST_STEP_S
    reach = _narrow_reach(1.0, at_limit)
    _sweeps(profile, scratch, 0, profile.legs[0].depart_s, reach, limited, standing_cost(profile))


@inline
def _duration_s(legs: Table[ProfileLeg]) -> float:
    return legs[-1].start_s - legs[0].depart_s


@inline
def _narrow_reach(shrink: float, at_limit: bool) -> Reach:
    return Reach(
        wide=False,
        buckets=_NARROW_BUCKETS,
        step_s=shrink * _FIRST_STEP_S,
        step_ms=shrink * _FIRST_STEP_MS,
        at_limit=at_limit,
    )


@routine
def _sweeps(
    profile: RouteProfile,
    scratch: SchedulerScratch,
    count: int,
    usual_s: float,
    reach: Reach,
    limited: bool,
    best: float,
) -> float:
    """A first sweep of this reach, and then ever narrower ones. Returns the least cost, at most `best`.

    A wide sweep starts from the `count` departures in the scratch space. If `limited`, each is swept apart.
    """
    narrowings = 0
    shrink = 1.0
    for _ in range(_MOST_SWEEPS):
        if not reach.wide:
            count = _near_departures(profile, scratch.departures_s, reach.step_s)
        before = best
        for first in range(count if limited else 1):
            departures_s = scratch.departures_s[first : first + 1 if limited else count]
            best = _sweep_from(profile, scratch, departures_s, usual_s, reach, limited, best)
        # While a step still gains much, the floor may lie more than a step away.
        if not reach.wide and before - best <= _SMALL_GAIN * abs(best):
            narrowings += 1
            shrink *= _SHRINK
        if math.isinf(best) or narrowings == _NARROWINGS:
            break
        reach = _narrow_reach(shrink, reach.at_limit)
    return best


@routine
def _sweep_from(
    profile: RouteProfile,
    scratch: SchedulerScratch,
    departures_s: Floats,
    usual_s: float,
    reach: Reach,
    limited: bool,
    best: float,
) -> float:
    """One sweep. If `limited` there is one departure, and the shift's end is the deadline for coming home."""
    legs = profile.legs
    terms = profile.terms
    labels = scratch.labels
    home = legs[len(legs) - 1]
    due_s = home.due_s
    deadline_s = home.deadline_s
    if limited:
        home.deadline_s = min(deadline_s, departures_s[0] + terms.max_shift_s)
        home.due_s = min(due_s, home.deadline_s)
    # The bounds on each leg are those of top speed, and the timetable then gets its own speeds back.
    for at in range(len(legs)):
        scratch.cruises_ms[at] = legs[at].cruise_ms
        legs[at].cruise_ms = legs[at].fastest_ms
    if reach.wide:
        waitless_departure(profile)
    latest_departure(profile, may_be_late=False, waits=False)
    for at in range(len(legs)):
        labels.timely_s[at] = legs[at].latest_s
    last_s = latest_departure(profile, may_be_late=True, waits=False)
    for at in range(len(legs)):
        legs[at].cruise_ms = scratch.cruises_ms[at]

    count = 0
    for depart_s in departures_s:
        if profile.open_s <= depart_s <= last_s + SLACK_S:
            label = labels.kept[0, count]
            label.ready_s = depart_s
            label.since_break_s = 0.0
            label.cost = reluctance(terms, profile.vehicle, depart_s - usual_s) - wages_saved(terms, depart_s)
            count += 1
    best = sweep(profile, labels, count, reach, best)
    home.due_s = due_s
    home.deadline_s = deadline_s
    return best


@routine
def _wide_departures(profile: RouteProfile, departures_s: Floats) -> int:
    """Departures worth trying anywhere in the day, the usual one first. Returns their number."""
    departures_s[0] = _usual_departure(profile)
    departures_s[1] = profile.open_s
    count = 2
    last_s = 0.0
    waitless_s = 0.0
    for level in (ECONOMIC, TOP_SPEED):
        set_speed_level(profile, level)
        waitless_s = waitless_departure(profile)
        last_s = latest_departure(profile, may_be_late=True, waits=False)
        timely_s = latest_departure(profile, may_be_late=False, waits=True)
        for depart_s in (waitless_s, timely_s, last_s):
            count = _add(departures_s, count, depart_s, max(waitless_s, DAY_S))
    shortest_s = departure_as_placed(profile)
    count = _add(departures_s, count, shortest_s, math.inf)

    has_traffic = len(profile.periods) > 0
    last_s = min(last_s, max(waitless_s, DAY_S) if has_traffic else waitless_s)
    first_s = profile.open_s
    if not has_traffic:
        # Leaving long before the departure that waits least only adds to the waiting.
        first_s = max(first_s, min(shortest_s, last_s) - _GRID_STEPS_BACK * _GRID_STEP_S)
    steps = min(_GRID_DEPARTURES, int((last_s - first_s) / _GRID_STEP_S))
    for step in range(1, steps):
        count = _add(departures_s, count, first_s + (last_s - first_s) * step / steps, last_s)
    change_s = profile.open_s
    for _ in range(len(profile.periods)):
        change_s = next_change_s(profile.periods, change_s)
        count = _add(departures_s, count, change_s, last_s)
    return count


@inline
def _usual_departure(profile: RouteProfile) -> float:
    """The departure that wins ties. With any opening time it is the earliest, which leaves most slack."""
    has_windows = profile.open_s > 0.0
    for leg in profile.legs:
        has_windows |= leg.open_s > 0.0
    is_benchmark = profile.vehicle.l_per_j == 0.0  # its vehicle burns nothing, and its clock has no morning
    return profile.open_s if has_windows or is_benchmark else USUAL_START_S


@routine
def _best_on_a_kink(profile: RouteProfile, usual_s: float, level: int) -> float:
    """The best departure, at one speed level, that reaches the end of a stretch just as traffic changes.

    The cost has a kink at each, in a valley that may be too narrow for a sweep to notice. On a long route
    they are small and many, and none is tried. Returns NaN if none is feasible.
    """
    set_speed_level(profile, level)
    stretches = profile.legs[-1].last
    if stretches * len(profile.periods) > _MOST_KINKS:
        return math.nan
    best = math.inf
    best_s = math.nan
    change_s = profile.open_s
    for _ in range(len(profile.periods)):
        change_s = next_change_s(profile.periods, change_s)
        for at in range(len(profile.legs)):
            leg = profile.legs[at]
            for last in range(leg.first, leg.last + 1):
                time_s = departure_for(profile, leg, last, change_s, leg.cruise_ms)
                for back in range(at - 1, -1, -1):
                    earlier = profile.legs[back]
                    time_s = departure(profile, earlier, time_s - earlier.service_s, earlier.cruise_ms)
                if (
                    time_s >= profile.open_s
                    and run_through(profile, time_s).home_s - time_s <= profile.terms.max_shift_s
                    and _driving_periods_fit(profile)
                ):
                    cost = _cost_with_reluctance(profile, usual_s)
                    if cost < best:
                        best = cost
                        best_s = time_s
    return best_s


@inline
def _driving_periods_fit(profile: RouteProfile) -> bool:
    return math.isinf(profile.legs[0].most_since_break_s) or first_overrun(profile).excess_s == 0.0


@inline
def _cost_with_reluctance(profile: RouteProfile, usual_s: float) -> float:
    unusual_s = profile.legs[0].depart_s - usual_s
    return standing_cost(profile) + reluctance(profile.terms, profile.vehicle, unusual_s)


@routine
def _first_timetable(profile: RouteProfile, usual_s: float, level: int) -> float:
    """Write a feasible timetable for the sweeps to beat, and return its cost.

    That is NaN if there is none, and infinite if this one drives for too long without a break.
    """
    kink_s = _best_on_a_kink(profile, usual_s, level)
    if math.isnan(kink_s):
        if math.isnan(departure_as_placed(profile)):
            return math.nan
        if not _driving_periods_fit(profile):
            return math.inf
    else:
        run_through(profile, kink_s)
    return _cost_with_reluctance(profile, usual_s)


@inline
def _near_departures(profile: RouteProfile, departures_s: Floats, step_s: float) -> int:
    """Departures within a step of the timetable's, with those at which a window starts to bind."""
    depart_s = profile.legs[0].depart_s
    departures_s[0] = depart_s
    count = 1
    waitless_s = waitless_departure(profile)
    timely_s = latest_departure(profile, may_be_late=False, waits=True)
    for near_s in (depart_s - step_s, depart_s + step_s, waitless_s, timely_s):
        near_s = max(near_s, profile.open_s)
        if near_s >= depart_s - step_s:
            count = _add(departures_s, count, near_s, depart_s + step_s)
    return count


@routine
def _add(departures_s: Floats, count: int, depart_s: float, last_s: float) -> int:
    """Add a departure, unless it is after `last_s` or already there. Returns the new count."""
    if depart_s > last_s or count == len(departures_s):
        return count
    for at in range(count):
        if abs(departures_s[at] - depart_s) < SAME_MOMENT_S:
            return count
    departures_s[count] = depart_s
    return count + 1

"""Where a route's breaks fall, and whether it can be driven with them.

Once breaks are placed on the legs, they are part of the time that a leg takes, and timetables are found as
for any route. A break at a stop overlaps any waiting there.
"""

import math

from engine.compiler.jit import inline, routine
from engine.model.data import NEVER_S, SLACK_S
from engine.physics.traffic import period_after
from engine.problem.words import DAY_S
from engine.scheduling.break_search import FEASIBLE, redraft
from engine.scheduling.departures import departure_as_placed, latest_departure, run_through, set_speed_level
from engine.scheduling.driving import metres_after
from engine.scheduling.driving_periods import longest_spell_s, might_fit_breaks, overlong_spell
from engine.scheduling.route_profile import MOST_RESTS, ProfileLeg, RouteProfile

ANYWHERE = -1
FEW_LEGS = 7  # a longer route has many stops to rest at, and the search asks about it too often to redraft it
# for redrafting: the drives of a start, times the legs
_STARTS = 2
_LEG_DRIVES = 160
_PLACINGS = 3  # in traffic a break shifts the times by which it was placed
_SLOWER = 1.1  # than the times given, for which a spell should have room

# Visits in a row, after Vidal et al. (2013): the least duration, the earliest and the latest start that
# give it, and the lateness that no start avoids.
_Span = tuple[float, float, float, float]


@inline
def clear_breaks(profile: RouteProfile) -> None:
    for leg in profile.legs:
        leg.rests = 0
        leg.rest_before_s = 0.0
        leg.rest_after_s = 0.0
        leg.most_spell_s = math.inf


@inline
def has_breaks(profile: RouteProfile) -> bool:
    placed = False
    for leg in profile.legs:
        placed |= leg.rests > 0 or leg.rest_before_s > 0.0 or leg.rest_after_s > 0.0
    return placed


@routine
def feasible_departure(profile: RouteProfile) -> float:
    """A departure that keeps every deadline, the shift limit and the breaks at top speed, or NaN.

    This decides whether a route can be driven. It leaves such a timetable in the profile.
    """
    clear_breaks(profile)
    for nth in range(_PLACINGS + 1):
        depart_s = departure_as_placed(profile)
        if profile.vehicle.break_after_s >= NEVER_S or (math.isnan(depart_s) and nth == 0):
            return depart_s
        if math.isnan(depart_s):
            break
        if overlong_spell(profile)[2] == 0.0:
            return depart_s
        if not place_breaks(profile, ANYWHERE):
            break
    if not might_fit_breaks(profile):
        return math.nan
    depart_s = _between_jams(profile) if len(profile.periods) > 0 else math.nan
    if math.isnan(depart_s) and len(profile.legs) <= FEW_LEGS:
        clear_breaks(profile)
        near_s = departure_as_placed(profile)
        if redraft(profile, FEASIBLE, near_s, False, _STARTS, _LEG_DRIVES // len(profile.legs)) < math.inf:
            return float(profile.legs[0].depart_s)
    return depart_s


@inline
def _between_jams(profile: RouteProfile) -> float:
    """Try the departures at which there may be less driving, and so fewer breaks or others."""
    clear_breaks(profile)
    set_speed_level(profile, 0)
    last_s = min(latest_departure(profile, True, False), profile.open_s + 8 * DAY_S)
    depart_s = max(profile.open_s, last_s - DAY_S if last_s < profile.open_s + 8 * DAY_S else 0.0)
    for _ in range(len(profile.periods) + 2):
        clear_breaks(profile)
        run_through(profile, depart_s)
        if place_breaks(profile, ANYWHERE):
            fits = run_through(profile, depart_s)[0] - depart_s <= profile.terms.max_shift_s + SLACK_S / 2
            if fits and overlong_spell(profile)[2] == 0.0:
                return depart_s
        if depart_s >= last_s:
            break
        depart_s = min(period_after(profile.periods, depart_s)[1], last_s)
    return math.nan


@routine
def place_breaks(profile: RouteProfile, first: int) -> bool:
    """After `run_through`: place the breaks that its driving needs, each where it loses least.

    `first` is ANYWHERE, or puts the first break at the start of leg `first // 2` if even, and else as late
    on that leg as it may be. Returns False if that cannot be.
    """
    clear_breaks(profile)
    # in seconds of driving from the depot
    limit_s = longest_spell_s(profile)
    total_s = 0.0
    since_s = 0.0
    for leg in profile.legs:
        total_s += leg.driving_s
    while total_s - since_s > limit_s:
        best = -1
        least = math.inf
        best_begins_s = 0.0
        ends_s = 0.0
        for at in range(len(profile.legs)):
            begins_s = ends_s
            ends_s = ends_s + profile.legs[at].driving_s
            if since_s < ends_s and begins_s <= since_s + limit_s and (first < 0 or at == first // 2):
                when_s = min(ends_s, since_s + limit_s)
                # Of equals, the one with most room either side, and at a stop.
                unease = max(when_s - since_s, total_s - when_s) / limit_s + (when_s < ends_s)
                loss = _loss(profile, at, ends_s - when_s) + (profile.terms.wage_per_s + 1e-6) * unease
                if loss < least:
                    best = at
                    least = loss
                    best_begins_s = begins_s
        if best < 0 or profile.legs[best].rests == MOST_RESTS:
            return False
        at_start = first >= 0 and first % 2 == 0
        if at_start and best_begins_s <= since_s:
            return False
        since_s = _place(profile, profile.legs[best], best_begins_s, since_s, total_s, at_start)
        first = ANYWHERE
    return True


@inline
def _place(
    profile: RouteProfile, leg: ProfileLeg, begins_s: float, since_s: float, total_s: float, at_start: bool
) -> float:
    """Put a break on a leg: at its end, or else at its start, or else on the road. Returns when it is."""
    limit_s = profile.vehicle.break_after_s
    due_s = since_s + limit_s
    if not at_start and begins_s + leg.driving_s <= since_s + longest_spell_s(profile):
        leg.rest_after_s = profile.terms.break_s
        return float(begins_s + leg.driving_s)
    if at_start or (begins_s > since_s and _SLOWER * (total_s - begins_s) <= limit_s):
        leg.rest_before_s = profile.terms.break_s
        return begins_s
    # The last break goes halfway through the time in which it may be, so that speeds have room either side.
    earliest_s = max(begins_s, total_s - limit_s)
    when_s = (earliest_s + due_s) / 2 if earliest_s < due_s else due_s - 1.0
    leg.rest_at_m[leg.rests] = metres_after(profile, leg, 0.0, leg.depart_s, leg.cruise_ms, when_s - begins_s)
    leg.rests += 1
    return float(when_s)


@inline
def _loss(profile: RouteProfile, chosen: int, since_break_s: float) -> float:
    """Wages and lateness with one more break on leg `chosen`, which then ends with this spell.

    Later breaks are taken as they fall due, or during waits that are long enough anyway.
    """
    terms = profile.terms
    limit_s = longest_spell_s(profile)
    hard: _Span = (0.0, profile.open_s, NEVER_S, 0.0)
    soft: _Span = (0.0, profile.open_s, profile.open_s if terms.paid_from_midnight else NEVER_S, 0.0)
    for at in range(len(profile.legs)):
        leg = profile.legs[at]
        breaks = leg.rests + int(at == chosen)
        since_break_s += leg.driving_s if at > chosen else 0.0
        while at >= chosen and since_break_s > limit_s:
            breaks = breaks + 1
            since_break_s = since_break_s - limit_s
        link_s = leg.driving_s + leg.rest_before_s + leg.rest_after_s + breaks * terms.break_s
        opens_s = 0.0 if terms.may_serve_early else leg.open_s
        hard = _joined(hard, link_s, opens_s, leg.deadline_s, leg.service_s)
        waited_s = -soft[0] - link_s - leg.service_s
        soft = _joined(soft, link_s, leg.open_s, leg.due_s, leg.service_s)
        if at > chosen and waited_s + soft[0] >= terms.break_s:
            since_break_s = 0.0
    broken_s = hard[3] + max(0.0, hard[0] - terms.max_shift_s)
    dear = 1e3 * (1.0 + terms.wage_per_s + terms.late_per_s)
    return float((terms.wage_per_s + 1e-6) * soft[0] + terms.late_per_s * soft[3] + dear * broken_s)


@inline
def _joined(span: _Span, link_s: float, open_s: float, close_s: float, service_s: float) -> _Span:
    duration_s, earliest_s, latest_s, late_s = span
    reach_s = duration_s - late_s + link_s
    wait_s = max(open_s - reach_s - latest_s, 0.0)
    over_s = max(earliest_s + reach_s - close_s, 0.0)
    return (
        duration_s + link_s + wait_s + service_s,
        max(open_s - reach_s, earliest_s) - wait_s,
        min(close_s - reach_s, latest_s) + over_s,
        late_s + over_s,
    )

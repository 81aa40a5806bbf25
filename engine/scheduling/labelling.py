"""A sweep: one pass of dynamic programming over time, which looks for a better timetable than a profile has.

This is a labelling algorithm, as for shortest paths with time windows, made approximate by buckets. A label
is a partial schedule that was really driven, so whatever a sweep finds is feasible and costs what it says. On
each leg every label is extended at several speeds. The candidates that result are then thinned to the best
one in each bucket of time, and the best on each mark, which is a moment at which the cost has a kink.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.compiler.copying import copy_record
from engine.compiler.jit import inline, routine
from engine.compiler.records import Floats, Ints, Matrix, Record, Table, table
from engine.model.data import ECONOMIC, SLACK_S, SLOWEST, SPEED_LEVELS, TOP_SPEED, Vehicle
from engine.model.money import usage_cost
from engine.physics.traffic import next_change_s
from engine.scheduling.departures import ROUNDING_S
from engine.scheduling.driving import arrival, departure, drive, paused_s
from engine.scheduling.driving_periods import driving_limit_s, driving_since_break
from engine.scheduling.route_profile import ProfileLeg, RouteProfile, level_ms, soonest_start, window_cost

MOST_BUCKETS = 40
MOST_LABELS = 128  # at one stop: the buckets' best, then holds
SAME_MOMENT_S = SLACK_S / 100
_MOST_CANDIDATES = MOST_LABELS * 64
_NO_LABEL = -1

# A narrow sweep's speed options are top speed, and the timetable's own with a step to either side.
_NARROW_OPTIONS = 4
_OWN_SPEED_OPTION = 2
_WINDY_OPTIONS = 5  # which a wide sweep adds to the speed levels
_STRONG_WIND_MS = 6.0  # at the vehicle's height
_OWN_MARKS = 3  # the timetable's own arrival, a step before it and a step after it
_MOST_ROOT_STEPS = 12


class Label(Record):
    """A schedule up to `ready_s`, the moment of leaving a place.

    `cost` leaves out the wages from midnight until then. `since_break_s` is the driving since the last break,
    where that is counted. The other fields are of the leg that led here, from the label `parent`.
    """

    ready_s: float
    cost: float
    since_break_s: float
    depart_s: float
    cruise_ms: float
    start_s: float
    parent: int


class Labels(NamedTuple):
    """`kept[i]` are the labels before leg `i`. `timely_s` is a leg's last start that makes no stop late."""

    kept: Matrix[Label]
    candidates: Table[Label]
    winners: Ints
    timely_s: Floats


class Reach(NamedTuple):
    """What a sweep tries: every speed level if `wide`, else the profile's timetable, give or take a step."""

    wide: bool
    buckets: int
    step_s: float
    step_ms: float
    at_limit: bool


def new_labels(most_stops: int) -> Labels:
    return Labels(
        kept=table(Label, most_stops + 2, MOST_LABELS),
        candidates=table(Label, _MOST_CANDIDATES),
        winners=np.zeros(MOST_BUCKETS, dtype=np.int32),
        timely_s=np.zeros(most_stops + 1),
    )


@routine
def sweep(profile: RouteProfile, labels: Labels, count: int, reach: Reach, to_beat: float) -> float:
    """Go on from the first `count` labels at the depot. A leg's `latest_s` must be its last feasible start.

    If a schedule costs less than `to_beat`, it becomes the profile's timetable. Returns the lesser cost.
    """
    legs = profile.legs
    for at in range(len(legs)):
        if at > 0 and len(profile.periods) > 0 and not reach.at_limit:
            count = _add_holds(profile, legs[at], labels.kept[at], count, reach)
        found = _extend_at_speeds(profile, labels, at, count, reach)
        if not reach.at_limit:
            found = _extend_to_marks(profile, labels, at, count, reach, found)
        if found == 0:
            return to_beat
        candidates = labels.candidates[:found]
        kept = labels.kept[at + 1]
        home = at == len(legs) - 1
        count = _thin(candidates, kept, labels.winners, profile.terms.wage_per_s, reach, home)
        if not home:
            count = _keep_on_marks(candidates, kept, count, legs[at], labels.timely_s[at], reach)

    label = labels.kept[len(legs), 0]
    cost = label.cost + usage_cost(profile.terms, paid_s=label.ready_s)
    if cost >= to_beat:
        return to_beat
    for at in range(len(legs) - 1, -1, -1):
        leg = legs[at]
        leg.depart_s = label.depart_s
        leg.cruise_ms = label.cruise_ms
        leg.start_s = label.start_s
        label = labels.kept[at, label.parent]
    return cost


@inline
def _add_holds(profile: RouteProfile, leg: ProfileLeg, kept: Table[Label], served: int, reach: Reach) -> int:
    """Add labels that stay on at the stop: until traffic changes, or to arrive just as the next one opens.

    `served` labels leave as soon as service ends. Returns the number of labels with the holds.
    """
    last_s = departure(profile, leg, leg.latest_s, leg.fastest_ms)
    opening_s = departure(profile, leg, leg.open_s, level_ms(leg, profile.vehicle, SLOWEST))
    count = _hold(kept, served, served, opening_s, last_s)
    if reach.wide:
        time_s = kept[0].ready_s
        for _ in range(len(profile.periods)):
            time_s = next_change_s(profile.periods, time_s)
            count = _hold(kept, served, count, time_s, last_s)
            # A vehicle may also hold so as to be through just before the change.
            through_s = departure(profile, leg, time_s, level_ms(leg, profile.vehicle, ECONOMIC))
            count = _hold(kept, served, count, through_s, last_s)
            count = _hold(kept, served, count, (through_s + time_s) / 2, last_s)
    else:
        for side in range(-1, 2):
            count = _hold(kept, served, count, leg.depart_s + side * reach.step_s, last_s)
    return count


@routine
def _hold(kept: Table[Label], served: int, count: int, until_s: float, last_s: float) -> int:
    """Add the cheapest of the first `served` labels that can leave at `until_s`. Returns the new count."""
    if until_s > last_s or count == MOST_LABELS:
        return count
    best = _NO_LABEL
    for at in range(served):
        if kept[at].ready_s < until_s - SLACK_S and (best == _NO_LABEL or kept[at].cost < kept[best].cost):
            best = at
    if best == _NO_LABEL:
        return count
    copy_record(kept[best], kept[count])
    kept[count].ready_s = until_s
    return count + 1


@routine
def _extend_at_speeds(profile: RouteProfile, labels: Labels, at: int, count: int, reach: Reach) -> int:
    """Drive leg `at` from each of its `count` labels at each speed. Returns the number of candidates."""
    leg = profile.legs[at]
    kept = labels.kept[at]
    options = SPEED_LEVELS if reach.wide else _NARROW_OPTIONS
    if reach.at_limit:
        options = 1
    elif reach.wide and leg.last > leg.first:
        stretch = profile.stretches[leg.first]
        if abs(stretch.head_ms) + stretch.cross_ms > _STRONG_WIND_MS:
            options += _WINDY_OPTIONS
    found = 0
    previous_ms = math.inf
    # Near the timetable, top speed is of use only to a label that would be late, and marks see to that.
    first_option = TOP_SPEED if reach.wide or reach.at_limit else TOP_SPEED + 1
    for option in range(first_option, options):
        cruise_ms = _option_ms(leg, profile.vehicle, option, reach)
        if cruise_ms == previous_ms:
            continue
        previous_ms = cruise_ms
        # Well below the economic speed a vehicle gains only where it would otherwise wait.
        dawdles = ECONOMIC + 1 < option < SPEED_LEVELS
        for parent in range(count):
            if not (dawdles and kept[parent].ready_s >= leg.waitless_s):
                found = _extend(profile, labels, at, parent, cruise_ms, reach, found)
    return found


@inline
def _option_ms(leg: ProfileLeg, vehicle: Vehicle, option: int, reach: Reach) -> float:
    """One of the speeds to try from every label."""
    if option == TOP_SPEED:
        return leg.fastest_ms
    if not reach.wide:
        cruise_ms = leg.cruise_ms + (_OWN_SPEED_OPTION - option) * reach.step_ms
        return min(max(cruise_ms, vehicle.min_ms), leg.fastest_ms)
    if option < SPEED_LEVELS:
        return level_ms(leg, vehicle, option)
    # In a strong wind a leg's cost can have a second valley, far from the speed levels.
    return vehicle.min_ms + (leg.fastest_ms - vehicle.min_ms) * (option - SPEED_LEVELS) / _WINDY_OPTIONS


@routine
def _extend_to_marks(
    profile: RouteProfile, labels: Labels, at: int, count: int, reach: Reach, found: int
) -> int:
    """Drive leg `at` from each label at the speeds that arrive right on a mark. Returns the new `found`.

    To a narrow sweep, the timetable's own arrival is a mark too. A change that makes up for itself there
    leaves the rest of the day as it is.
    """
    leg = profile.legs[at]
    slow_ms = profile.vehicle.min_ms
    own_s = math.nan
    if reach.wide:
        slow_ms = level_ms(leg, profile.vehicle, SLOWEST)
    else:
        own_s = arrival(profile, leg, leg.depart_s, leg.cruise_ms)
    bounds_s = (leg.open_s, labels.timely_s[at], leg.due_s, leg.latest_s)
    for parent in range(count):
        leave_s = labels.kept[at, parent].ready_s
        fast_s = arrival(profile, leg, leave_s, leg.fastest_ms)
        slow_s = arrival(profile, leg, leave_s, slow_ms)
        change_s = next_change_s(profile.periods, fast_s) if len(profile.periods) else math.nan
        tried_s = math.nan
        tried_top_speed = reach.wide
        marks_s = (own_s, own_s - reach.step_s, own_s + reach.step_s, change_s, *bounds_s)
        for nth, mark_s in enumerate(marks_s):
            in_reach = reach.wide or nth < _OWN_MARKS or abs(mark_s - own_s) < reach.step_s
            if mark_s == tried_s or not in_reach:
                continue
            # A step to one side is worth aiming at only for a label that is not already on the other.
            if nth < _OWN_MARKS and (mark_s - own_s) * (leave_s - leg.depart_s) < -SLACK_S:
                continue
            tried_s = mark_s
            if fast_s < mark_s < slow_s:
                speed_ms = _speed_for(profile, leg, leave_s, mark_s, leg.fastest_ms, fast_s, slow_ms, slow_s)
            elif mark_s <= fast_s and not tried_top_speed:
                speed_ms = leg.fastest_ms
                tried_top_speed = True
            else:
                continue
            found = _extend(profile, labels, at, parent, speed_ms, reach, found)
    return found


@inline
def _extend(
    profile: RouteProfile, labels: Labels, at: int, parent: int, cruise_ms: float, reach: Reach, found: int
) -> int:
    """Drive once, and add a candidate for each start of service worth trying. Returns the new `found`."""
    terms = profile.terms
    leg = profile.legs[at]
    label = labels.kept[at, parent]
    arrive_s, litres = drive(profile, leg, label.ready_s, cruise_ms)
    since_break_s = 0.0
    if leg.most_since_break_s < math.inf:
        driving_s = arrive_s - label.ready_s - paused_s(leg, terms.break_s)
        since_break_s, longest_s = driving_since_break(
            profile, leg, label.since_break_s, label.ready_s, cruise_ms, driving_s
        )
        if since_break_s > leg.most_since_break_s or longest_s > driving_limit_s(profile.vehicle):
            return found
    cost = label.cost + usage_cost(terms, litres=litres)
    soonest_s = soonest_start(terms, leg, arrive_s)
    # A vehicle that may serve early can also wait, up to the window's opening.
    aim_s = labels.timely_s[at] if reach.wide else leg.start_s
    near_s = math.nan if reach.wide else reach.step_s
    starts_s = (soonest_s, leg.open_s, aim_s, aim_s - near_s, aim_s + near_s)
    for choice in range(len(starts_s) if soonest_s < leg.open_s else 1):
        start_s = starts_s[choice]
        if start_s > leg.latest_s + ROUNDING_S or found == len(labels.candidates):
            continue
        if choice == 0 or soonest_s < start_s <= leg.open_s:
            candidate = labels.candidates[found]
            candidate.ready_s = start_s + leg.service_s
            candidate.cost = cost + window_cost(terms, leg, start_s)
            candidate.depart_s = label.ready_s
            candidate.cruise_ms = cruise_ms
            candidate.start_s = start_s
            candidate.parent = parent
            candidate.since_break_s = since_break_s
            found += 1
    return found


@routine
def _speed_for(
    profile: RouteProfile,
    leg: ProfileLeg,
    leave_s: float,
    target_s: float,
    fast_ms: float,
    fast_s: float,
    slow_ms: float,
    slow_s: float,
) -> float:
    """The cruise that arrives at `target_s`, never after it, between a speed too fast and one too slow.

    Time is piecewise linear in pace, so false position ends in a few steps. This is its Illinois form, which
    halves the error of an end that stays twice in a row (Dowell and Jarratt, 1971).
    """
    early_s = fast_s - target_s
    late_s = slow_s - target_s
    last_off_s = 0.0
    for _ in range(_MOST_ROOT_STEPS):
        speed_ms = (late_s - early_s) / (late_s / fast_ms - early_s / slow_ms)
        off_s = arrival(profile, leg, leave_s, speed_ms) - target_s
        if abs(off_s) < SAME_MOMENT_S:
            return speed_ms
        if off_s < 0.0:
            if last_off_s < 0.0:
                late_s /= 2
            fast_ms = speed_ms
            early_s = off_s
        else:
            if last_off_s > 0.0:
                early_s /= 2
            slow_ms = speed_ms
            late_s = off_s
        last_off_s = off_s
    return fast_ms


@inline
def _thin(
    candidates: Table[Label], kept: Table[Label], scratch: Ints, wage_per_s: float, reach: Reach, home: bool
) -> int:
    """Keep the earliest candidate and the best in each bucket, or at `home` the cheapest. Counts them."""
    first = candidates[0]
    last_s = first.ready_s
    for candidate in candidates:
        cheaper = candidate.ready_s == first.ready_s and candidate.cost < first.cost
        if candidate.ready_s < first.ready_s or cheaper:
            first = candidate
        last_s = max(last_s, candidate.ready_s)
    buckets = 1 if home else reach.buckets
    winners = scratch[:buckets]
    width_s = (last_s - first.ready_s + SLACK_S) / buckets
    _pick(candidates, winners, wage_per_s, first.ready_s, width_s)
    if home:
        copy_record(candidates[winners[0]], kept[0])
        return 1

    if not reach.wide and winners[buckets - 1] != _NO_LABEL:
        # Between binding windows a second is not worth the wage, and a pick at the wage would go by time
        # alone, not by thrift. So pick again, at the slope that the first winners show.
        late = candidates[winners[buckets - 1]]
        if late.ready_s > first.ready_s:
            slope = (first.cost - late.cost) / (late.ready_s - first.ready_s)
            _pick(candidates, winners, slope, first.ready_s, width_s)
    copy_record(first, kept[0])
    count = 1
    for winner in winners:
        if winner != _NO_LABEL and candidates[winner].ready_s > first.ready_s:
            copy_record(candidates[winner], kept[count])
            count += 1
    return count


@inline
def _pick(candidates: Table[Label], winners: Ints, time_price: float, first_s: float, width_s: float) -> None:
    """Give each bucket the number of its best candidate, with a second worth `time_price`."""
    for bucket in range(len(winners)):
        winners[bucket] = _NO_LABEL
    for at in range(len(candidates)):
        candidate = candidates[at]
        bucket = min(int((candidate.ready_s - first_s) / width_s), len(winners) - 1)
        rival = candidate if winners[bucket] == _NO_LABEL else candidates[winners[bucket]]
        if candidate.cost - rival.cost + time_price * (candidate.ready_s - rival.ready_s) <= 0.0:
            winners[bucket] = at


@inline
def _keep_on_marks(
    candidates: Table[Label], kept: Table[Label], count: int, leg: ProfileLeg, timely_s: float, reach: Reach
) -> int:
    """A bucket's best may be just past a kink, so keep the best right on it too. Returns the new count."""
    marks_s = (leg.open_s, timely_s, leg.start_s, leg.start_s - reach.step_s, leg.start_s + reach.step_s)
    for nth in range(len(marks_s) - _OWN_MARKS if reach.wide else len(marks_s)):
        best = _NO_LABEL
        for at in range(len(candidates)):
            on_mark = abs(candidates[at].start_s - marks_s[nth]) < ROUNDING_S
            if on_mark and (best == _NO_LABEL or candidates[at].cost < candidates[best].cost):
                best = at
        if best == _NO_LABEL:
            continue
        is_new = True
        for label in kept[:count]:
            if label.ready_s == candidates[best].ready_s and label.cost <= candidates[best].cost:
                is_new = False
        if is_new:
            copy_record(candidates[best], kept[count])
            count += 1
    return count

"""One pass of dynamic programming over time, which looks for a better timetable than a profile has.

A label is a partial schedule that was really driven, so whatever a sweep finds is feasible and costs what
it says. At each stop the labels are thinned to the best one in each bucket of time.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Floats,
    Ints,
    Record,
    Table,
    table,
)
from engine.model.data import ECONOMIC, SLACK_S, SPEED_LEVELS
from engine.physics.traffic import period_after
from engine.scheduling.driving import arrival, departure, drive, paused_s
from engine.scheduling.driving_periods import longest_spell_s, spell_after
from engine.scheduling.route_profile import ProfileLeg, RouteProfile, level_ms, penalty, soonest_start

MOST_BUCKETS = 40
MOST_LABELS = 128  # at one stop: the buckets' best, then holds
_WINDY_OPTIONS = 5
_STRONG_WIND_MS = 6.0  # at the vehicle's height
_MOST_TRIALS = MOST_LABELS * 64
_ROUNDING_S = SLACK_S / 2


class Label(Record):
    """`cost` leaves out the wage × `ready_s`, the moment of leaving. `since_break_s` is the driving since
    the last break, where that is counted. The rest is the leg that led here.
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

    kept: Table[Label]
    trials: Table[Label]
    winners: Ints
    timely_s: Floats


class Reach(NamedTuple):
    """What a sweep tries: all gears if `wide`, else the profile's own timetable, give or take a step."""

    wide: bool
    buckets: int
    step_s: float
    step_ms: float
    at_limit: bool


def new_labels(most_stops: int) -> Labels:
    return Labels(
        kept=table(Label, most_stops + 2, MOST_LABELS),
        trials=table(Label, _MOST_TRIALS),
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
            count = _add_holds(profile, labels, at, count, reach)
        trials = labels.trials[: _drive_on(profile, labels, at, count, reach)]
        if len(trials) == 0:
            return to_beat
        count = _thin(profile, labels, trials, at, reach)

    label = labels.kept[len(legs), 0]
    cost = label.cost + profile.terms.wage_per_s * label.ready_s
    if cost >= to_beat:
        return to_beat
    for at in range(len(legs) - 1, -1, -1):
        leg = legs[at]
        leg.depart_s = label.depart_s
        leg.cruise_ms = label.cruise_ms
        leg.start_s = label.start_s
        label = labels.kept[at, label.parent]
    return float(cost)


@inline
def _add_holds(profile: RouteProfile, labels: Labels, at: int, count: int, reach: Reach) -> int:
    """Add labels that stay on at the stop: until traffic changes, or to arrive just as the next one opens."""
    leg = profile.legs[at]
    kept = labels.kept[at]
    served = count
    last_s = departure(profile, leg, leg.latest_s, leg.fastest_ms)
    opening_s = departure(profile, leg, leg.open_s, level_ms(leg, profile.vehicle, SPEED_LEVELS - 1))
    count = _hold(kept, served, count, opening_s, last_s)
    if reach.wide:
        time_s = kept[0].ready_s
        for _ in range(len(profile.periods)):
            time_s = period_after(profile.periods, time_s)[1]
            count = _hold(kept, served, count, time_s, last_s)
            # Also so as to be through just before the change.
            through_s = departure(profile, leg, time_s, level_ms(leg, profile.vehicle, ECONOMIC))
            count = _hold(kept, served, count, through_s, last_s)
            count = _hold(kept, served, count, (through_s + time_s) / 2, last_s)
    else:
        for side in range(-1, 2):
            count = _hold(kept, served, count, leg.depart_s + side * reach.step_s, last_s)
    return count


@routine
def _hold(kept: Table[Label], served: int, count: int, until_s: float, last_s: float) -> int:
    """Add the cheapest of the first `served` labels that can leave at `until_s`."""
    if until_s > last_s or count == MOST_LABELS:
        return count
    best = -1
    for at in range(served):
        if kept[at].ready_s < until_s - SLACK_S and (best < 0 or kept[at].cost < kept[best].cost):
            best = at
    if best < 0:
        return count
    kept[count] = kept[best]
    kept[count].ready_s = until_s
    return count + 1


@inline
def _option_ms(profile: RouteProfile, leg: ProfileLeg, option: int, reach: Reach) -> float:
    """The speeds to try from every label, top speed first."""
    least_ms = profile.vehicle.min_ms
    if option == 0:
        return float(leg.fastest_ms)
    if not reach.wide:
        return float(min(max(leg.cruise_ms + (2 - option) * reach.step_ms, least_ms), leg.fastest_ms))
    if option < SPEED_LEVELS:
        return level_ms(leg, profile.vehicle, option)
    # In a strong wind a leg's cost can have a second valley, far from the gears.
    return float(least_ms + (leg.fastest_ms - least_ms) * (option - SPEED_LEVELS) / _WINDY_OPTIONS)


@routine
def _drive_on(profile: RouteProfile, labels: Labels, at: int, count: int, reach: Reach) -> int:
    """Drive leg `at` from each label at each speed, and at the speeds that arrive right on a mark."""
    leg = profile.legs[at]
    kept = labels.kept[at]
    options = 1 if reach.at_limit else SPEED_LEVELS if reach.wide else 4
    if options == SPEED_LEVELS and leg.last > leg.first:
        stretch = profile.stretches[leg.first]
        options += _WINDY_OPTIONS if abs(stretch.head_ms) + stretch.cross_ms > _STRONG_WIND_MS else 0
    trials = 0
    previous_ms = math.inf
    for option in range(options):
        cruise_ms = _option_ms(profile, leg, option, reach)
        # Near the timetable, top speed is of use only to a label that would be late without it.
        if cruise_ms != previous_ms and (option > 0 or reach.wide or reach.at_limit):
            previous_ms = cruise_ms
            for parent in range(count):
                # Well below the economic speed a vehicle gains only where it would otherwise wait.
                if ECONOMIC + 1 < option < SPEED_LEVELS and kept[parent].ready_s >= leg.waitless_s:
                    continue
                trials = _try(profile, labels, at, parent, cruise_ms, reach, trials)
    if reach.at_limit:
        return trials

    # Marks are where the cost has a kink. The timetable's own arrival is one, for all that a sweep can tell:
    # a change that makes up for itself there leaves the rest of the day as it is.
    slow_ms = level_ms(leg, profile.vehicle, SPEED_LEVELS - 1) if reach.wide else profile.vehicle.min_ms
    own_s = math.nan if reach.wide else arrival(profile, leg, leg.depart_s, leg.cruise_ms)
    bounds_s = (leg.open_s, labels.timely_s[at], leg.due_s, leg.latest_s)
    for parent in range(count):
        leave_s = kept[parent].ready_s
        fast_s = arrival(profile, leg, leave_s, leg.fastest_ms)
        slow_s = arrival(profile, leg, leave_s, slow_ms)
        change_s = period_after(profile.periods, fast_s)[1] if len(profile.periods) else math.nan
        tried_s = math.nan
        hurried = reach.wide
        marks_s = (own_s, own_s - reach.step_s, own_s + reach.step_s, change_s, *bounds_s)
        for nth, mark_s in enumerate(marks_s):
            if mark_s == tried_s or not (reach.wide or nth < 3 or abs(mark_s - own_s) < reach.step_s):
                continue
            # A step to one side is worth aiming at only for a label that is not already on the other.
            if nth in (1, 2) and (mark_s - own_s) * (leave_s - leg.depart_s) < -SLACK_S:
                continue
            tried_s = mark_s
            if fast_s < mark_s < slow_s:
                speed_ms = _speed_for(profile, leg, leave_s, mark_s, leg.fastest_ms, fast_s, slow_ms, slow_s)
            elif mark_s <= fast_s and not hurried:
                speed_ms = leg.fastest_ms
                hurried = True
            else:
                continue
            trials = _try(profile, labels, at, parent, speed_ms, reach, trials)
    return trials


@inline
def _try(
    profile: RouteProfile, labels: Labels, at: int, parent: int, cruise_ms: float, reach: Reach, count: int
) -> int:
    """Add the trials for one drive, one for each start of service worth trying. Returns their new number."""
    leg = profile.legs[at]
    label = labels.kept[at, parent]
    arrive_s, litres = drive(profile, leg, label.ready_s, cruise_ms)
    since_break_s = 0.0
    if leg.most_spell_s < math.inf:
        driving_s = arrive_s - label.ready_s - paused_s(profile, leg)
        since_break_s, longest_s = spell_after(
            profile, leg, label.since_break_s, label.ready_s, cruise_ms, driving_s
        )
        if since_break_s > leg.most_spell_s or longest_s > longest_spell_s(profile):
            return count
    soonest_s = soonest_start(profile, leg, arrive_s)
    aim_s = labels.timely_s[at] if reach.wide else leg.start_s
    starts_s = (soonest_s, leg.open_s, aim_s, aim_s - reach.step_s, aim_s + reach.step_s)
    for choice in range(1 if soonest_s >= leg.open_s else 3 if reach.wide else 5):
        start_s = starts_s[choice]
        if start_s > leg.latest_s + _ROUNDING_S or count == len(labels.trials):
            continue
        if choice == 0 or soonest_s < start_s <= leg.open_s:
            trial = labels.trials[count]
            trial.ready_s = start_s + leg.service_s
            trial.cost = label.cost + profile.terms.per_litre * litres + penalty(profile, leg, start_s)
            trial.depart_s = label.ready_s
            trial.cruise_ms = cruise_ms
            trial.start_s = start_s
            trial.parent = parent
            trial.since_break_s = since_break_s
            count += 1
    return count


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

    Time is piecewise linear in pace, so the Illinois form of false position ends in a few steps.
    """
    early_s = fast_s - target_s
    late_s = slow_s - target_s
    side = 0
    for _ in range(12):
        speed_ms = (late_s - early_s) / (late_s / fast_ms - early_s / slow_ms)
        off_s = arrival(profile, leg, leave_s, speed_ms) - target_s
        if abs(off_s) < SLACK_S / 100:
            return speed_ms
        if off_s < 0.0:
            late_s /= 2 if side < 0 else 1
            fast_ms = speed_ms
            early_s = off_s
            side = -1
        else:
            early_s /= 2 if side > 0 else 1
            slow_ms = speed_ms
            late_s = off_s
            side = 1
    return fast_ms


@inline
def _thin(profile: RouteProfile, labels: Labels, trials: Table[Label], at: int, reach: Reach) -> int:
    """Keep the earliest trial first, then the best in each bucket and on each mark; at home, the cheapest."""
    leg = profile.legs[at]
    kept = labels.kept[at + 1]
    home = at == len(profile.legs) - 1
    first = trials[0]
    last_s = trials[0].ready_s
    for trial in trials:
        if trial.ready_s < first.ready_s or (trial.ready_s == first.ready_s and trial.cost < first.cost):
            first = trial
        last_s = max(last_s, trial.ready_s)
    buckets = 1 if home else reach.buckets
    winners = labels.winners[:buckets]
    width_s = (last_s - first.ready_s + SLACK_S) / buckets
    _pick(trials, winners, profile.terms.wage_per_s, first.ready_s, width_s)
    if home:
        kept[0] = trials[winners[0]]
        return 1

    if not reach.wide:
        # Between binding windows a second is not worth the wage, and a pick at the wage would go by time
        # alone, not by thrift. So pick again, at the slope that the first winners show.
        late = trials[winners[buckets - 1]] if winners[buckets - 1] >= 0 else first
        if late.ready_s > first.ready_s:
            slope = (first.cost - late.cost) / (late.ready_s - first.ready_s)
            _pick(trials, winners, slope, first.ready_s, width_s)
    kept[0] = first
    count = 1
    for winner in winners:
        if winner >= 0 and trials[winner].ready_s > first.ready_s:
            kept[count] = trials[winner]
            count += 1
    # A bucket's best may be just past a kink, so the best right on it is kept as well.
    marks_s = (
        leg.open_s,
        labels.timely_s[at],
        leg.start_s,
        leg.start_s - reach.step_s,
        leg.start_s + reach.step_s,
    )
    for nth in range(2 if reach.wide else len(marks_s)):
        best = -1
        for number in range(len(trials)):
            on_mark = abs(trials[number].start_s - marks_s[nth]) < _ROUNDING_S
            if on_mark and (best < 0 or trials[number].cost < trials[best].cost):
                best = number
        for label in kept[:count]:
            if best >= 0 and label.ready_s == trials[best].ready_s and label.cost <= trials[best].cost:
                best = -1
        if best >= 0:
            kept[count] = trials[best]
            count += 1
    return count


@inline
def _pick(trials: Table[Label], winners: Ints, time_price: float, first_s: float, width_s: float) -> None:
    for bucket in range(len(winners)):
        winners[bucket] = -1
    for at in range(len(trials)):
        trial = trials[at]
        bucket = min(int((trial.ready_s - first_s) / width_s), len(winners) - 1)
        rival = trials[winners[bucket]] if winners[bucket] >= 0 else trial
        if trial.cost - rival.cost + time_price * (trial.ready_s - rival.ready_s) <= 0.0:
            winners[bucket] = at

"""The reserve that a route should load, and about what its return trips cost, from moments alone.

Sums of demands are taken as shifted gamma distributions with the right mean, spread and skew, and only the
first return trip of a day is counted. No user sees the cost: `replay.py` replays the route for that.
"""

import math
from typing import NamedTuple

from engine.compiler.jit import inline, routine
from engine.compiler.records import Ints, Record, Table
from engine.model.data import NEVER_S, Place
from engine.model.money import usage_cost
from engine.problem.loads import WEIGHT
from engine.scheduling.driving import paused_s
from engine.scheduling.route_profile import RouteProfile


class StopRisk(Record):
    """The caller gives a return trip's cost and driving time, both without the reloading."""

    trip_cost: float
    trip_s: float
    failure_cost: float  # of a return trip with all that follows from it; NaN until it is needed
    later_kg: float  # mean deliveries still on board after this stop
    out_sd_kg: float  # of the deliveries up to here
    out_skew: float
    spare_kg: float  # on leaving, with no reserve
    full_sd_kg: float  # of the load on leaving; 0 where nothing is picked up
    full_skew: float


class Reserve(NamedTuple):
    """A reserve, and the expected cost of carrying it and of the return trips that remain."""

    cost: float
    reserve_kg: float


_NEGLIGIBLE = 1e-6  # chance
_NEARLY = 0.98  # of the largest reserve: if that costs more than the largest, nothing less is tried
_NO_SKEW = 1e-3
# In standard deviations, and in more of them for each unit of skew: where a tail is taken to end, and how
# large a reserve is worth trying.
_TAIL_SDS = 5.0
_TAIL_SDS_PER_SKEW = 4.0
_AMPLE_SDS = 4.0
_AMPLE_SDS_PER_SKEW = 2.5
_GOLDEN = (math.sqrt(5) - 1) / 2


@inline
def normal_tail(z: float) -> float:
    """The chance that a standard normal variable exceeds `z`."""
    return 0.0 if z > _TAIL_SDS else 0.5 * math.erfc(z / math.sqrt(2.0))


@inline
def _chance_over(margin_kg: float, sd_kg: float, skew: float) -> float:
    """The chance that a sum exceeds its mean by this much.

    The cube root of a gamma variable is nearly normal (Wilson and Hilferty, 1931).
    """
    if sd_kg <= 0.0 or margin_kg > (_TAIL_SDS + _TAIL_SDS_PER_SKEW * max(skew, 0.0)) * sd_kg:
        return 0.0
    z = margin_kg / sd_kg
    if abs(skew) < _NO_SKEW:
        return normal_tail(z)
    base = 1.0 + skew * z / 2
    return normal_tail(6.0 / skew * (base ** (1 / 3) - 1.0) + skew / 6) if base > 0.0 else 0.0


@routine
def best_reserve(
    profile: RouteProfile,
    places: Table[Place],
    stops: Ints,
    risks: Table[StopRisk],
    per_kg: float,
    narrowings: int,
) -> Reserve:
    """The cheapest reserve, where carrying it costs `per_kg`.

    The profile must have a timetable with each leg's `driving_s`. This is a golden-section search, which
    narrows the range so many times.
    """
    most_kg = _note_moments(profile, places, stops, risks)
    largest = _with_reserve(profile, risks, per_kg, most_kg)
    if most_kg == 0.0 or largest.cost < _with_reserve(profile, risks, per_kg, _NEARLY * most_kg).cost:
        return largest
    low_kg = 0.0
    high_kg = most_kg
    kept = _with_reserve(profile, risks, per_kg, _GOLDEN * most_kg)
    for _ in range(narrowings):
        probe = _with_reserve(profile, risks, per_kg, low_kg + high_kg - kept.reserve_kg)
        worse_kg = probe.reserve_kg
        if probe.cost < kept.cost:
            worse_kg = kept.reserve_kg
            kept = probe
        if worse_kg < kept.reserve_kg:
            low_kg = worse_kg
        else:
            high_kg = worse_kg
    return kept if kept.cost < largest.cost else largest


@routine
def _note_moments(profile: RouteProfile, places: Table[Place], stops: Ints, risks: Table[StopRisk]) -> float:
    """Fill in each stop's margins, spreads and skews. Returns the largest reserve worth trying.

    A vehicle runs `out` by its deliveries alone. It is `full` by its pickups less its deliveries.
    """
    payload_kg: float = profile.vehicle.capacity[WEIGHT]
    later_kg = profile.legs[0].load_kg
    room_kg = payload_kg - later_kg
    out_variance = 0.0
    out_third = 0.0
    full_variance = 0.0
    full_third = 0.0
    for at in range(len(stops)):
        place = places[stops[at]]
        risk = risks[at]
        delivery_third = _third_moment(place.delivery[WEIGHT], place.delivery_sd_kg)
        pickup_third = _third_moment(place.pickup[WEIGHT], place.pickup_sd_kg)
        out_variance += place.delivery_sd_kg**2
        out_third += delivery_third
        full_variance = full_variance + place.delivery_sd_kg**2 + place.pickup_sd_kg**2
        full_third = full_third + pickup_third - delivery_third
        later_kg -= place.delivery[WEIGHT]
        risk.later_kg = max(later_kg, 0.0)
        risk.spare_kg = payload_kg - profile.legs[at + 1].load_kg
        risk.out_sd_kg = math.sqrt(out_variance) if place.delivery[WEIGHT] > 0.0 else 0.0
        risk.full_sd_kg = math.sqrt(full_variance) if place.pickup[WEIGHT] > 0.0 else 0.0
        risk.out_skew = out_third / risk.out_sd_kg**3 if risk.out_sd_kg > 0.0 else 0.0
        risk.full_skew = full_third / risk.full_sd_kg**3 if risk.full_sd_kg > 0.0 else 0.0
        risk.failure_cost = math.nan
        room_kg = min(room_kg, risk.spare_kg)
    if out_variance == 0.0:
        return 0.0
    ample_kg = _AMPLE_SDS * math.sqrt(out_variance) + _AMPLE_SDS_PER_SKEW * out_third / out_variance
    return max(0.0, min(room_kg, ample_kg))


@inline
def _third_moment(mean_kg: float, sd_kg: float) -> float:
    """The third central moment of a gamma distribution."""
    return 2 * sd_kg**4 / mean_kg if sd_kg > 0.0 else 0.0


@routine
def _with_reserve(profile: RouteProfile, risks: Table[StopRisk], per_kg: float, reserve_kg: float) -> Reserve:
    """Each stop adds the chance that it is the first to fail, times what that costs."""
    cost = 0.0
    ran_out = 0.0
    filled_up = 0.0
    for at in range(len(profile.legs) - 1):
        risk = risks[at]
        out = max(ran_out, _chance_over(risk.later_kg + reserve_kg, risk.out_sd_kg, risk.out_skew))
        full = max(filled_up, _chance_over(risk.spare_kg - reserve_kg, risk.full_sd_kg, risk.full_skew))
        chance = out - ran_out + full - filled_up
        ran_out = out
        filled_up = full
        if chance > _NEGLIGIBLE:
            if math.isnan(risk.failure_cost):
                risk.failure_cost = _failure_cost(profile, risk, at)
            cost += chance * risk.failure_cost
    return Reserve(cost=per_kg * reserve_kg + cost, reserve_kg=reserve_kg)


@inline
def _failure_cost(profile: RouteProfile, risk: StopRisk, failed: int) -> float:
    """A return trip from the end of a leg, with any break that it adds and the lateness that follows."""
    terms = profile.terms
    extra_s = terms.reload_s
    if profile.vehicle.break_after_s < NEVER_S:
        since_break_s = 0.0
        for leg in profile.legs:
            if paused_s(leg, terms.break_s) > 0.0:
                since_break_s = leg.driving_s / 2
            else:
                since_break_s += leg.driving_s
        extra_s += terms.break_s * math.floor((since_break_s + risk.trip_s) / profile.vehicle.break_after_s)
    delay_s = risk.trip_s + extra_s
    cost = risk.trip_cost + usage_cost(terms, paid_s=extra_s)
    for at in range(failed + 1, len(profile.legs) - 1):
        leg = profile.legs[at]
        before = profile.legs[at - 1]
        idle_s = (
            leg.start_s - before.start_s - before.service_s - leg.driving_s - paused_s(leg, terms.break_s)
        )
        absorbed_s = min(max(idle_s, 0.0), delay_s)
        delay_s -= absorbed_s
        cost -= usage_cost(terms, paid_s=absorbed_s)
        cost += usage_cost(terms, late_s=max(0.0, min(delay_s, leg.start_s + delay_s - leg.due_s)))
    return cost

"""The reserve that a route should load, and about what its return trips cost, from moments alone.

Sums of demands are taken as shifted gamma distributions with the right mean, spread and skew, and only the
first return trip of a day is counted. No user sees the cost: `recourse.py` replays the route for that.
"""

import math

from engine.compiler.jit import inline, routine
from engine.compiler.records import (
    Ints,
    Record,
    Table,
)
from engine.model.data import NEVER_S, Place
from engine.problem.loads import WEIGHT
from engine.scheduling.driving import paused_s
from engine.scheduling.route_profile import RouteProfile


class StopRisk(Record):
    """One for each stop. The caller gives a return trip's cost and driving time, both without the
    reloading.
    """

    trip_cost: float
    trip_s: float
    failure_cost: float
    later_kg: float  # mean deliveries still on board after this stop
    out_sd_kg: float  # of the deliveries up to here
    out_skew: float
    spare_kg: float  # on leaving, with no reserve
    full_sd_kg: float  # of the load on leaving; 0 where nothing is picked up
    full_skew: float


_NEGLIGIBLE = 1e-6
_NEARLY = 0.98
_GOLDEN = (math.sqrt(5) - 1) / 2


@inline
def normal_tail(z: float) -> float:
    return 0.0 if z > 5.0 else 0.5 * math.erfc(z / math.sqrt(2.0))


@inline
def _chance_over(margin_kg: float, sd_kg: float, skew: float) -> float:
    """That a sum exceeds its mean by this much, by Wilson and Hilferty's cube root."""
    if sd_kg <= 0.0 or margin_kg > (5.0 + 4.0 * max(skew, 0.0)) * sd_kg:
        return 0.0
    z = margin_kg / sd_kg
    if abs(skew) < 1e-3:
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
) -> tuple[float, float]:
    """The least cost of carrying a reserve, at `per_kg`, and of return trips; and that reserve.

    The profile must have a timetable with each leg's `driving_s`.
    """
    high = _note_moments(profile, places, stops, risks)
    least = per_kg * high + _expected_cost(profile, risks, high)
    if high == 0.0 or least < per_kg * _NEARLY * high + _expected_cost(profile, risks, _NEARLY * high):
        return least, high
    best = high
    low = 0.0
    kept = low + _GOLDEN * (high - low)
    kept_cost = per_kg * kept + _expected_cost(profile, risks, kept)
    for _ in range(narrowings):
        probe = low + high - kept
        cost = per_kg * probe + _expected_cost(profile, risks, probe)
        if cost < kept_cost:
            kept, kept_cost, probe = probe, cost, kept
        low, high = (probe, high) if probe < kept else (low, probe)
    return (kept_cost, kept) if kept_cost < least else (least, best)


@routine
def _note_moments(profile: RouteProfile, places: Table[Place], stops: Ints, risks: Table[StopRisk]) -> float:
    """Returns the largest reserve worth trying."""
    payload_kg = profile.vehicle.capacity[WEIGHT]
    later_kg = profile.legs[0].load_kg
    room_kg = payload_kg - later_kg
    out_2 = 0.0
    out_3 = 0.0
    full_2 = 0.0
    full_3 = 0.0
    for at in range(len(stops)):
        place = places[stops[at]]
        risk = risks[at]
        # A gamma's third moment is twice the variance squared, over the mean.
        delivery_3 = (
            2 * place.delivery_sd_kg**4 / place.delivery[WEIGHT] if place.delivery_sd_kg > 0.0 else 0.0
        )
        pickup_3 = 2 * place.pickup_sd_kg**4 / place.pickup[WEIGHT] if place.pickup_sd_kg > 0.0 else 0.0
        out_2 = out_2 + place.delivery_sd_kg**2
        out_3 = out_3 + delivery_3
        full_2 = full_2 + place.delivery_sd_kg**2 + place.pickup_sd_kg**2
        full_3 = full_3 + pickup_3 - delivery_3
        later_kg -= place.delivery[WEIGHT]
        risk.later_kg = max(later_kg, 0.0)
        risk.spare_kg = payload_kg - profile.legs[at + 1].load_kg
        risk.out_sd_kg = math.sqrt(out_2) if place.delivery[WEIGHT] > 0.0 else 0.0
        risk.full_sd_kg = math.sqrt(full_2) if place.pickup[WEIGHT] > 0.0 else 0.0
        risk.out_skew = out_3 / risk.out_sd_kg**3 if risk.out_sd_kg > 0.0 else 0.0
        risk.full_skew = full_3 / risk.full_sd_kg**3 if risk.full_sd_kg > 0.0 else 0.0
        risk.failure_cost = math.nan
        room_kg = min(room_kg, risk.spare_kg)
    ample_kg = 4.0 * math.sqrt(out_2) + 2.5 * out_3 / out_2 if out_2 > 0.0 else 0.0
    return float(max(0.0, min(room_kg, ample_kg)))


@routine
def _expected_cost(profile: RouteProfile, risks: Table[StopRisk], reserve_kg: float) -> float:
    cost = ran_out = filled_up = 0.0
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
    return cost


@inline
def _failure_cost(profile: RouteProfile, risk: StopRisk, failed: int) -> float:
    """A return trip from the end of a leg, with any break that it adds and the lateness that follows."""
    terms = profile.terms
    extra_s = profile.terms.reload_s
    if profile.vehicle.break_after_s < NEVER_S:
        since_break_s = 0.0
        for leg in profile.legs:
            since_break_s = (
                leg.driving_s / 2 if paused_s(profile, leg) > 0.0 else since_break_s + leg.driving_s
            )
        extra_s += terms.break_s * math.floor((since_break_s + risk.trip_s) / profile.vehicle.break_after_s)
    delay_s = risk.trip_s + extra_s
    cost = risk.trip_cost + terms.wage_per_s * extra_s
    for at in range(failed + 1, len(profile.legs) - 1):
        leg = profile.legs[at]
        before = profile.legs[at - 1]
        idle_s = leg.start_s - before.start_s - before.service_s - leg.driving_s - paused_s(profile, leg)
        absorbed_s = min(max(idle_s, 0.0), delay_s)
        delay_s = delay_s - absorbed_s
        cost = cost - terms.wage_per_s * absorbed_s
        cost += terms.late_per_s * max(0.0, min(delay_s, leg.start_s + delay_s - leg.due_s))
    return float(cost)

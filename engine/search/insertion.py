"""What putting one stop between two visits adds to a route, in O(1) from its running totals."""

import math

from engine.jit import Record, Table, inline
from engine.search.chance import uniform
from engine.search.hedging import added_risk
from engine.search.limits import within_limits
from engine.search.terrain import Terrain, arrive_at, least_rest_s
from engine.search.wolf import NOWHERE

_ROUNDING_S = 0.01  # of the single-precision arcs; the route's estimate has the last word
_WAIT_WEIGHT = 0.7  # slower driving turns part of any waiting into saved fuel


@inline
def has_room(terrain: Terrain, route: Record, place: Record) -> bool:
    light = place.delivery_kg <= route.spare_out_kg and place.pickup_kg <= route.spare_home_kg
    return bool(light and route.stops < terrain.model.vehicles[route.kind].max_stops)


@inline
def best_position(
    terrain: Terrain, visits: Table, route: Record, stop: int, to_beat: float, state: Record
) -> tuple[float, int]:
    """The least added cost under `to_beat`, and the visit to put the stop behind, or NOWHERE.

    A position is skipped with the chance `state.blink_chance`.
    """
    place, arcs, terms = terrain.model.places[stop], terrain.arcs[route.arcs], terrain.model.terms
    payload_kg = route.spare_out_kg + visits[route.start].load_kg
    most_saved = _wait_price(terrain) * route.wait_s
    risk = added_risk(route, place) if terms.uncertain else 0.0
    best, at = NOWHERE, route.start
    while at != route.end:
        before, here = visits[at], at
        at = before.after
        after = visits[at]
        if (
            before.soonest_ready_s > place.deadline_s
            or before.peak_before_kg + place.delivery_kg > payload_kg
        ):
            break
        out, on, old = arcs[before.place, stop], arcs[stop, after.place], arcs[before.place, after.place]
        added = (
            (out.cost + on.cost - old.cost + risk)
            + (out.per_kg + on.per_kg - old.per_kg) * before.load_kg
            + (before.carry_before + out.per_kg) * place.delivery_kg
            + (after.carry_after + on.per_kg) * place.pickup_kg
        )
        if added - most_saved >= to_beat or before.peak_after_kg + place.pickup_kg > payload_kg:
            continue
        if terms.deliveries_first and (
            before.after_pickup if place.delivers else place.only_picks_up and after.before_delivery
        ):
            continue
        if terrain.has_limits and not within_limits(terrain, route, before, after, stop):
            continue
        added += _time_cost(terrain, route, before, after, stop, out.fast_s, on.fast_s, old.fast_s)
        if added < to_beat:
            state.blink -= 1
            if state.blink == 0:
                state.blink = next_blink(state)
            else:
                to_beat, best = added, here
    return to_beat, best


@inline
def next_blink(state: Record) -> int:
    """How many good positions until one is skipped; negative for never."""
    if state.blink_chance == 0.0:
        return -1
    return 1 + int(math.log(1.0 - uniform(state)) / math.log(1.0 - state.blink_chance))


@inline
def _wait_price(terrain: Terrain) -> float:
    terms = terrain.model.terms
    if terrain.by_distance:
        return 0.0
    return _WAIT_WEIGHT * (
        min(terms.wage_per_s, terms.early_per_s) if terms.may_serve_early else terms.wage_per_s
    )


@inline
def _time_cost(
    terrain: Terrain,
    route: Record,
    before: Record,
    after: Record,
    stop: int,
    out_s: float,
    on_s: float,
    old_s: float,
) -> float:
    """What the insertion adds in lateness and waiting, or infinity if it breaks a deadline or the shift.

    The shift is judged at free flow, and breaks delay no stop, so a route that passes may still fail.
    """
    place, terms = terrain.model.places[stop], terrain.model.terms
    opens_s = 0.0 if terms.may_serve_early else place.open_s
    start_s = max(before.soonest_ready_s + out_s, opens_s)
    next_s = start_s + place.service_s + on_s
    if start_s > place.deadline_s + _ROUNDING_S or next_s > after.latest_s + _ROUNDING_S:
        return math.inf
    if len(terrain.model.periods) > 0:
        start_s = max(arrive_at(terrain, route.kind, before.place, stop, before.soonest_ready_s), opens_s)
        next_s = arrive_at(terrain, route.kind, stop, after.place, start_s + place.service_s)
        if start_s > place.deadline_s + _ROUNDING_S or next_s > after.latest_s + _ROUNDING_S:
            return math.inf

    # From the depot to this stop, to the next one, and home again.
    reach_s = before.busy_s + out_s
    reach_next_s = reach_s + place.service_s + on_s
    busy_s = route.busy_s + out_s + place.service_s + on_s - old_s
    vehicle = terrain.model.vehicles[route.kind]
    rest_s = least_rest_s(terrain, vehicle, route.driving_s + out_s + on_s - old_s)
    shift_s = busy_s + rest_s
    if not terms.may_serve_early:
        home_s = max(next_s + busy_s - reach_next_s, after.home_s)
        shift_s = max(
            shift_s,
            home_s - min(before.latest_out_s, place.deadline_s - reach_s, after.latest_s - reach_next_s),
        )
    if shift_s > min(terms.max_shift_s, vehicle.close_s - vehicle.open_s) + _ROUNDING_S:
        return math.inf
    if terrain.by_distance:
        return 0.0

    late_price = terms.late_per_s
    if terms.may_serve_early:
        # Judged as if it waited for every window; it could also buy that lateness off by being early.
        waited_s = max(start_s + before.ready_s - before.soonest_ready_s, place.open_s)
        start_s, next_s = waited_s, next_s + waited_s - start_s
        late_price = min(late_price, terms.early_per_s)
    late_s = max(0.0, start_s - place.due_s) + max(0.0, next_s - after.timely_s)
    leave_s = 0.0
    if not terms.paid_from_midnight:
        timely_s, timely_next_s = max(place.due_s, start_s), max(after.timely_s, next_s)
        leave_s = min(before.timely_out_s, timely_s - reach_s, timely_next_s - reach_next_s)
    wait_s = max(0.0, max(next_s + busy_s - reach_next_s, after.home_s) - leave_s - busy_s - rest_s)
    resting = terms.wage_per_s * (rest_s - least_rest_s(terrain, vehicle, route.driving_s))
    return float(resting + late_price * late_s + _wait_price(terrain) * (wait_s - route.wait_s))

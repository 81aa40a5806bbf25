"""The decoder: the cheapest way to cut a tour of all stops into routes, each with a vehicle type.

This is the shortest path of Prins (2004), with an arc for each stretch of the tour and each type, and one for
leaving a stop out. A route costs what the pack's own estimate says, which is asked only where the arcs'
quick costs leave the route a chance.
"""

import math
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from engine.costing.breaks import feasible_departure
from engine.costing.course import Ground, lay_course, new_ground
from engine.costing.estimate import estimate
from engine.costing.evaluator import Trip
from engine.costing.lanes import new_lanes
from engine.costing.model import SLACK_KG, SLACK_M, Model
from engine.jit import Floats, Ints, Record, Table, inline, kernel, record, routine, table
from engine.search.chance import scramble
from engine.search.terrain import Terrain

_MOST_SLOTS = 64
_MEMO_SIZE = 2**18
_NO_ROUTE = cast(int, np.int64(-1))  # Numba would compile a routine again for a plain number
_ROUNDING_S = 0.1  # of the single-precision arcs

# A way to serve the tour up to some stop. `worth` is that of the stops left out, and `code` sums the strides
# of the vehicles used. Its last route begins at `first`, after the label in `slot`; a `kind` of -1 is none.
LABEL = record(worth="f8", cost="f8", code="i8", first="i4", slot="i4", kind="i4")
# A route that ends at the stop in hand. Its cost is a lower bound until it is `priced`.
OFFER = record(cost="f8", key="u8", first="i4", kind="i4", priced="?")
MEMO = record(key="u8", cost="f8")


class Bench(NamedTuple):
    """What one thread decodes with. `labels` and `used` are by stops done and slot; `used` then by type."""

    model: Model
    arcs: Table
    barred: NDArray[np.bool_]
    by_distance: bool
    strides: NDArray[np.int64]
    grain: int
    labels: Table
    used: Ints
    offers: Table
    memo: Table
    ground: Ground
    lanes: Table


class Decoder:
    """Holds scratch space, so each thread needs its own."""

    def __init__(self, terrain: Terrain, barred: NDArray[np.bool_]) -> None:
        model, stops, kinds = terrain.model, len(terrain.stops), len(terrain.model.vehicles)
        strides, grain, slots = _slots(model.vehicles["available"].tolist(), stops)
        self._bench = Bench(
            *(model, terrain.arcs, barred, terrain.by_distance, strides, grain),
            labels=table(LABEL, stops + 1, slots),
            used=np.zeros((stops + 1, slots, kinds), dtype=np.int32),
            offers=table(OFFER, stops * kinds),
            memo=table(MEMO, _MEMO_SIZE),
            ground=new_ground(stops),
            lanes=new_lanes(),
        )

    def scores(self, tours: Ints) -> Floats:
        """For each tour, the worth of the stops that it leaves out, and its cost."""
        scores = np.zeros((len(tours), 3))
        _split_all(self._bench, tours, scores)
        return scores[:, :2]

    def trips(self, tour: Ints) -> tuple[Trip, ...]:
        score, trips = np.zeros((1, 3)), []
        _split_all(self._bench, tour.reshape(1, -1), score)
        end, slot = len(tour), int(score[0, 2])
        while end:
            first, slot, kind = (
                int(self._bench.labels[name][end, slot]) for name in ("first", "slot", "kind")
            )
            if kind >= 0:
                trips.append(Trip(kind, tuple(tour[first:end].tolist())))
            end = first
        return tuple(reversed(trips))


def _slots(counts: list[int], stops: int) -> tuple[NDArray[np.int64], int, int]:
    """Each type's stride, the codes to a slot, and the slots.

    Where it can, each way of using the scarce types has its own slot, and the split is optimal. In a larger
    fleet, ways that use about as many of them share one.
    """
    scarce = [count if count < stops else 0 for count in counts]
    apart = math.prod(count + 1 for count in scarce) <= _MOST_SLOTS
    strides, codes = [], 1
    for count in scarce:
        strides.append(0 if not count else codes if apart else 1)
        codes += strides[-1] * count
    codes = codes if apart else min(codes, stops + 1)
    grain = -(-codes // _MOST_SLOTS)
    return np.array(strides, dtype=np.int64), grain, -(-codes // grain)


@kernel
def _split_all(bench: Bench, tours: Ints, scores: Floats) -> None:
    """The labels of the last tour are left on the bench. A score's third number is its best label's slot."""
    for row in range(len(tours)):
        tour, slot = tours[row], 0
        # Most tours can be cut as if the fleet had no end, which needs one slot.
        for counted in (False, True):
            slot = _split(bench, tour, counted)
            enough = True
            for kind in range(len(bench.strides)):
                enough &= bench.used[len(tour), slot, kind] <= bench.model.vehicles[kind].available
            if enough:
                break
        best = bench.labels[len(tour), slot]
        scores[row, 0], scores[row, 1], scores[row, 2] = best.worth, best.cost, slot


@routine
def _split(bench: Bench, tour: Ints, counted: bool) -> int:
    labels, slots = bench.labels, bench.labels.shape[1] if counted else 1
    for end in range(len(tour) + 1):
        for slot in range(slots):
            labels[end, slot].worth = labels[end, slot].cost = math.inf
    labels[0, 0].worth = labels[0, 0].cost = 0.0
    for end in range(1, len(tour) + 1):
        # The longest routes come first. They are likeliest to be best, and so to spare the others a price.
        for nth in range(_make_offers(bench, tour, end) - 1, -1, -1):
            offer = bench.offers[nth]
            stride, available = bench.strides[offer.kind], bench.model.vehicles[offer.kind].available
            for slot in range(slots):
                before = labels[offer.first, slot]
                if before.cost == math.inf or (
                    counted and bench.used[offer.first, slot, offer.kind] >= available
                ):
                    continue
                code = before.code + stride if counted else 0
                after = labels[end, code // bench.grain]
                if not offer.priced and _beats(before.worth, before.cost + offer.cost, after):
                    offer.cost, offer.priced = _price(bench, offer, tour[offer.first : end]), True
                if offer.cost < math.inf and _beats(before.worth, before.cost + offer.cost, after):
                    _extend(bench, offer.first, slot, end, code, offer.kind, 0.0, offer.cost)
        worth = bench.model.places[tour[end - 1]].worth
        for slot in range(slots):
            before = labels[end - 1, slot]
            if _beats(before.worth + worth, before.cost, labels[end, slot]):
                _extend(bench, end - 1, slot, end, before.code, _NO_ROUTE, worth, 0.0)
    best = 0
    for slot in range(slots):
        if _beats(labels[len(tour), slot].worth, labels[len(tour), slot].cost, labels[len(tour), best]):
            best = slot
    return best


@inline
def _beats(worth: float, cost: float, label: Record) -> bool:
    return bool(worth < label.worth or (worth == label.worth and cost < label.cost))


@inline
def _extend(
    bench: Bench, first: int, slot: int, end: int, code: int, kind: int, worth: float, cost: float
) -> None:
    to = code // bench.grain
    before, after = bench.labels[first, slot], bench.labels[end, to]
    after.worth, after.cost, after.code = before.worth + worth, before.cost + cost, code
    after.first, after.slot, after.kind = first, slot, kind
    for each in range(len(bench.strides)):
        bench.used[end, to, each] = bench.used[first, slot, each] + (each == kind)


@routine
def _make_offers(bench: Bench, tour: Ints, end: int) -> int:
    """List the routes that end just before `end`, keep the rules on loads, and might keep their times."""
    model, terms, count = bench.model, bench.model.terms, 0
    wage_per_s = 0.0 if bench.by_distance else terms.wage_per_s
    for kind in range(len(model.vehicles)):
        vehicle = model.vehicles[kind]
        arcs, following, key = bench.arcs[vehicle.arcs], vehicle.depot, scramble(np.uint64(kind + 1))
        # All of these are for the route from the stop in hand on, which grows at its front.
        delivery_kg = delivery_volume = peak_kg = peak_volume = per_kg = duration_s = 0.0
        cost, latest_s, delivers = vehicle.fixed_cost, vehicle.close_s, False
        for first in range(
            end - 1, max(0, end - vehicle.max_stops) - 1 if vehicle.available else end - 1, -1
        ):
            stop = tour[first]
            place, arc, out = model.places[stop], arcs[stop, following], arcs[vehicle.depot, stop]
            per_kg += arc.per_kg
            cost += (
                arc.cost + arc.per_kg * delivery_kg + per_kg * place.pickup_kg + wage_per_s * place.service_s
            )
            delivery_kg, delivery_volume = (
                delivery_kg + place.delivery_kg,
                delivery_volume + place.delivery_volume,
            )
            peak_kg = max(delivery_kg, peak_kg + place.pickup_kg)
            peak_volume = max(delivery_volume, peak_volume + place.pickup_volume)
            duration_s += place.service_s + arc.fast_s
            latest_s = min(place.deadline_s, latest_s - place.service_s - arc.fast_s)
            if (
                bench.barred[kind, stop]
                or peak_kg > vehicle.payload_kg + SLACK_KG
                or peak_volume > vehicle.volume + SLACK_KG
                or (terms.deliveries_first and delivers and place.only_picks_up)
                or latest_s + _ROUNDING_S < (0.0 if terms.may_serve_early else place.open_s)
                or duration_s > terms.max_shift_s + _ROUNDING_S
            ):
                break
            following, delivers, key = stop, delivers or place.delivers, scramble(key + np.uint64(stop))
            if vehicle.open_s + out.fast_s <= latest_s + _ROUNDING_S:
                offer = bench.offers[count]
                offer.cost = cost + out.cost + out.per_kg * delivery_kg
                offer.key, offer.first, offer.kind, offer.priced = key, first, kind, False
                count += 1
    return count


@routine
def _price(bench: Bench, offer: Record, stops: Ints) -> float:
    """Infinite if the route cannot keep its times or its cap on distance."""
    memo = bench.memo[np.int64(offer.key >> np.uint64(1)) & (len(bench.memo) - 1)]
    if memo.key != offer.key:
        course, distance_m = lay_course(bench.model, offer.kind, stops, bench.ground, 0.0), 0.0
        for leg in course.legs:
            distance_m += leg.distance_m
        memo.key, memo.cost = offer.key, math.inf
        if distance_m <= course.vehicle.max_m + SLACK_M:
            if not bench.by_distance:
                memo.cost = course.vehicle.fixed_cost + estimate(course, bench.lanes)[0]
            elif not math.isnan(feasible_departure(course)):
                memo.cost = course.vehicle.fixed_cost + course.terms.per_km * distance_m / 1_000
    return float(memo.cost)

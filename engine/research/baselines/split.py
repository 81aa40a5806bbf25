"""The decoder: the cheapest way to cut a tour of all stops into routes, each with a vehicle type.

This is the shortest path of Prins (2004), with an arc for each stretch of the tour and each type, and one for
leaving a stop out. A route costs what the pack's own estimate says, which is asked only where the arcs'
quick costs leave the route a chance.
"""

import math
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import inline, kernel, routine
from engine.compiler.records import Floats, Int32, Ints, Matrices, Record, Table, table
from engine.constraints.totals import profile_keeps_limits
from engine.model.arcs import Arc
from engine.model.data import SLACK_KG, Model
from engine.model.tours import Tour
from engine.problem.loads import VOLUME, WEIGHT
from engine.scheduling.break_placement import feasible_departure
from engine.scheduling.estimate import estimate
from engine.scheduling.route_profile import Buffers, lay_out_route, new_buffers
from engine.scheduling.trial_schedules import Trial, new_trials
from engine.search.data.search_data import SearchData
from engine.search.lns.random_numbers import scramble

_MOST_SLOTS = 64
_MEMO_SIZE = 2**18
_NO_ROUTE = cast(int, np.int64(-1))  # Numba would compile a routine again for a plain number
_ROUNDING_S = 0.1  # of the single-precision arcs


class Label(Record):
    """A way to serve the tour up to some stop. `prize` is that of the stops left out, and `code` sums the
    strides of the vehicles used. Its last route begins at `first`, after the label in `slot`; a `kind` of
    -1 is none.
    """

    prize: float
    cost: float
    code: int
    first: Int32
    slot: Int32
    kind: Int32


class Offer(Record):
    """A route that ends at the stop in hand. Its cost is a lower bound until it is `priced`."""

    cost: float
    key: np.uint64
    first: Int32
    kind: Int32
    priced: bool


class Memo(Record):
    key: np.uint64
    cost: float


class SplitState(NamedTuple):
    """What one thread decodes with. `labels` and `used` are by stops done and slot; `used` then by type."""

    model: Model
    arcs: Matrices[Arc]
    barred: NDArray[np.bool_]
    by_distance: bool
    strides: NDArray[np.int64]
    grain: int
    labels: Table
    used: Ints
    offers: Table[Offer]
    memo: Table[Memo]
    buffers: Buffers
    trials: Table[Trial]


class Decoder:
    """Holds scratch space, so each thread needs its own."""

    def __init__(self, data: SearchData, barred: NDArray[np.bool_]) -> None:
        model = data.model
        stops = len(data.stops)
        kinds = len(data.model.vehicles)
        strides, grain, slots = _slots(model.vehicles["available"].tolist(), stops)
        self._state = SplitState(
            *(model, data.arcs, barred, data.by_distance, strides, grain),
            labels=table(Label, stops + 1, slots),
            used=np.zeros((stops + 1, slots, kinds), dtype=np.int32),
            offers=table(Offer, stops * kinds),
            memo=table(Memo, _MEMO_SIZE),
            buffers=new_buffers(stops),
            trials=new_trials(),
        )

    def scores(self, giant_tours: Ints) -> Floats:
        """For each tour, the worth of the stops that it leaves out, and its cost."""
        scores = np.zeros((len(giant_tours), 3))
        split_all(self._state, giant_tours, scores)
        return scores[:, :2]

    def tours(self, giant_tour: Ints) -> tuple[Tour, ...]:
        score = np.zeros((1, 3))
        tours = []
        split_all(self._state, giant_tour.reshape(1, -1), score)
        end = len(giant_tour)
        slot = int(score[0, 2])
        while end:
            first, slot, kind = (
                int(self._state.labels[name][end, slot]) for name in ("first", "slot", "kind")
            )
            if kind >= 0:
                tours.append(Tour(kind, tuple(giant_tour[first:end].tolist())))
            end = first
        return tuple(reversed(tours))


def _slots(counts: list[int], stops: int) -> tuple[NDArray[np.int64], int, int]:
    """Each type's stride, the codes to a slot, and the slots.

    Where it can, each way of using the scarce types has its own slot, and the split is optimal. In a larger
    fleet, ways that use about as many of them share one.
    """
    scarce = [count if count < stops else 0 for count in counts]
    apart = math.prod(count + 1 for count in scarce) <= _MOST_SLOTS
    strides = []
    codes = 1
    for count in scarce:
        strides.append(0 if not count else codes if apart else 1)
        codes += strides[-1] * count
    codes = codes if apart else min(codes, stops + 1)
    grain = -(-codes // _MOST_SLOTS)
    return np.array(strides, dtype=np.int64), grain, -(-codes // grain)


@kernel
def split_all(state: SplitState, giant_tours: Ints, scores: Floats) -> None:
    """The labels of the last tour are left on the bench. A score's third number is its best label's slot."""
    for row in range(len(giant_tours)):
        giant_tour = giant_tours[row]
        slot = 0
        # Most tours can be cut as if the fleet had no end, which needs one slot.
        for counted in (False, True):
            slot = _split(state, giant_tour, counted)
            enough = True
            for kind in range(len(state.strides)):
                enough &= state.used[len(giant_tour), slot, kind] <= state.model.vehicles[kind].available
            if enough:
                break
        best = state.labels[len(giant_tour), slot]
        scores[row, 0] = best.prize
        scores[row, 1] = best.cost
        scores[row, 2] = slot


@routine
def _split(state: SplitState, giant_tour: Ints, counted: bool) -> int:
    labels = state.labels
    slots = state.labels.shape[1] if counted else 1
    for end in range(len(giant_tour) + 1):
        for slot in range(slots):
            labels[end, slot].prize = labels[end, slot].cost = math.inf
    labels[0, 0].prize = labels[0, 0].cost = 0.0
    for end in range(1, len(giant_tour) + 1):
        # The longest routes come first. They are likeliest to be best, and so to spare the others a price.
        for nth in range(_make_offers(state, giant_tour, end) - 1, -1, -1):
            offer = state.offers[nth]
            stride = state.strides[offer.kind]
            available = state.model.vehicles[offer.kind].available
            for slot in range(slots):
                before = labels[offer.first, slot]
                if before.cost == math.inf or (
                    counted and state.used[offer.first, slot, offer.kind] >= available
                ):
                    continue
                code = before.code + stride if counted else 0
                after = labels[end, code // state.grain]
                if not offer.priced and _beats(before.prize, before.cost + offer.cost, after):
                    offer.cost = _price(state, offer, giant_tour[offer.first : end])
                    offer.priced = True
                if offer.cost < math.inf and _beats(before.prize, before.cost + offer.cost, after):
                    _extend(state, offer.first, slot, end, code, offer.kind, 0.0, offer.cost)
        prize = state.model.places[giant_tour[end - 1]].prize
        for slot in range(slots):
            before = labels[end - 1, slot]
            if _beats(before.prize + prize, before.cost, labels[end, slot]):
                _extend(state, end - 1, slot, end, before.code, _NO_ROUTE, prize, 0.0)
    best = 0
    for slot in range(slots):
        if _beats(
            labels[len(giant_tour), slot].prize,
            labels[len(giant_tour), slot].cost,
            labels[len(giant_tour), best],
        ):
            best = slot
    return best


@inline
def _beats(prize: float, cost: float, label: Label) -> bool:
    return bool(prize < label.prize or (prize == label.prize and cost < label.cost))


@inline
def _extend(
    state: SplitState, first: int, slot: int, end: int, code: int, kind: int, prize: float, cost: float
) -> None:
    to = code // state.grain
    before = state.labels[first, slot]
    after = state.labels[end, to]
    after.prize = before.prize + prize
    after.cost = before.cost + cost
    after.code = code
    after.first = first
    after.slot = slot
    after.kind = kind
    for each in range(len(state.strides)):
        state.used[end, to, each] = state.used[first, slot, each] + (each == kind)


@routine
def _make_offers(state: SplitState, giant_tour: Ints, end: int) -> int:
    """List the routes that end just before `end`, keep the rules on loads, and might keep their times."""
    model = state.model
    terms = state.model.terms
    count = 0
    wage_per_s = 0.0 if state.by_distance else terms.wage_per_s
    for kind in range(len(model.vehicles)):
        vehicle = model.vehicles[kind]
        arcs = state.arcs[vehicle.arcs]
        following = vehicle.depot
        key = scramble(np.uint64(kind + 1))
        # All of these are for the route from the stop in hand on, which grows at its front.
        delivery_kg = delivery_volume = peak_kg = peak_volume = per_kg = duration_s = 0.0
        cost = vehicle.fixed_cost
        latest_s = vehicle.close_s
        delivers = False
        for first in range(
            end - 1, max(0, end - vehicle.max_stops) - 1 if vehicle.available else end - 1, -1
        ):
            stop = giant_tour[first]
            place = model.places[stop]
            arc = arcs[stop, following]
            out = arcs[vehicle.depot, stop]
            per_kg += arc.per_kg
            cost += (
                arc.cost
                + arc.per_kg * delivery_kg
                + per_kg * place.pickup[WEIGHT]
                + wage_per_s * place.service_s
            )
            delivery_kg = delivery_kg + place.delivery[WEIGHT]
            delivery_volume = delivery_volume + place.delivery[VOLUME]
            peak_kg = max(delivery_kg, peak_kg + place.pickup[WEIGHT])
            peak_volume = max(delivery_volume, peak_volume + place.pickup[VOLUME])
            duration_s += place.service_s + arc.fast_s
            latest_s = min(place.deadline_s, latest_s - place.service_s - arc.fast_s)
            if (
                state.barred[kind, stop]
                or peak_kg > vehicle.capacity[WEIGHT] + SLACK_KG
                or peak_volume > vehicle.capacity[VOLUME] + SLACK_KG
                or (terms.deliveries_first and delivers and place.only_picks_up)
                or latest_s + _ROUNDING_S < (0.0 if terms.may_serve_early else place.open_s)
                or duration_s > terms.max_shift_s + _ROUNDING_S
            ):
                break
            following = stop
            delivers = delivers or place.delivers
            key = scramble(key + np.uint64(stop))
            if vehicle.open_s + out.fast_s <= latest_s + _ROUNDING_S:
                offer = state.offers[count]
                offer.cost = cost + out.cost + out.per_kg * delivery_kg
                offer.key = key
                offer.first = first
                offer.kind = kind
                offer.priced = False
                count += 1
    return count


@routine
def _price(state: SplitState, offer: Offer, stops: Ints) -> float:
    """Infinite if the route cannot keep its times or its cap on distance."""
    memo = state.memo[np.int64(offer.key >> np.uint64(1)) & (len(state.memo) - 1)]
    if memo.key != offer.key:
        profile = lay_out_route(state.model, offer.kind, stops, state.buffers, 0.0)
        distance_m = 0.0
        for leg in profile.legs:
            distance_m += leg.distance_m
        memo.key = offer.key
        memo.cost = math.inf
        if profile_keeps_limits(profile.vehicle, profile.legs):
            if not state.by_distance:
                memo.cost = profile.vehicle.fixed_cost + estimate(profile, state.trials)[0]
            elif not math.isnan(feasible_departure(profile)):
                memo.cost = profile.vehicle.fixed_cost + profile.terms.per_km * distance_m / 1_000
    return float(memo.cost)

"""The decoder: the cheapest way to cut a tour of all stops into routes, each with a vehicle type.

This is Split, the shortest path of Prins (2004), with an arc for each part of the tour and each vehicle type,
and one for leaving a stop out. A route costs what the search's own estimate says, which is asked only where
the quick arc costs leave the route a chance.
"""

import math
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import inline, kernel, routine
from engine.compiler.records import Floats, Int32, Ints, Matrices, Matrix, Record, Table, table
from engine.constraints.totals import profile_keeps_limits
from engine.model.arcs import Arc
from engine.model.data import SLACK_KG, Model, Place, Vehicle
from engine.model.money import usage_cost
from engine.model.tours import Tour, Tours
from engine.problem.loads import DIMENSION_COUNT, WEIGHT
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
    """A way to serve the tour up to some stop.

    `missed` sums the prizes of the stops left out, and `code` the strides of the vehicles used. Its last
    route begins at `first`, after the label in `slot`. With a `vehicle_type` of -1, that stop is left out.
    """

    missed: float
    cost: float
    code: int
    first: Int32
    slot: Int32
    vehicle_type: Int32


class RouteOption(Record):
    """A route that ends at the stop in hand. Its cost is a lower bound until it is `priced`."""

    cost: float
    key: np.uint64
    first: Int32
    vehicle_type: Int32
    priced: bool


class PricedRoute(Record):
    key: np.uint64
    cost: float


class Split(Record):
    """The best way to cut one tour, and the slot of its last label."""

    missed: float
    cost: float
    slot: int


class SplitState(NamedTuple):
    """What one thread decodes with. `labels` and `used` are by stops done and slot; `used` then by type.

    `delivery` and `peak_load` are the load vectors of the route that is being listed.
    """

    model: Model
    arcs: Matrices[Arc]
    barred: NDArray[np.bool_]
    by_distance: bool
    strides: NDArray[np.int64]
    codes_per_slot: int
    labels: Matrix[Label]
    used: Ints
    options: Table[RouteOption]
    memo: Table[PricedRoute]
    delivery: Floats
    peak_load: Floats
    buffers: Buffers
    trials: Table[Trial]


class Decoder:
    """Holds scratch space, so each thread needs its own."""

    def __init__(self, data: SearchData, barred: NDArray[np.bool_]) -> None:
        model = data.model
        stops = len(data.stops)
        types = len(data.model.vehicles)
        strides, codes_per_slot, slots = _slots(model.vehicles["available"].tolist(), stops)
        self._state = SplitState(
            model=model,
            arcs=data.arcs,
            barred=barred,
            by_distance=data.by_distance,
            strides=strides,
            codes_per_slot=codes_per_slot,
            delivery=np.zeros(DIMENSION_COUNT),
            peak_load=np.zeros(DIMENSION_COUNT),
            labels=table(Label, stops + 1, slots),
            used=np.zeros((stops + 1, slots, types), dtype=np.int32),
            options=table(RouteOption, stops * types),
            memo=table(PricedRoute, _MEMO_SIZE),
            buffers=new_buffers(stops),
            trials=new_trials(),
        )

    def scores(self, giant_tours: Ints) -> Floats:
        """For each tour, the prizes of the stops that it leaves out, and its cost."""
        splits = table(Split, len(giant_tours))
        split_all(self._state, giant_tours, splits)
        return np.column_stack([splits["missed"], splits["cost"]])

    def tours(self, giant_tour: Ints) -> Tours:
        """The routes of its best split, read back along the labels."""
        splits = table(Split, 1)
        split_all(self._state, giant_tour.reshape(1, -1), splits)
        tours = []
        end = len(giant_tour)
        slot = splits[0].slot
        while end:
            label = self._state.labels[end, slot]
            if label.vehicle_type != _NO_ROUTE:
                tours.append(Tour(int(label.vehicle_type), tuple(giant_tour[label.first : end].tolist())))
            end = label.first
            slot = label.slot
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
        stride = codes if apart else 1
        strides.append(stride if count else 0)
        codes += stride * count
    if not apart:
        codes = min(codes, stops + 1)
    codes_per_slot = math.ceil(codes / _MOST_SLOTS)
    return np.array(strides, dtype=np.int64), codes_per_slot, math.ceil(codes / codes_per_slot)


@kernel
def split_all(state: SplitState, giant_tours: Ints, splits: Table[Split]) -> None:
    """Split each tour. The labels of the last one stay in the state."""
    for row in range(len(giant_tours)):
        giant_tour = giant_tours[row]
        slot = 0
        # Most tours can be cut as if the fleet had no end, which needs one slot.
        for counts_vehicles in (False, True):
            slot = _split(state, giant_tour, counts_vehicles)
            enough = True
            for vehicle_type in range(len(state.strides)):
                enough &= (
                    state.used[len(giant_tour), slot, vehicle_type]
                    <= state.model.vehicles[vehicle_type].available
                )
            if enough:
                break
        best = state.labels[len(giant_tour), slot]
        splits[row].missed = best.missed
        splits[row].cost = best.cost
        splits[row].slot = slot


@routine
def _split(state: SplitState, giant_tour: Ints, counts_vehicles: bool) -> int:
    """Label every prefix of the tour. Returns the slot of the best label of the whole."""
    labels = state.labels
    stops = len(giant_tour)
    slots = state.labels.shape[1] if counts_vehicles else 1
    for end in range(stops + 1):
        for slot in range(slots):
            labels[end, slot].missed = math.inf
            labels[end, slot].cost = math.inf
    labels[0, 0].missed = 0.0
    labels[0, 0].cost = 0.0
    for end in range(1, stops + 1):
        # The longest routes come first. They are likeliest to be best, and so to spare the others a price.
        for nth in range(_list_options(state, giant_tour, end) - 1, -1, -1):
            _try_route(state, state.options[nth], giant_tour, end, slots, counts_vehicles)
        prize = state.model.places[giant_tour[end - 1]].prize
        for slot in range(slots):
            before = labels[end - 1, slot]
            if _beats(before.missed + prize, before.cost, labels[end, slot]):
                _extend(state, end - 1, slot, end, before.code, _NO_ROUTE, prize, 0.0)
    best = 0
    for slot in range(slots):
        if _beats(labels[stops, slot].missed, labels[stops, slot].cost, labels[stops, best]):
            best = slot
    return best


@inline
def _try_route(
    state: SplitState, option: RouteOption, giant_tour: Ints, end: int, slots: int, counts_vehicles: bool
) -> None:
    """Extend each label at the route's start by the route, where that improves a label at its end."""
    vehicle_type = option.vehicle_type
    stride = state.strides[vehicle_type]
    available = state.model.vehicles[vehicle_type].available
    for slot in range(slots):
        before = state.labels[option.first, slot]
        none_left = counts_vehicles and state.used[option.first, slot, vehicle_type] >= available
        if before.cost == math.inf or none_left:
            continue
        code = before.code + stride if counts_vehicles else 0
        after = state.labels[end, code // state.codes_per_slot]
        if not option.priced and _beats(before.missed, before.cost + option.cost, after):
            option.cost = _price(state, option, giant_tour[option.first : end])
            option.priced = True
        if option.cost < math.inf and _beats(before.missed, before.cost + option.cost, after):
            _extend(state, option.first, slot, end, code, vehicle_type, 0.0, option.cost)


@inline
def _beats(missed: float, cost: float, label: Label) -> bool:
    return bool(missed < label.missed or (missed == label.missed and cost < label.cost))


@inline
def _extend(
    state: SplitState,
    first: int,
    slot: int,
    end: int,
    code: int,
    vehicle_type: int,
    prize: float,
    cost: float,
) -> None:
    to = code // state.codes_per_slot
    before = state.labels[first, slot]
    after = state.labels[end, to]
    after.missed = before.missed + prize
    after.cost = before.cost + cost
    after.code = code
    after.first = first
    after.slot = slot
    after.vehicle_type = vehicle_type
    for each in range(len(state.strides)):
        state.used[end, to, each] = state.used[first, slot, each] + (each == vehicle_type)


@routine
def _list_options(state: SplitState, giant_tour: Ints, end: int) -> int:
    """List the routes that end just before `end`, keep the rules on loads, and might keep their times.

    A route grows at its front, one stop of the tour at a time. The search's running totals are for inserting
    into a linked route, and would have to be laid out anew for each of these. So the few totals that Split
    needs are kept here, and `method.py` lists the features that they cover.
    """
    model = state.model
    terms = state.model.terms
    count = 0
    wage_per_s = 0.0 if state.by_distance else terms.wage_per_s
    for vehicle_type in range(len(model.vehicles)):
        vehicle = model.vehicles[vehicle_type]
        arcs = state.arcs[vehicle.arcs]
        following = vehicle.depot
        key = scramble(np.uint64(vehicle_type + 1))
        # All of these are for the route from the stop in hand on, which grows at its front.
        for dimension in range(DIMENSION_COUNT):
            state.delivery[dimension] = 0.0
            state.peak_load[dimension] = 0.0
        per_kg = 0.0
        duration_s = 0.0
        cost = vehicle.fixed_cost
        latest_s = vehicle.close_s
        delivers = False
        most_stops = min(end, vehicle.max_stops) if vehicle.available else 0
        for first in range(end - 1, end - 1 - most_stops, -1):
            stop = giant_tour[first]
            place = model.places[stop]
            arc = arcs[stop, following]
            out = arcs[vehicle.depot, stop]
            per_kg += arc.per_kg
            cost += (
                arc.cost
                + arc.per_kg * state.delivery[WEIGHT]
                + per_kg * place.pickup[WEIGHT]
                + wage_per_s * place.service_s
            )
            has_room = _add_load(state, place, vehicle)
            duration_s += place.service_s + arc.fast_s
            latest_s = min(place.deadline_s, latest_s - place.service_s - arc.fast_s)
            if (
                state.barred[vehicle_type, stop]
                or not has_room
                or (terms.deliveries_first and delivers and place.only_picks_up)
                or latest_s + _ROUNDING_S < (0.0 if terms.may_serve_early else place.open_s)
                or duration_s > terms.max_shift_s + _ROUNDING_S
            ):
                break
            following = stop
            delivers = delivers or place.delivers
            key = scramble(key + np.uint64(stop))
            if vehicle.open_s + out.fast_s <= latest_s + _ROUNDING_S:
                option = state.options[count]
                option.cost = cost + out.cost + out.per_kg * state.delivery[WEIGHT]
                option.key = key
                option.first = first
                option.vehicle_type = vehicle_type
                option.priced = False
                count += 1
    return count


@inline
def _add_load(state: SplitState, place: Place, vehicle: Vehicle) -> bool:
    """Put a stop at the front of the route in hand. Returns whether the vehicle still has room throughout."""
    has_room = True
    for dimension in range(DIMENSION_COUNT):
        state.delivery[dimension] += place.delivery[dimension]
        with_pickup = state.peak_load[dimension] + place.pickup[dimension]
        state.peak_load[dimension] = max(state.delivery[dimension], with_pickup)
        has_room &= state.peak_load[dimension] <= vehicle.capacity[dimension] + SLACK_KG
    return has_room


@routine
def _price(state: SplitState, option: RouteOption, stops: Ints) -> float:
    """Infinite if the route cannot keep its times or its cap on distance."""
    memo = state.memo[np.int64(option.key >> np.uint64(1)) & (len(state.memo) - 1)]
    if memo.key != option.key:
        profile = lay_out_route(state.model, option.vehicle_type, stops, state.buffers, 0.0)
        memo.key = option.key
        memo.cost = math.inf
        if profile_keeps_limits(profile.vehicle, profile.legs):
            if not state.by_distance:
                memo.cost = profile.vehicle.fixed_cost + estimate(profile, state.trials)[0]
            elif not math.isnan(feasible_departure(profile)):
                distance_m = 0.0
                for leg in profile.legs:
                    distance_m += leg.distance_m
                memo.cost = profile.vehicle.fixed_cost + usage_cost(profile.terms, metres=distance_m)
    return float(memo.cost)

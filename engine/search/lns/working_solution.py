"""A wolf: one whole plan, with the running totals that make an insertion cost O(1) to judge."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import (
    Float32,
    Floats,
    Index,
    Int32,
    Ints,
    Record,
    Table,
    table,
)
from engine.model.tours import Tour, Tours
from engine.scheduling.route_profile import Buffers, new_buffers
from engine.scheduling.trial_schedules import Trial, new_trials
from engine.search.data.search_data import SearchData
from engine.uncertainty.reserves import StopRisk

NOWHERE = -1  # the route of a stop that is on none
ELSEWHERE = -2  # and of one that is not this wolf's to serve
_MEMO_SIZE = 1 << 17
_SEEN_SIZE = 1 << 15
_FINDS_SIZE = 1 << 17


class Visit(Record):
    """Visit `i` is place `i`; after the places come two visits per route, its start and end at the depot.
    Times assume top speed. A `soonest` start may be early, if early service is allowed; a `latest` one may
    be late; a `timely` one adds no lateness to the route's.
    """

    place: Index  # unsigned, so that an index needs no test for being negative
    before: Index
    after: Index
    route: Int32
    arc_cost: Float32  # the arc that leaves here
    per_kg: Float32
    fast_s: Float32
    bonus: Float32
    after_pickup: bool  # a pickup-only stop is at or before this one
    before_delivery: bool  # a delivery is at or after this one
    soonest_ready_s: float  # the earliest end of service
    latest_s: float  # the last start of service
    ready_s: float  # the earliest end of service, having waited for windows
    late_leg_s: float  # what the arc takes, in traffic, on the way to the next visit's `latest_s`
    # The rest are not kept on a plain day.
    load_kg: float  # on leaving
    carry_before: float  # what one more kg costs from the depot to here
    peak_before_kg: float  # up to and including the leg that leaves here
    peak_after_kg: float  # from that leg on
    timely_s: float
    busy_s: float  # free-flow driving and service, from the depot to the end of service here
    latest_out_s: float  # the last departure from the depot that the visits up to here allow
    timely_out_s: float
    home_s: float  # the earliest return that the windows from here on allow
    fullest_before: float  # volume, as the two peaks of weight
    fullest_after: float


class SearchRoute(Record):
    spare_out_kg: float
    spare_home_kg: float
    over_kg: float  # by which its peak load exceeds the payload
    kind: int
    arcs: Index
    stops: Int32
    start: Index  # the visits at the depot
    end: Index
    wait_s: float  # that no choice of departure avoids
    carry: float  # what one more kg costs all the way
    # These three follow every change at once; the others wait for a refresh.
    delivery_kg: float
    arc_cost: float
    driving_s: float  # at top speed, with no traffic
    key: np.uint64  # a hash of the kind and the stops in order, once the route is signed
    cost: float  # from the estimate
    bound: float  # from the arcs: about the least that the cost can be
    busy_s: float
    peak_kg: float
    spare_m: float
    # Only where demand is uncertain.
    delivery_variance: float
    pickup_variance: float
    failure_cost: float
    failure_chance: float


class SearchState(Record):
    random: np.uint64
    cost: float  # of the kept plan's routes
    missed: float  # the worth of the stops that it leaves out
    best_cost: float
    best_missed: float
    best_length: int
    now_length: int
    now_cost: float
    now_missed: float
    overloaded: int  # routes of the kept plan
    over_kg: float
    over_price: float  # of a kg
    least_over_price: float
    toll_kg: float  # added to any overload, lest one of a few kg be as good as none
    most_charged: float  # for one route's overload; 0 allows none
    slots: int  # routes past this one have never been used
    touched: int
    loose: int
    unserved: int
    new_routes_length: int
    new_routes: int
    blink: int  # positions until the next is skipped
    blink_chance: float
    scan: int  # counts insertions, to mark what each has looked at
    trust: float  # the share of a kept route's cost above its bound that the step assumes to stay
    bonus_weight: float  # the share of the arcs' bonuses that its insertions count
    wide: bool
    second_look: bool
    careful: bool


class RouteMark(Record):
    """`gap` is the visit behind which the step cut the route. `risk` is what the stop of `scan` would add
    to it.
    """

    touched: bool
    gap: Index
    scan: int
    risk: float
    refused: int


class Memo(Record):
    key: np.uint64
    cost: float


class NewRouteCost(Record):
    cost: float
    plan_cost: float


class WorkingSolution(NamedTuple):
    """A step changes `visits` and `routes`, then copies what it touched to or from the `kept_` ones.

    `loose` are the stops that the step took out. `best` and `now`, the latest, are plans with no overload,
    as tours: each route as `-1 - kind` and then its stops. `positions` are the visits behind which a stop may
    go, and `scans` says for which insertion each visit was last listed.
    """

    state: Table[SearchState]
    visits: Table[Visit]
    routes: Table[SearchRoute]
    kept_visits: Table[Visit]
    kept_routes: Table[SearchRoute]
    marks: Table[RouteMark]
    in_use: Ints
    touched: Ints
    loose: Ints
    unserved: Ints
    best: Ints
    now: Ints
    positions: NDArray[np.uint32]
    scans: NDArray[np.int64]


class NewRoutes(NamedTuple):
    """Routes of good plans that a wolf has not yet handed to the pool.

    `seen` holds back a route that was already handed over from a plan about as good.
    """

    flat: Ints
    costs: Table[NewRouteCost]
    seen: Table[Memo]


class Scratch(NamedTuple):
    """One thread's scratch space. `memo` only saves work, so it matters not which wolves have used it."""

    buffers: Buffers
    trials: Table[Trial]
    memo: Table[Memo]
    stops: Ints
    keys: Floats
    risks: Table[StopRisk]


def new_working_solution(data: SearchData, seed: int) -> WorkingSolution:
    model = data.model
    places = len(model.places)
    stops = len(data.stops)
    slots = min(stops, int(model.vehicles["available"].sum())) + 1
    # Two more routes, which never have room, are those that NOWHERE and ELSEWHERE index.
    state = table(SearchState, 1)
    visits = table(Visit, places + 2 * slots)
    routes = table(SearchRoute, slots + 2)
    routes["spare_out_kg"][slots:] = -np.inf
    state["random"] = seed
    state["over_price"] = 1.0
    visits["place"][:places] = np.arange(places)
    visits["route"][places:] = np.arange(2 * slots) // 2
    routes["start"][:slots] = places + 2 * np.arange(slots)
    routes["end"] = routes["start"] + 1
    return WorkingSolution(
        state=state,
        visits=visits,
        routes=routes,
        kept_visits=visits.copy(),
        kept_routes=routes.copy(),
        marks=table(RouteMark, slots),
        in_use=np.zeros(len(model.vehicles), dtype=np.int32),
        touched=np.zeros(slots, dtype=np.int32),
        loose=np.zeros(stops, dtype=np.int32),
        unserved=np.zeros(stops, dtype=np.int32),
        best=np.zeros(stops + slots, dtype=np.int32),
        now=np.zeros(stops + slots, dtype=np.int32),
        positions=np.zeros(len(visits) + 1, dtype=np.uint32),
        scans=np.zeros(len(visits), dtype=np.int64),
    )


def empty_new_routes() -> NewRoutes:
    return NewRoutes(
        np.zeros(_FINDS_SIZE, np.int32), table(NewRouteCost, _FINDS_SIZE // 2), table(Memo, _SEEN_SIZE)
    )


def new_scratch(data: SearchData) -> Scratch:
    stops = len(data.stops)
    return Scratch(
        new_buffers(stops),
        new_trials(),
        table(Memo, _MEMO_SIZE),
        np.zeros(stops, np.int32),
        np.zeros(stops),
        table(StopRisk, stops),
    )


def flatten(tours: Tours) -> Ints:
    return np.array(
        [item for tour in tours for item in (-1 - tour.vehicle_type, *tour.stops)], dtype=np.int32
    )


def unflatten(flat: Ints) -> Tours:
    items = flat.tolist()
    starts = [*np.flatnonzero(flat < 0).tolist(), len(items)]
    return tuple(Tour(-1 - items[a], tuple(items[a + 1 : b])) for a, b in pairwise(starts))

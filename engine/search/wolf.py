"""A wolf: one whole plan, with the running totals that make an insertion cost O(1) to judge."""

from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.costing.course import Ground, new_ground
from engine.costing.evaluator import Trip
from engine.costing.lanes import new_lanes
from engine.costing.risk import RISK
from engine.jit import Floats, Ints, Table, record, table
from engine.search.terrain import Terrain

Trips: TypeAlias = tuple[Trip, ...]

NOWHERE = -1  # the route of a stop that is on none
ELSEWHERE = -2  # and of one that is not this wolf's to serve
_MEMO_SIZE = 1 << 17
_SEEN_SIZE = 1 << 15
_FINDS_SIZE = 1 << 17

# Visit `i` is place `i`; after the places come two visits per route, its start and end at the depot.
# Times assume top speed. A `soonest` start may be early, if early service is allowed; a `latest` one may
# be late; a `timely` one adds no lateness to the route's.
VISIT = record(
    place="u4",  # unsigned, so that an index needs no test for being negative
    before="u4",
    after="u4",
    route="i4",
    arc_cost="f4",  # the arc that leaves here
    per_kg="f4",
    fast_s="f4",
    lure="f4",
    after_pickup="?",  # a pickup-only stop is at or before this one
    before_delivery="?",  # a delivery is at or after this one
    soonest_ready_s="f8",  # the earliest end of service
    latest_s="f8",  # the last start of service
    ready_s="f8",  # the earliest end of service, having waited for windows
    late_leg_s="f8",  # what the arc takes, in traffic, on the way to the next visit's `latest_s`
    # The rest are not kept on a plain day.
    load_kg="f8",  # on leaving
    carry_before="f8",  # what one more kg costs from the depot to here
    peak_before_kg="f8",  # up to and including the leg that leaves here
    peak_after_kg="f8",  # from that leg on
    timely_s="f8",
    busy_s="f8",  # free-flow driving and service, from the depot to the end of service here
    latest_out_s="f8",  # the last departure from the depot that the visits up to here allow
    timely_out_s="f8",
    home_s="f8",  # the earliest return that the windows from here on allow
    fullest_before="f8",  # volume, as the two peaks of weight
    fullest_after="f8",
)
ROUTE = record(
    spare_out_kg="f8",
    spare_home_kg="f8",
    over_kg="f8",  # by which its peak load exceeds the payload
    kind="i8",
    arcs="u4",
    stops="i4",
    start="u4",  # the visits at the depot
    end="u4",
    wait_s="f8",  # that no choice of departure avoids
    carry="f8",  # what one more kg costs all the way
    # These three follow every change at once; the others wait for a refresh.
    delivery_kg="f8",
    arc_cost="f8",
    driving_s="f8",  # at top speed, with no traffic
    key="u8",  # a hash of the kind and the stops in order, once the route is signed
    cost="f8",  # from the estimate
    bound="f8",  # from the arcs: about the least that the cost can be
    busy_s="f8",
    peak_kg="f8",
    spare_m="f8",
    # Only where demand is uncertain.
    delivery_variance="f8",
    pickup_variance="f8",
    failure_cost="f8",
    failure_chance="f8",
)
STATE = record(
    random="u8",
    cost="f8",  # of the kept plan's routes
    missed="f8",  # the worth of the stops that it leaves out
    best_cost="f8",
    best_missed="f8",
    best_length="i8",
    now_length="i8",
    now_cost="f8",
    now_missed="f8",
    overloaded="i8",  # routes of the kept plan
    over_kg="f8",
    over_price="f8",  # of a kg
    least_over_price="f8",
    toll_kg="f8",  # added to any overload, lest one of a few kg be as good as none
    most_charged="f8",  # for one route's overload; 0 allows none
    slots="i8",  # routes past this one have never been used
    touched="i8",
    loose="i8",
    unserved="i8",
    finds_length="i8",
    finds="i8",
    blink="i8",  # positions until the next is skipped
    blink_chance="f8",
    scan="i8",  # counts insertions, to mark what each has looked at
    trust="f8",  # the share of a kept route's cost above its bound that the step assumes to stay
    heed="f8",  # the share of the arcs' lures that its insertions count
    wide="?",
    second_look="?",
    careful="?",
)
# `gap` is the visit behind which the step cut the route. `risk` is what the stop of `scan` would add to it.
MARK = record(touched="?", gap="u4", scan="i8", risk="f8", refused="i8")
MEMO = record(key="u8", cost="f8")
FIND = record(cost="f8", plan_cost="f8")


class Wolf(NamedTuple):
    """A step changes `visits` and `routes`, then copies what it touched to or from the `kept_` ones.

    `loose` are the stops that the step took out. `best` and `now`, the latest, are plans with no overload,
    as tours: each route as `-1 - kind` and then its stops. `spots` are the visits behind which a stop may
    go, and `scans` says for which insertion each visit was last listed.
    """

    state: Table
    visits: Table
    routes: Table
    kept_visits: Table
    kept_routes: Table
    marks: Table
    in_use: Ints
    touched: Ints
    loose: Ints
    unserved: Ints
    best: Ints
    now: Ints
    spots: NDArray[np.uint32]
    scans: NDArray[np.int64]


class Finds(NamedTuple):
    """Routes of good plans that a wolf has not yet handed to the pool.

    `seen` holds back a route that was already handed over from a plan about as good.
    """

    tour: Ints
    costs: Table
    seen: Table


class Den(NamedTuple):
    """One thread's scratch space. `memo` only saves work, so it matters not which wolves have used it."""

    ground: Ground
    lanes: Table
    memo: Table
    stops: Ints
    keys: Floats
    risks: Table


def new_wolf(terrain: Terrain, seed: int) -> Wolf:
    model = terrain.model
    places, stops = len(model.places), len(terrain.stops)
    slots = min(stops, int(model.vehicles["available"].sum())) + 1
    # Two more routes, which never have room, are those that NOWHERE and ELSEWHERE index.
    state, visits, routes = table(STATE, 1), table(VISIT, places + 2 * slots), table(ROUTE, slots + 2)
    routes["spare_out_kg"][slots:] = -np.inf
    state["random"], state["over_price"] = seed, 1.0
    visits["place"][:places] = np.arange(places)
    visits["route"][places:] = np.arange(2 * slots) // 2
    routes["start"][:slots] = places + 2 * np.arange(slots)
    routes["end"] = routes["start"] + 1
    return Wolf(
        state=state,
        visits=visits,
        routes=routes,
        kept_visits=visits.copy(),
        kept_routes=routes.copy(),
        marks=table(MARK, slots),
        in_use=np.zeros(len(model.vehicles), dtype=np.int32),
        touched=np.zeros(slots, dtype=np.int32),
        loose=np.zeros(stops, dtype=np.int32),
        unserved=np.zeros(stops, dtype=np.int32),
        best=np.zeros(stops + slots, dtype=np.int32),
        now=np.zeros(stops + slots, dtype=np.int32),
        spots=np.zeros(len(visits) + 1, dtype=np.uint32),
        scans=np.zeros(len(visits), dtype=np.int64),
    )


def new_finds() -> Finds:
    return Finds(np.zeros(_FINDS_SIZE, np.int32), table(FIND, _FINDS_SIZE // 2), table(MEMO, _SEEN_SIZE))


def new_den(terrain: Terrain) -> Den:
    stops = len(terrain.stops)
    return Den(
        new_ground(stops),
        new_lanes(),
        table(MEMO, _MEMO_SIZE),
        np.zeros(stops, np.int32),
        np.zeros(stops),
        table(RISK, stops),
    )


def as_tour(trips: Trips) -> Ints:
    return np.array(
        [item for trip in trips for item in (-1 - trip.vehicle_type, *trip.stops)], dtype=np.int32
    )


def as_trips(tour: Ints) -> Trips:
    items = tour.tolist()
    starts = [*np.flatnonzero(tour < 0).tolist(), len(items)]
    return tuple(Trip(-1 - items[a], tuple(items[a + 1 : b])) for a, b in pairwise(starts))

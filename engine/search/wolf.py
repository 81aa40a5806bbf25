"""A wolf: one whole plan, with the running totals that make an insertion cost O(1) to judge."""

from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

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
_FINDS_SIZE = 1 << 15

# Visit `i` is place `i`; after the places come two visits per route, its start and end at the depot.
# Times assume top speed. A `soonest` start may be early, if early service is allowed; a `latest` one may
# be late; a `timely` one adds no lateness to the route's.
VISIT = record(
    place="i4",
    before="i4",
    after="i4",
    route="i4",
    ready_s="f8",  # the earliest end of service, having waited for windows
    soonest_ready_s="f8",
    latest_s="f8",  # the last start of service
    timely_s="f8",
    busy_s="f8",  # free-flow driving and service, from the depot to the end of service here
    latest_out_s="f8",  # the last departure from the depot that the visits up to here allow
    timely_out_s="f8",
    home_s="f8",  # the earliest return that the windows from here on allow
    load_kg="f8",  # on leaving
    peak_before_kg="f8",  # up to and including the leg that leaves here
    peak_after_kg="f8",  # from that leg on
    carry_before="f8",  # what one more kg costs from the depot to here
    carry_after="f8",  # and from here home
    fullest_before="f8",  # volume, as the two peaks of weight
    fullest_after="f8",
    after_pickup="?",  # a pickup-only stop is at or before this one
    before_delivery="?",  # a delivery is at or after this one
)
ROUTE = record(
    kind="i8",
    arcs="i4",
    stops="i4",
    start="i4",  # the visits at the depot
    end="i4",
    key="u8",  # a hash of the kind and the stops in order
    cost="f8",  # from the estimate
    bound="f8",  # from the arcs: about the least that the cost can be
    busy_s="f8",
    wait_s="f8",  # that no choice of departure avoids
    spare_out_kg="f8",
    spare_home_kg="f8",
    spare_m="f8",
    driving_s="f8",  # at top speed, with no traffic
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
    slots="i8",  # routes past this one have never been used
    touched="i8",
    loose="i8",
    unserved="i8",
    finds_length="i8",
    finds="i8",
    blink="i8",  # positions until the next is skipped
    blink_chance="f8",
    scan="i8",  # counts insertions, to mark the routes that each has looked at
)
MARK = record(touched="?", scan="i8", refused="i8")
MEMO = record(key="u8", cost="f8")
FIND = record(cost="f8", plan_cost="f8")


class Wolf(NamedTuple):
    """A step changes `visits` and `routes`, then copies what it touched to or from the `kept_` ones.

    `loose` are the stops that the step took out. `best` and `now` are plans as tours: each route as
    `-1 - kind` and then its stops.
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


class Finds(NamedTuple):
    """Routes of good plans that a wolf has not yet handed to the pool. `seen` filters repeats by key."""

    tour: Ints
    costs: Table
    seen: np.ndarray[tuple[int], np.dtype[np.uint64]]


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
    state, visits, routes = table(STATE, 1), table(VISIT, places + 2 * slots), table(ROUTE, slots)
    state["random"] = seed
    visits["place"][:places] = np.arange(places)
    visits["route"][places:] = np.arange(2 * slots) // 2
    routes["start"] = places + 2 * np.arange(slots)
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
    )


def new_finds() -> Finds:
    return Finds(
        np.zeros(_FINDS_SIZE, np.int32), table(FIND, _FINDS_SIZE // 2), np.zeros(_SEEN_SIZE, np.uint64)
    )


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

"""The solution that a worker changes in place, and the scratch space that it does so with."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Floats, Index, Ints, Record, Table, table
from engine.constraints.totals import RouteTotals, Visit
from engine.model.tours import Tour, Tours
from engine.problem.loads import WEIGHT
from engine.scheduling.route_profile import Buffers, new_buffers
from engine.scheduling.trial_schedules import Trial, new_trials
from engine.search.data.search_data import SearchData
from engine.search.lns.random_numbers import RandomState
from engine.uncertainty.reserves import StopRisk

NOWHERE = -1  # the route of a stop that is on none
ELSEWHERE = -2  # and of one that is in another worker's subproblem
_DUMMY_ROUTES = 2  # at the end of the table, where those two index. They never have room.

# Sizes of hash tables must be powers of two.
_MEMO_SIZE = 1 << 17
_SEEN_SIZE = 1 << 15
_NEW_ROUTES_SIZE = 1 << 17


class SearchRoute(RouteTotals):
    key: np.uint64  # a hash of the vehicle type and the stops in order, once the route is signed
    cost: float  # from the estimate
    bound: float  # from the arcs: about the least that the cost can be
    # These are kept only where demand is uncertain.
    delivery_variance: float
    pickup_variance: float
    failure_cost: float
    failure_chance: float


class SearchState(RandomState):
    """A solution's single figures. `missed` is always the sum of the prizes of the stops left out."""

    # The kept solution, which the step in progress sets out from.
    cost: float
    missed: float
    overloaded: int  # routes
    over_kg: float
    unserved: int  # stops, listed in the array of that name
    slots: int  # routes past this one have never been used
    # The best solution and the latest, neither with an overload. A length is that of the flat array.
    best_cost: float
    best_missed: float
    best_length: int
    now_cost: float
    now_missed: float
    now_length: int
    # The price of overloading.
    over_price: float  # of a kg
    least_over_price: float
    toll_kg: float  # added to any overload, lest one of a few kg be as good as none
    most_charged: float  # for one route's overload; 0 allows none
    # What waits for the pool.
    new_routes: int
    new_routes_length: int
    # The step in progress.
    touched: int  # routes, listed in the array of that name
    loose: int  # stops, likewise
    scan: int  # counts the scans for a position, to mark what each has looked at
    blink: int  # good positions until the next is skipped
    blink_chance: float
    trust: float  # the share of a kept route's cost above its bound that is assumed to stay
    bonus_weight: float  # the share of the guide's bonuses that insertions count
    wide: bool  # every position of every route is tried
    second_look: bool  # every position is tried for a stop that fits in none of its likely ones
    careful: bool  # breaks and traffic are checked after each insertion, and not just at the end


class RouteMark(Record):
    """What the step in progress has noted about a route."""

    touched: bool
    gap: Index  # the visit behind which the route was cut
    scan: int  # for which `risk` was worked out
    risk: float  # what that scan's stop would add in return trips
    refused: int  # the insertion that the route has failed a careful check of


class Memo(Record):
    key: np.uint64
    cost: float


class NewRouteCost(Record):
    cost: float
    plan_cost: float


class WorkingSolution(NamedTuple):
    """A step changes `visits` and `routes`, then copies the routes that it touched to or from the kept ones.

    Arrays have a fixed size, since kernels cannot allocate, and `state` counts the entries in use.
    """

    state: Table[SearchState]  # of one row
    visits: Table[Visit]
    routes: Table[SearchRoute]
    kept_visits: Table[Visit]
    kept_routes: Table[SearchRoute]
    marks: Table[RouteMark]
    in_use: Ints  # routes by vehicle type
    touched: Ints  # the routes that the step has changed
    loose: Ints  # the stops that it is to insert
    unserved: Ints
    best: Ints  # as `flatten` writes a solution
    now: Ints
    positions: NDArray[np.uint32]  # the visits behind which the stop in hand may go
    scans: NDArray[np.int64]  # for each visit, the scan that last listed it


class NewRoutes(NamedTuple):
    """Routes of good solutions that a worker has not yet handed to the pool."""

    flat: Ints
    costs: Table[NewRouteCost]
    seen: Table[Memo]  # holds back a route that was already handed over from a solution about as good


class Scratch(NamedTuple):
    """One thread's scratch space. `memo` only saves work, so no result depends on who has used it."""

    buffers: Buffers
    trials: Table[Trial]
    memo: Table[Memo]
    stops: Ints
    keys: Floats
    risks: Table[StopRisk]


def new_working_solution(data: SearchData, seed: int) -> WorkingSolution:
    places = len(data.model.places)
    stops = len(data.stops)
    slots = min(stops, int(data.model.vehicles["available"].sum())) + 1

    state = table(SearchState, 1)
    state["random"] = seed
    state["over_price"] = 1.0
    visits = table(Visit, places + 2 * slots)
    visits["place"][:places] = np.arange(places)
    visits["route"][places:] = np.arange(2 * slots) // 2
    routes = table(SearchRoute, slots + _DUMMY_ROUTES)
    routes["spare_out"][slots:, WEIGHT] = -np.inf
    routes["start"][:slots] = places + 2 * np.arange(slots)
    routes["end"] = routes["start"] + 1
    return WorkingSolution(
        state=state,
        visits=visits,
        routes=routes,
        kept_visits=visits.copy(),
        kept_routes=routes.copy(),
        marks=table(RouteMark, slots),
        in_use=np.zeros(len(data.model.vehicles), dtype=np.int32),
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
        flat=np.zeros(_NEW_ROUTES_SIZE, np.int32),
        costs=table(NewRouteCost, _NEW_ROUTES_SIZE // 2),
        seen=table(Memo, _SEEN_SIZE),
    )


def new_scratch(data: SearchData) -> Scratch:
    stops = len(data.stops)
    return Scratch(
        buffers=new_buffers(stops),
        trials=new_trials(),
        memo=table(Memo, _MEMO_SIZE),
        stops=np.zeros(stops, np.int32),
        keys=np.zeros(stops),
        risks=table(StopRisk, stops),
    )


def flatten(tours: Tours) -> Ints:
    """One array for kernels: each tour is `-1 - vehicle_type`, and then its stops."""
    return np.array(
        [item for tour in tours for item in (-1 - tour.vehicle_type, *tour.stops)], dtype=np.int32
    )


def unflatten(flat: Ints) -> Tours:
    items = flat.tolist()
    starts = [*np.flatnonzero(flat < 0).tolist(), len(items)]
    return tuple(Tour(-1 - items[a], tuple(items[a + 1 : b])) for a, b in pairwise(starts))

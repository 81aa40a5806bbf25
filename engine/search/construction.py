"""First plans: stops joined into chains along likely arcs.

This is the parallel savings method of Clarke and Wright (1964), with the guide's scores in place of savings.
Each stop starts as a chain of its own. Arcs are taken likeliest first, and one from the last stop of a chain
to the first of another joins the two if a vehicle could still serve them.

That test only proposes. It knows loads, the cap on stops and free-flow times, and a worker checks every rule
as it loads the plan and inserts again what does not fit. So a new rule needs nothing here. The test is not
the search's own, which inserts one stop into a route that has a vehicle; here two chains without one are
joined, in plain Python.
"""

import math
from operator import add, le
from typing import NamedTuple

import numpy as np

from engine.compiler.records import Ints
from engine.model.data import NEVER_S
from engine.model.tours import Tour, Tours
from engine.problem.loads import WEIGHT
from engine.search.data.preprocessing import CandidateArcs
from engine.search.data.search_data import SearchData
from engine.search.guide.features import depots_in_use, gap_between, main_arcs, main_type

_HEADS_PER_TAIL = 12
_PAIRINGS = 2  # how often the chains' loose ends are paired
_NO_FIXED_COST = 0.01
_MOST_CHAINS_PAIRED = 1_500


class _Chain(NamedTuple):
    """Stops in order, their summed loads, the least time that they take, and when the first can start."""

    stops: list[int]
    delivery: list[float]
    pickup: list[float]
    duration_s: float
    earliest_s: float
    latest_s: float

    def followed_by(self, other: "_Chain", link_s: float) -> "_Chain":
        """The times are joined as in Vidal, Crainic, Gendreau and Prins (2013)."""
        reach_s = self.duration_s + link_s
        wait_s = max(0.0, other.earliest_s - reach_s - self.latest_s)
        return _Chain(
            stops=self.stops + other.stops,
            delivery=list(map(add, self.delivery, other.delivery)),
            pickup=list(map(add, self.pickup, other.pickup)),
            duration_s=reach_s + wait_s + other.duration_s,
            earliest_s=max(other.earliest_s - reach_s - wait_s, self.earliest_s),
            latest_s=min(other.latest_s - reach_s, self.latest_s, NEVER_S),
        )


def construct(
    data: SearchData, candidate_arcs: CandidateArcs, noise: float, random: np.random.Generator, *, lean: bool
) -> Tours:
    """Routes for most of the stops, each from its nearest depot. `noise` shuffles the order of the arcs.

    A `lean` plan has no more routes than the loads need: a search adds a route far more easily than it
    empties a long one.
    """
    depots = depots_in_use(data.model)
    from_depots = main_arcs(data.model, data.arcs)["cost"][np.ix_(depots, data.stops)]
    nearest = depots[from_depots.argmin(axis=0)]
    noisy = candidate_arcs.scores * np.exp(noise * random.standard_normal(len(candidate_arcs.scores)))
    order = np.argsort(-noisy, kind="stable")
    tours: list[Tour] = []
    for depot in np.unique(nearest).tolist():
        chains = _Chains(data, main_type(data.model, depot), data.stops[nearest == depot])
        chains.join_along(candidate_arcs.origins[order], candidate_arcs.destinations[order])
        chains.pair_loose_ends()
        tours += chains.as_tours(lean=lean)
    return tuple(tours)


class _Chains:
    """The chains of some stops for one vehicle type, by their first stop (head) and their last (tail)."""

    def __init__(self, data: SearchData, vehicle_type: int, stops: Ints) -> None:
        vehicle = data.model.vehicles[vehicle_type]
        self._data = data
        self._vehicle_type = vehicle_type
        self._vehicle = vehicle
        self._arcs = data.arcs[vehicle.arcs]
        # Plain lists and numbers are several times quicker to read one by one than NumPy's.
        self._out_s = self._arcs["fast_s"][vehicle.depot].tolist()
        self._home_s = self._arcs["fast_s"][:, vehicle.depot].tolist()
        self._capacity = vehicle.capacity.tolist()
        self._most_stops = int(vehicle.max_stops)
        self._open_s = float(vehicle.open_s)
        self._close_s = float(vehicle.close_s)
        places = data.model.places[stops]
        columns = (places[name].tolist() for name in ("delivery", "pickup", "service_s", "open_s", "due_s"))
        self._by_head = {
            stop: _Chain(
                stops=[stop],
                delivery=delivery,
                pickup=pickup,
                duration_s=service_s,
                earliest_s=open_s,
                latest_s=due_s,
            )
            for stop, delivery, pickup, service_s, open_s, due_s in zip(stops.tolist(), *columns, strict=True)
        }
        self._by_tail = dict(self._by_head)

    def join_along(self, origins: Ints, destinations: Ints) -> None:
        """Try these arcs in their order."""
        by_head = self._by_head
        by_tail = self._by_tail
        links_s = self._arcs["fast_s"][origins, destinations].tolist()
        for tail, head, link_s in zip(origins.tolist(), destinations.tolist(), links_s, strict=True):
            front = by_tail.get(tail)
            back = by_head.get(head)
            if front is None or back is None or front is back:
                continue
            joined = front.followed_by(back, link_s)
            if self._fits(joined):
                del by_tail[tail]
                del by_head[head]
                by_head[joined.stops[0]] = joined
                by_tail[joined.stops[-1]] = joined

    def pair_loose_ends(self) -> None:
        """Join chains beyond the candidate arcs. Where vehicles are free, more routes may be the shorter."""
        if self._vehicle.fixed_cost > _NO_FIXED_COST:
            for _ in range(_PAIRINGS):
                self.join_along(*self._arcs_between_chains())

    def as_tours(self, *, lean: bool) -> Tours:
        """Without the chains under half as long as a long one. Their stops are better inserted one by one."""
        chains = sorted(self._by_head.values(), key=lambda chain: -len(chain.stops))
        upper_quartile = chains[len(chains) // 4]
        fewest_stops = max(2, len(upper_quartile.stops) // 2)
        if lean:
            delivery_kg = sum(chain.delivery[WEIGHT] for chain in chains)
            pickup_kg = sum(chain.pickup[WEIGHT] for chain in chains)
            chains = chains[: max(1, math.ceil(max(delivery_kg, pickup_kg) / self._capacity[WEIGHT]))]
        return tuple(
            Tour(self._vehicle_type, tuple(chain.stops))
            for chain in chains
            if len(chain.stops) >= fewest_stops
        )

    def _fits(self, chain: _Chain) -> bool:
        out_s = self._out_s[chain.stops[0]]
        home_s = self._home_s[chain.stops[-1]]
        start_s = max(chain.earliest_s, self._open_s + out_s)
        return bool(
            start_s <= chain.latest_s
            and start_s + chain.duration_s + home_s <= self._close_s
            and out_s + chain.duration_s + home_s <= self._data.model.terms.max_shift_s
            and len(chain.stops) <= self._most_stops
            and all(map(le, chain.delivery, self._capacity))
            and all(map(le, chain.pickup, self._capacity))
        )

    def _arcs_between_chains(self) -> tuple[Ints, Ints]:
        """Arcs from tails to heads that cost less than going by the depot, shortest first."""
        data = self._data
        depot = self._vehicle.depot
        tails = np.array(list(self._by_tail)[:_MOST_CHAINS_PAIRED], dtype=np.int32)
        heads = np.array(list(self._by_head)[:_MOST_CHAINS_PAIRED], dtype=np.int32)
        gaps = gap_between(data.model, data.arcs, data.stops)(tails[:, None], heads[None, :])
        cost = self._arcs["cost"]
        by_depot = self._vehicle.fixed_cost + cost[tails, depot][:, None] + cost[depot, heads]
        rows = np.repeat(np.arange(len(tails)), min(_HEADS_PER_TAIL, len(heads)))
        columns = np.argsort(gaps, axis=1, kind="stable")[:, :_HEADS_PER_TAIL].ravel()
        order = np.argsort(gaps[rows, columns], kind="stable")
        order = order[(gaps < by_depot)[rows, columns][order]]
        return tails[rows[order]], heads[columns[order]]

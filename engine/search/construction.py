"""First plans: stops chained along likely arcs, which `load` then checks and completes."""

import math
from typing import NamedTuple

import numpy as np

from engine.compiler.records import (
    Ints,
)
from engine.model.data import NEVER_S
from engine.model.tours import Tour, Tours
from engine.problem.loads import VOLUME, WEIGHT
from engine.search.data.preprocessing import CandidateArcs
from engine.search.data.search_data import SearchData
from engine.search.guide.features import depots_in_use, gap_between, main_arcs, main_type

_HEADS_PER_TAIL = 12
_PAIRINGS = 2  # of chains' loose ends; only where vehicles cost, or else more routes may be the shorter
_NO_FIXED_COST = 0.01
_MOST_CHAINS_PAIRED = 1_500


class _Chain(NamedTuple):
    """Stops in order, the time that they take at best, and when the first of them can start."""

    stops: list[int]
    delivery_kg: float
    pickup_kg: float
    volume: float
    duration_s: float
    earliest_s: float
    latest_s: float


def construct(
    data: SearchData, candidate_arcs: CandidateArcs, noise: float, random: np.random.Generator, *, lean: bool
) -> Tours:
    """Join stops along the likeliest arcs, as long as loads and free-flow times allow.

    A `lean` sketch has no more routes than the loads need: a search adds a route far more easily than it
    empties a long one.
    """
    depots = depots_in_use(data.model)
    nearest = depots[main_arcs(data.model, data.arcs)["cost"][np.ix_(depots, data.stops)].argmin(axis=0)]
    noisy = candidate_arcs.scores * np.exp(noise * random.standard_normal(len(candidate_arcs.scores)))
    order = np.argsort(-noisy, kind="stable")
    return tuple(
        tour
        for depot in np.unique(nearest).tolist()
        for tour in _chains(
            data,
            main_type(data.model, depot),
            data.stops[nearest == depot],
            candidate_arcs.origins[order],
            candidate_arcs.destinations[order],
            lean,
        )
    )


def _chains(data: SearchData, kind: int, stops: Ints, origins: Ints, destinations: Ints, lean: bool) -> Tours:
    """For one type and the stops nearest its depot, along arcs that are listed likeliest first."""
    model = data.model
    vehicle = data.model.vehicles[kind]
    fast_s = data.arcs[vehicle["arcs"]]["fast_s"]
    depot = int(vehicle["depot"])
    payload_kg, room = vehicle["capacity"].tolist()
    most_stops, opens_s, closes_s = (float(vehicle[name]) for name in ("max_stops", "open_s", "close_s"))
    out_s = fast_s[depot].tolist()
    home_s = fast_s[:, depot].tolist()
    places = model.places
    columns = (places["delivery"][:, WEIGHT], places["pickup"][:, WEIGHT], places["delivery"][:, VOLUME])
    rows = np.column_stack([*columns, places["service_s"], places["open_s"], places["due_s"]])
    alone = [_Chain([at], *row) for at, row in enumerate(rows.tolist())]
    by_head = {stop: alone[stop] for stop in stops.tolist()}
    by_tail = dict(by_head)

    def join(origins: Ints, destinations: Ints) -> None:
        for tail, head, link_s in zip(
            origins.tolist(), destinations.tolist(), fast_s[origins, destinations].tolist(), strict=True
        ):
            a = by_tail.get(tail)
            b = by_head.get(head)
            if a is None or b is None or a is b:
                continue
            reach_s = a.duration_s + link_s
            wait_s = max(0.0, b.earliest_s - reach_s - a.latest_s)
            earliest_s = max(b.earliest_s - reach_s - wait_s, a.earliest_s)
            latest_s = min(b.latest_s - reach_s, a.latest_s, NEVER_S)
            duration_s = reach_s + wait_s + b.duration_s
            first = a.stops[0]
            last = b.stops[-1]
            start_s = max(earliest_s, opens_s + out_s[first])
            if (
                max(a.delivery_kg + b.delivery_kg, a.pickup_kg + b.pickup_kg) <= payload_kg
                and a.volume + b.volume <= room
                and len(a.stops) + len(b.stops) <= most_stops
                and start_s <= latest_s
                and start_s + duration_s + home_s[last] <= closes_s
                and out_s[first] + duration_s + home_s[last] <= model.terms.max_shift_s
            ):
                del by_tail[tail], by_head[head]
                loads = (a.delivery_kg + b.delivery_kg, a.pickup_kg + b.pickup_kg, a.volume + b.volume)
                by_head[first] = by_tail[last] = _Chain(
                    a.stops + b.stops, *loads, duration_s, earliest_s, latest_s
                )

    join(origins, destinations)
    for _ in range(_PAIRINGS if vehicle["fixed_cost"] > _NO_FIXED_COST else 0):
        join(*_loose_ends(data, kind, list(by_tail), list(by_head)))

    # Chains that fill less than half of what the longest do are better inserted stop by stop.
    chains = sorted(by_head.values(), key=lambda chain: -len(chain.stops))
    least = max(2, len(chains[len(chains) // 4].stops) // 2)
    if lean:
        load_kg = max(sum(chain.delivery_kg for chain in chains), sum(chain.pickup_kg for chain in chains))
        chains = chains[: max(1, math.ceil(load_kg / payload_kg))]
    return tuple(Tour(kind, tuple(chain.stops)) for chain in chains if len(chain.stops) >= least)


def _loose_ends(data: SearchData, kind: int, tails: list[int], heads: list[int]) -> tuple[Ints, Ints]:
    """Arcs from chains' ends to others' starts that are shorter than going by the depot, shortest first."""
    vehicle = data.model.vehicles[kind]
    origins, destinations = (np.array(ends[:_MOST_CHAINS_PAIRED], dtype=np.int32) for ends in (tails, heads))
    gaps = gap_between(data.model, data.arcs, data.stops)(origins[:, None], destinations[None, :])
    cost = data.arcs[vehicle["arcs"]]["cost"]
    apart = (
        vehicle["fixed_cost"]
        + cost[origins, vehicle["depot"]][:, None]
        + cost[vehicle["depot"], destinations]
    )
    rows = np.repeat(np.arange(len(origins)), min(_HEADS_PER_TAIL, len(destinations)))
    columns = np.argsort(gaps, axis=1, kind="stable")[:, :_HEADS_PER_TAIL].ravel()
    order = np.argsort(gaps[rows, columns], kind="stable")
    order = order[(gaps < apart)[rows, columns][order]]
    return origins[rows[order]], destinations[columns[order]]

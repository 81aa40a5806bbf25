"""Getting ready to hunt: the terrain, and the plans that the first wolves start from."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.costing.evaluator import Trip
from engine.costing.model import NEVER_S, Model
from engine.jit import Floats, Ints, Table
from engine.problem.progress import Progress
from engine.problem.words import DAY_S
from engine.search.features import depots_in_use, describe, find_candidates, gaps_of, main_arcs, main_type
from engine.search.guide import Guide
from engine.search.terrain import Terrain, survey
from engine.search.tuning import Tuning
from engine.search.wolf import Trips

_SURE_SHARE = 0.9  # of the cost of carrying a load straight: another way may be flatter
_ARCS_PER_STOP = 12  # of the guide's best, from which first plans are chained


class Leads(NamedTuple):
    """Arcs between stops, with the guide's score of each."""

    origins: Ints
    destinations: Ints
    scores: Floats


def scout(
    model: Model,
    stops: Ints,
    guide: Guide | None,
    by_distance: bool,
    threads: Executor,
    report: Callable[[Progress], None] = lambda _: None,
    tuning: Tuning | None = None,
) -> tuple[Terrain, Leads]:
    """The terrain for serving `stops`. Without a guide, closeness alone orders candidates and leads."""
    arcs, roads, lengths_m = survey(
        model, by_distance, threads, lambda done: report(Progress(phase="preparing", fraction=done))
    )
    tuning = tuning or Tuning()
    candidates = find_candidates(model, arcs, stops)
    out, back = (
        1 / (gaps_of(model, arcs, candidates, outgoing=outgoing) + 1e-9)
        if guide is None or not candidates.near.size
        else guide.score(describe(model, arcs, candidates, outgoing=outgoing)).reshape(candidates.near.shape)
        for outgoing in (True, False)
    )

    def ranked(values: NDArray[Any], scores: Floats, most: int | None = None) -> NDArray[Any]:
        """A row for each place, with the values of its best-scored candidates."""
        order = np.argsort(-scores, axis=1, kind="stable")[:, :most]
        rows = np.zeros((len(model.places), order.shape[1]), dtype=values.dtype)
        rows[stops] = np.take_along_axis(values, order, axis=1)
        return rows

    either = np.maximum(out, back) if guide is None else out + back
    near = ranked(candidates.near, either)
    promise = np.zeros((0, 0), np.float32) if guide is None else ranked(either.astype(np.float32), either)
    origins, destinations = (
        ranked(candidates.near.astype(np.uint32), way, tuning.candidates) for way in (back, out)
    )
    onward, scores = (ranked(values, out, _ARCS_PER_STOP)[stops] for values in (candidates.near, out))
    leads = Leads(np.repeat(stops, onward.shape[1]), onward.ravel(), scores.ravel())

    # Serving a stop may call for another vehicle, any detour, and days of waiting and lateness.
    terms, vehicles = model.terms, model.vehicles
    dearest = float(np.max(arcs["cost"])) * (1 + np.max(vehicles["payload_kg"] / vehicles["kerb_kg"]))
    timely = 0.0 if by_distance else (terms.wage_per_s + terms.late_per_s + terms.early_per_s) * 7 * DAY_S
    unserved_cost = float(1 + 10 * vehicles["fixed_cost"].max() + 1_000 * dearest + timely)
    volumes = model.places["delivery_volume"].sum() + model.places["pickup_volume"].sum()
    has_limits = bool(len(lengths_m) or volumes > vehicles["volume"].min())
    unbound = terms.max_shift_s >= NEVER_S and (vehicles["break_after_s"] >= NEVER_S).all()
    simple = not (
        has_limits or len(model.periods) or terms.may_serve_early or model.places["pickup_kg"].any()
    )
    is_plain = bool(by_distance and unbound and simple and not model.places["only_picks_up"].any())
    tables = (arcs, roads, lengths_m, has_limits, near, promise, origins, destinations)
    least_added = _least_added(model, arcs, by_distance)
    return Terrain(
        model, *tables, least_added, stops, by_distance, is_plain, unserved_cost, len(stops), tuning.step
    ), leads


def _least_added(model: Model, arcs: Table, by_distance: bool) -> Floats:
    """For each place: the wages of its service, and carrying its loads straight from and to a depot."""
    places = model.places
    carried = [
        arcs["per_kg"][kind, depot] * places["delivery_kg"]
        + arcs["per_kg"][kind, :, depot] * places["pickup_kg"]
        for kind, depot in model.vehicles[["arcs", "depot"]].tolist()
    ]
    wages = (0.0 if by_distance else model.terms.wage_per_s) * places["service_s"]
    return np.array(wages + _SURE_SHARE * np.min(carried, axis=0))


class _Chain(NamedTuple):
    """Stops in order, the time that they take at best, and when the first of them can start."""

    stops: list[int]
    delivery_kg: float
    pickup_kg: float
    volume: float
    duration_s: float
    earliest_s: float
    latest_s: float


def chain_up(terrain: Terrain, leads: Leads, noise: float, random: np.random.Generator) -> Trips:
    """A first plan: join stops along the likeliest arcs, as long as loads and free-flow times allow.

    It is a sketch, which `settle` checks and completes.
    """
    depots = depots_in_use(terrain.model)
    nearest = depots[
        main_arcs(terrain.model, terrain.arcs)["cost"][np.ix_(depots, terrain.stops)].argmin(axis=0)
    ]
    noisy = leads.scores * np.exp(noise * random.standard_normal(len(leads.scores)))
    order = np.argsort(-noisy, kind="stable")
    return tuple(
        trip
        for depot in np.unique(nearest).tolist()
        for trip in _chains(
            terrain,
            main_type(terrain.model, depot),
            terrain.stops[nearest == depot],
            leads.origins[order],
            leads.destinations[order],
        )
    )


def _chains(terrain: Terrain, kind: int, stops: Ints, origins: Ints, destinations: Ints) -> Trips:
    """For one type and the stops nearest its depot, along arcs that are listed likeliest first."""
    model, vehicle = terrain.model, terrain.model.vehicles[kind]
    fast_s, depot = terrain.arcs[vehicle["arcs"]]["fast_s"], int(vehicle["depot"])
    payload_kg, room, most_stops, opens_s, closes_s = (
        float(vehicle[name]) for name in ("payload_kg", "volume", "max_stops", "open_s", "close_s")
    )
    out_s, home_s = fast_s[depot].tolist(), fast_s[:, depot].tolist()
    names = ("delivery_kg", "pickup_kg", "delivery_volume", "service_s", "open_s", "due_s")
    alone = [_Chain([at], *row) for at, row in enumerate(model.places[list(names)].tolist())]
    by_head = {stop: alone[stop] for stop in stops.tolist()}
    by_tail = dict(by_head)
    for tail, head, link_s in zip(
        origins.tolist(), destinations.tolist(), fast_s[origins, destinations].tolist(), strict=True
    ):
        a, b = by_tail.get(tail), by_head.get(head)
        if a is None or b is None or a is b:
            continue
        reach_s = a.duration_s + link_s
        wait_s = max(0.0, b.earliest_s - reach_s - a.latest_s)
        earliest_s = max(b.earliest_s - reach_s - wait_s, a.earliest_s)
        latest_s = min(b.latest_s - reach_s, a.latest_s, NEVER_S)
        duration_s = reach_s + wait_s + b.duration_s
        first, last = a.stops[0], b.stops[-1]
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

    # Chains that fill less than half of what the longest do are better inserted stop by stop.
    chains = sorted(by_head.values(), key=lambda chain: -len(chain.stops))
    least = max(2, len(chains[len(chains) // 4].stops) // 2)
    return tuple(Trip(kind, tuple(chain.stops)) for chain in chains if len(chain.stops) >= least)

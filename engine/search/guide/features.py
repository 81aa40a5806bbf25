"""Candidate arcs between stops, and what the guide is told about each.

These features are the inputs of a network, and have nothing to do with `engine.problem.features`. Searching
only each stop's closest others follows the granular neighbourhoods of Toth and Vigo (2003).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import kernel
from engine.compiler.records import Floats, Ints, Matrices, Matrix, Table, as_array, as_int64, table
from engine.model.arcs import Arc
from engine.model.data import Model, Place
from engine.physics.weather import forecast_wind
from engine.problem.loads import WEIGHT
from engine.problem.settings import SURFACES
from engine.problem.words import DAY_S
from engine.roads.network import MOST_SEGMENTS, Segment, write_leg

CANDIDATES = 40
_ROWS_AT_ONCE = 32
_STOPS_SAMPLED = 200  # for the cost of a second
_WAIT_WEIGHT = 0.2  # of certain waiting in a gap, where certain lateness has 1
_MATCHING_ROUNDS = 12
_FARTHEST = 25.0  # in a matching's own unit of gaps, so that no weight underflows
_DEPOT_GAP = 6.0  # likewise: what stands for going home instead

FEATURES = (
    "cost", "cost_back", "rank", "cost_to_nearest", "cost_from_nearest", "cost_to_fifth", "saving",
    "from_depot", "to_depot", "outwards", "delivery_here", "delivery_there", "pickup_here", "pickup_there",
    "wait", "slack", "window_here", "window_there", "opens_later", "headwind", "carry", "mean_load",
    "gap", "gap_over_best_out", "gap_over_best_in", "matched_sharply", "matched_softly",
    "overlap", "paid_time",
    *SURFACES,
)  # fmt: skip


class Candidates(NamedTuple):
    """Row `i` of `near` holds the candidates of `stops[i]`, closest first, and of `gaps` how far each is."""

    stops: Ints
    near: Ints
    gaps: NDArray[np.float32]


def main_type(model: Model, depot: int | None = None) -> int:
    """The type that stands for the fleet, or for a depot's: the one that can carry most of the day."""
    vehicles = model.vehicles
    places = model.places
    day_kg = max(places["delivery"][:, WEIGHT].sum(), places["pickup"][:, WEIGHT].sum(), 1.0)
    carried_kg = np.minimum(vehicles["capacity"][:, WEIGHT] * vehicles["available"], day_kg)
    return int(np.lexsort((vehicles["capacity"][:, WEIGHT], carried_kg, vehicles["depot"] == depot))[-1])


def main_arcs(model: Model, arcs: Matrices[Arc]) -> Matrix[Arc]:
    return arcs[model.vehicles[main_type(model)].arcs]


def depots_in_use(model: Model) -> Ints:
    depots: Ints = np.unique(model.vehicles["depot"][model.vehicles["available"] > 0])
    return depots


def _wait_and_slack(
    places: Table[Place], origins: Ints, destinations: Ints, fast_s: Floats
) -> tuple[Floats, Floats]:
    """On an arc: the waiting that is certain, and the time to spare at best, negative where it is late."""
    link_s = places["service_s"][origins] + fast_s
    wait_s = places["open_s"][destinations] - places["due_s"][origins] - link_s
    return np.maximum(wait_s, 0), places["due_s"][destinations] - places["open_s"][origins] - link_s


def gap_between(model: Model, arcs: Matrices[Arc], stops: Ints) -> Callable[[Ints, Ints], Floats]:
    """How far it is from origins to destinations, with certain waiting and lateness counted as distance."""
    own = as_array(main_arcs(model, arcs))
    sample = own[np.ix_(stops[:_STOPS_SAMPLED], stops[:_STOPS_SAMPLED])]
    cost_per_s = (float(sample["cost"].sum()) + 1e-9) / (float(sample["fast_s"].sum()) + 1e-9)

    def gap(origins: Ints, destinations: Ints) -> Floats:
        arc = own.take(origins * len(own) + destinations)
        wait_s, slack_s = _wait_and_slack(model.places, origins, destinations, arc["fast_s"])
        result: Floats = arc["cost"] + cost_per_s * (_WAIT_WEIGHT * wait_s - np.minimum(slack_s, 0))
        return result

    return gap


def gaps_of(model: Model, arcs: Matrices[Arc], candidates: Candidates, *, outgoing: bool) -> Floats:
    """The gap to each candidate, or else from it."""
    ends = (candidates.stops[:, None], candidates.near)
    origins, destinations = ends if outgoing else ends[::-1]
    return np.maximum(gap_between(model, arcs, candidates.stops)(origins, destinations), 0.0)


def find_candidates(model: Model, arcs: Matrices[Arc], stops: Ints) -> Candidates:
    """Each stop's closest others in the better direction."""
    count = min(CANDIDATES, len(stops) - 1)
    gap = gap_between(model, arcs, stops)
    near = np.empty((len(stops), count), np.int32)
    gaps = np.empty((len(stops), count), np.float32)
    if count == 0:
        return Candidates(stops=stops, near=near, gaps=gaps)
    blocks = [slice(first, first + _ROWS_AT_ONCE) for first in range(0, len(stops), _ROWS_AT_ONCE)]
    every = np.empty((len(stops), len(stops)), np.float32)
    for rows in blocks:
        every[rows] = gap(stops[rows, None], stops[None, :])
    np.fill_diagonal(every, np.inf)
    for rows in blocks:
        apart = np.minimum(every[rows], every[:, rows].T)
        closest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        apart = np.take_along_axis(apart, closest, axis=1)
        order = np.lexsort((closest, apart), axis=1)
        near[rows] = stops[np.take_along_axis(closest, order, axis=1)]
        gaps[rows] = np.take_along_axis(apart, order, axis=1)
    return Candidates(stops=stops, near=near, gaps=gaps)


def describe(
    model: Model, arcs: Matrices[Arc], candidates: Candidates, *, outgoing: bool
) -> NDArray[np.float32]:
    """FEATURES of the arc to each candidate, or else from it, one row an arc. All are free of units.

    The shipped weights were trained on exactly these, so any change here calls for training them again.
    """
    kind = main_type(model)
    own = main_arcs(model, arcs)
    places = model.places
    vehicle = model.vehicles[kind]
    count = candidates.near.shape[1]
    ends = (np.repeat(candidates.stops, count), candidates.near.ravel())
    here, there = ends if outgoing else ends[::-1]
    arc = own[here, there]
    depots = depots_in_use(model)

    nearest = np.zeros(len(places))
    fifth = np.zeros(len(places))
    nearest[candidates.stops] = candidates.gaps[:, 0]
    fifth[candidates.stops] = candidates.gaps[:, min(4, count - 1)]
    unit = fifth[candidates.stops].mean() + 1e-9  # the day's usual short hop
    out = own["cost"][depots].min(axis=0)
    home = own["cost"][:, depots].min(axis=1)
    radius = out[candidates.stops].mean() + 1e-9
    hop_s = (np.median(arc["fast_s"]) + places["service_s"][candidates.stops].mean()) + 1.0
    wait_s, slack_s = _wait_and_slack(places, here, there, arc["fast_s"])
    window_s = np.minimum(places["due_s"] - places["open_s"], DAY_S)
    delivery = places["delivery"][:, WEIGHT] / vehicle.capacity[WEIGHT]
    pickup = places["pickup"][:, WEIGHT] / vehicle.capacity[WEIGHT]
    headwind_ms = np.zeros(len(here))
    surface = np.zeros(len(here), dtype=np.int32)
    _look_along(model, int(vehicle.paths), here, there, table(Segment, MOST_SEGMENTS), headwind_ms, surface)

    def squash(values: Floats) -> Floats:
        result: Floats = np.sign(values) * np.log1p(np.abs(values))
        return result

    cost = arc["cost"]
    gaps_out = gaps_of(model, arcs, candidates, outgoing=True) / unit
    gaps_in = gaps_of(model, arcs, candidates, outgoing=False) / unit
    gap = (gaps_out if outgoing else gaps_in).ravel()
    best_out = np.zeros(len(places))
    best_in = np.zeros(len(places))
    best_out[candidates.stops] = gaps_out.min(axis=1)
    best_in[candidates.stops] = gaps_in.min(axis=1)

    def matched(softness: float) -> Floats:
        leaving, entering = _match(candidates, gaps_out / softness, gaps_in / softness, len(places))
        return squash(np.log(leaving[here] * entering[there]) - np.minimum(gap / softness, _FARTHEST))

    columns = {
        "gap": squash(gap),
        "gap_over_best_out": squash(gap - best_out[here]),
        "gap_over_best_in": squash(gap - best_in[there]),
        "matched_sharply": matched(0.2),
        "matched_softly": matched(0.6),
        "overlap": np.clip(slack_s / (window_s[here] + window_s[there] + 1.0), -0.1, 1.1),
        "paid_time": np.full(len(here), model.terms.wage_per_s > 0 and bool(arc["per_kg"].any())),
        "cost": squash(cost / unit),
        "cost_back": squash((own["cost"][there, here] - cost) / unit),
        "rank": np.log1p(np.tile(np.arange(count), len(candidates.stops))),
        "cost_to_nearest": squash((cost - nearest[here]) / unit),
        "cost_from_nearest": squash((cost - nearest[there]) / unit),
        "cost_to_fifth": squash(2 * cost / (fifth[here] + fifth[there] + 0.01 * unit)),
        "saving": (home[here] + out[there] - cost) / radius,
        "from_depot": out[here] / radius,
        "to_depot": home[there] / radius,
        "outwards": (out[there] - out[here]) / (cost + 0.01 * unit),
        "delivery_here": delivery[here],
        "delivery_there": delivery[there],
        "pickup_here": pickup[here],
        "pickup_there": pickup[there],
        "wait": squash(wait_s / hop_s),
        "slack": squash(np.minimum(slack_s, DAY_S) / hop_s),
        "window_here": squash(window_s[here] / hop_s),
        "window_there": squash(window_s[there] / hop_s),
        "opens_later": squash((places["open_s"][there] - places["open_s"][here]) / hop_s),
        "headwind": headwind_ms,
        "carry": arc["per_kg"] * vehicle.capacity[WEIGHT] / (cost + 0.01 * unit),
        "mean_load": np.full(len(here), np.maximum(delivery, pickup)[candidates.stops].mean()),
        **{name: surface == at for at, name in enumerate(SURFACES)},
    }
    return np.stack([columns[name] for name in FEATURES], axis=1, dtype=np.float32)


def _match(candidates: Candidates, gaps_out: Floats, gaps_in: Floats, places: int) -> tuple[Floats, Floats]:
    """Factors for leaving and for entering each place, by which `exp(-gap)` sums to about 1 both ways.

    This is a soft assignment by the scaling of Sinkhorn (1964). It tells an arc that is merely short from
    one that no other competes with.
    """
    out = np.exp(-np.minimum(gaps_out, _FARTHEST))
    back = np.exp(-np.minimum(gaps_in, _FARTHEST))
    leaving = np.ones(places)
    entering = np.ones(places)
    for _ in range(_MATCHING_ROUNDS):
        leaving[candidates.stops] = 1 / ((out * entering[candidates.near]).sum(axis=1) + np.exp(-_DEPOT_GAP))
        entering[candidates.stops] = 1 / ((back * leaving[candidates.near]).sum(axis=1) + np.exp(-_DEPOT_GAP))
    return leaving, entering


@kernel
def _look_along(
    model: Model,
    paths: int,
    origins: Ints,
    destinations: Ints,
    segments: Table[Segment],
    headwind_ms: Floats,
    surface: Ints,
) -> None:
    """The headwind and the surface at the middle of each leg."""
    for at in range(len(origins)):
        count = write_leg(model.network, paths, as_int64(origins[at]), as_int64(destinations[at]), segments)
        surface[at] = model.weather.surface
        if count > 0:
            middle = segments[count // 2]
            headwind_ms[at] = forecast_wind(middle, model.weather)[0]
            if middle.surface >= 0:
                surface[at] = middle.surface

"""`--method pso`, `gwo-keys` and `mlp`."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from engine.compiler.records import Floats, Ints
from engine.model.building import build_model
from engine.problem import features
from engine.research.baselines.greedy import greedy_giant_tour
from engine.research.baselines.split import Decoder, split_all
from engine.research.baselines.swarms import POPULATION, GreyWolves, Particles, Swarm, ranked
from engine.search.budget import StoppedBy
from engine.search.data.preprocessing import preprocess
from engine.search.data.search_data import SearchData
from engine.search.method import Method, MethodResult, PreparedDay
from engine.search.warm_up import ExtraWarmUp, tiny_day

_STOPS_AT_ONCE = 1_500  # decoded between two looks at the clock, and the least that is worth a thread
_TELL_EVERY_S = 0.05

# The decoder checks loads, skills, the order of deliveries and the caps itself. For everything to do with
# time or cost it asks the search's own estimate. Add a feature only with a day in the tests that uses it.
_SUPPORTS = frozenset({
    features.LEGS_TABLE, features.STREET_MAP, features.WEATHER, features.TRAFFIC, features.FUEL_CORRECTION,
    features.TIME_WINDOWS, features.EARLY_SERVICE, features.WORKING_HOURS, features.SHIFT_LIMIT,
    features.PAID_FROM_MIDNIGHT, features.BREAKS, features.PICKUPS, features.DELIVERIES_FIRST,
    features.VOLUME, features.SKILLS, features.PRIORITIES, features.STOP_CAP, features.DISTANCE_CAP,
    features.SEVERAL_DEPOTS, features.LOCKS,
})  # fmt: skip


def _run_mlp_alone(prepared: PreparedDay) -> MethodResult:
    budget = prepared.budget
    data = _search_data(prepared)
    decoder = Decoder(data, prepared.barred)
    prepared.incumbent.consider(decoder.tours(greedy_giant_tour(data, decoder, budget.interrupted)))
    cut_short_by = budget.stopped_by() if budget.interrupted() else None
    return _finish(prepared, cut_short_by or "convergence")


def _run_swarm(new_swarm: Callable[[int, np.random.Generator], Swarm], prepared: PreparedDay) -> MethodResult:
    data = _search_data(prepared)
    stops = len(prepared.stops)
    threads = min(prepared.options.threads, POPULATION, math.ceil(POPULATION * stops / _STOPS_AT_ONCE))
    swarm = new_swarm(stops, np.random.default_rng(prepared.options.seed))
    decoders = [Decoder(data, prepared.barred) for _ in range(threads)]
    return _finish(prepared, _move_until_stopped(prepared, swarm, decoders, data.unserved_cost))


def _search_data(prepared: PreparedDay) -> SearchData:
    data, _ = preprocess(
        prepared.model,
        prepared.stops,
        None,
        prepared.by_distance,
        prepared.threads,
        features=prepared.features,
    )
    return data


def _finish(prepared: PreparedDay, stopped_by: StoppedBy) -> MethodResult:
    prepared.incumbent.use_idle_vehicles()
    prepared.report_search()
    return MethodResult(stopped_by)


def _move_until_stopped(
    prepared: PreparedDay, swarm: Swarm, decoders: list[Decoder], unserved_cost: float
) -> StoppedBy:
    """An iteration moves the whole population once. Each new best goes to the incumbent."""
    budget = prepared.budget
    best = (np.inf, np.inf)

    def score_swarm() -> Floats:
        nonlocal best
        giant_tours = prepared.stops[np.argsort(swarm.keys, axis=1, kind="stable")]
        scores = _scores(prepared, giant_tours, decoders)
        first = ranked(scores)[0]
        if tuple(scores[first]) < best:
            best = tuple(scores[first])
            prepared.incumbent.consider(decoders[0].tours(giant_tours[first]))
        return scores

    scores = score_swarm()
    told_s = -np.inf
    while (stopped_by := budget.stopped_by()) is None:
        if budget.seconds >= told_s + _TELL_EVERY_S or not budget.is_timed:
            prepared.report_search()
            told_s = budget.seconds
            if budget.interrupted():
                continue
        swarm.move(scores, budget.fraction)
        scores = score_swarm()
        missed, cost = best
        budget.end_round(missed * unserved_cost + cost)
    return stopped_by


def _scores(prepared: PreparedDay, giant_tours: Ints, decoders: list[Decoder]) -> Floats:
    """Those that the budget leaves no time for are infinite, but never the first."""
    scores = np.full((len(giant_tours), 2), np.inf)
    step = max(1, min(_STOPS_AT_ONCE // giant_tours.shape[1], math.ceil(len(giant_tours) / len(decoders))))

    def score_share(nth: int) -> None:
        for first in range(nth * step, len(giant_tours), step * len(decoders)):
            if first == 0 or not prepared.budget.interrupted():
                scores[first : first + step] = decoders[nth].scores(giant_tours[first : first + step])

    if len(decoders) == 1:
        score_share(0)
    else:
        list(prepared.threads.map(score_share, range(len(decoders))))
    return scores


def _split_one_tour() -> None:
    stops = np.array([1, 2], dtype=np.int32)
    with ThreadPoolExecutor(1) as thread:
        data, _ = preprocess(build_model(tiny_day()), stops, None, False, thread)
    Decoder(data, np.zeros((1, 3), dtype=bool)).tours(stops)


_warm_up = ExtraWarmUp([split_all], _split_one_tour)

PSO = Method(supports=_SUPPORTS, warm_up=_warm_up, run=partial(_run_swarm, Particles))
TEXTBOOK_GWO = Method(supports=_SUPPORTS, warm_up=_warm_up, run=partial(_run_swarm, GreyWolves))
MLP_ALONE = Method(supports=_SUPPORTS, warm_up=_warm_up, run=_run_mlp_alone)

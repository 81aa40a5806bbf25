"""Building the search data, and the arcs that first plans are chained along."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Floats, Ints, Matrices
from engine.constraints.capacity import dimensions_that_bind
from engine.model.arcs import Arc
from engine.model.data import NEVER_S, Model
from engine.pricing.recourse import JAMMED_SHARE
from engine.problem.features import Features
from engine.problem.loads import WEIGHT
from engine.problem.progress import Progress
from engine.problem.words import DAY_S
from engine.search.data.arc_costs import build_arcs
from engine.search.data.fast_paths import is_plain, may_scale_far_arcs
from engine.search.data.search_data import SearchData
from engine.search.guide.features import Candidates, depots_in_use, describe, find_candidates, gaps_of
from engine.search.guide.network import Guide
from engine.search.tuning import Tuning

_FAINT_CHANCE = 0.02  # bonuses grow with the logarithm of the guide's chance, from about here on
_LIKELY_LOG = 3  # that logarithm for a chance of about 0.4
_NEAREST_FEW = 5
_DEPOT_CHANCE = 0.15  # stands for that of any arc to or from a depot, which the guide does not score
_SURE_SHARE = 0.9  # of the cost of carrying a load straight: another way may be flatter
_MOST_MARGIN = 0.02  # of the driving before a break
_ARCS_PER_STOP = 12  # of the guide's best, from which first plans are chained


class CandidateArcs(NamedTuple):
    """Arcs between stops, with the guide's score of each."""

    origins: Ints
    destinations: Ints
    scores: Floats


def preprocess(
    model: Model,
    stops: Ints,
    guide: Guide | None,
    by_distance: bool,
    threads: Executor,
    *,
    features: Features | None = None,
    report: Callable[[Progress], None] = lambda _: None,
    tuning: Tuning | None = None,
) -> tuple[SearchData, CandidateArcs]:
    """The search data for serving `stops`.

    Without a guide, closeness alone orders the candidates. Without the day's `features`, no fast path is
    taken.
    """
    model = _with_time_in_hand(model)
    arcs, roads, lengths_m = build_arcs(
        model,
        by_distance,
        threads,
        lambda done: report(Progress(phase="preparing", fraction=done)),
        may_scale=features is not None and may_scale_far_arcs(features),
    )
    tuning = tuning or Tuning()
    candidates = find_candidates(model, arcs, stops)
    out = _scores(model, arcs, candidates, guide, outgoing=True)
    back = _scores(model, arcs, candidates, guide, outgoing=False)

    def ranked(values: NDArray[Any], scores: Floats, most: int | None = None) -> NDArray[Any]:
        """A row for each place, with the values of its best-scored candidates."""
        order = np.argsort(-scores, axis=1, kind="stable")[:, :most]
        rows = np.zeros((len(model.places), order.shape[1]), dtype=values.dtype)
        rows[stops] = np.take_along_axis(values, order, axis=1)
        return rows

    near = ranked(candidates.near, np.maximum(out, back) if guide is None else out + back)
    is_guided = guide is not None and candidates.near.size > 0
    if is_guided:
        _set_bonuses(arcs, depots_in_use(model), candidates, out, back)
    origins = ranked(candidates.near.astype(np.uint32), back, tuning.candidates)
    destinations = ranked(candidates.near.astype(np.uint32), out, tuning.candidates)
    onward = ranked(candidates.near, out, _ARCS_PER_STOP)[stops]
    scores = ranked(out, out, _ARCS_PER_STOP)[stops]
    candidate_arcs = CandidateArcs(
        origins=np.repeat(stops, onward.shape[1]), destinations=onward.ravel(), scores=scores.ravel()
    )

    data = SearchData(
        model=model,
        arcs=arcs,
        roads=roads,
        lengths_m=lengths_m,
        dimensions=dimensions_that_bind(model),
        near=near,
        is_guided=is_guided,
        origins=origins,
        destinations=destinations,
        least_added=_least_added(model, arcs, by_distance),
        stops=stops,
        by_distance=by_distance,
        is_plain=features is not None and is_plain(features, by_distance=by_distance),
        unserved_cost=_unserved_cost(model, arcs, by_distance),
        most_routes=len(stops),
        tuning=tuning.step,
    )
    return data, candidate_arcs


def _scores(
    model: Model, arcs: Matrices[Arc], candidates: Candidates, guide: Guide | None, *, outgoing: bool
) -> Floats:
    """How likely the arc to each candidate is, or else the arc from it. Higher is likelier."""
    if guide is None or not candidates.near.size:
        return 1 / (gaps_of(model, arcs, candidates, outgoing=outgoing) + 1e-9)
    return guide.score(describe(model, arcs, candidates, outgoing=outgoing)).reshape(candidates.near.shape)


def _unserved_cost(model: Model, arcs: Matrices[Arc], by_distance: bool) -> float:
    """Far more than serving any stop can cost: another vehicle, any detour, days of waiting and lateness."""
    terms = model.terms
    vehicles = model.vehicles
    laden_factor = 1 + np.max(vehicles["capacity"][:, WEIGHT] / vehicles["kerb_kg"])
    dearest_arc = float(np.max(arcs["cost"])) * laden_factor
    week_cost = 0.0 if by_distance else (terms.wage_per_s + terms.late_per_s + terms.early_per_s) * 7 * DAY_S
    return float(1 + 10 * vehicles["fixed_cost"].max() + 1_000 * dearest_arc + week_cost)


def _set_bonuses(
    arcs: Matrices[Arc], depots: Ints, candidates: Candidates, out: Floats, back: Floats
) -> None:
    """A likely arc's guide bonus is about the cost of the day's usual short arc."""
    short_arc = np.median(candidates.gaps[:, :_NEAREST_FEW].max(axis=1))

    def bonus(chance: Floats | float) -> Any:
        return short_arc * np.log1p(chance / _FAINT_CHANCE) / _LIKELY_LOG

    bonuses = arcs["bonus"]
    stops = candidates.stops[:, None]
    bonuses[:, stops, candidates.near] = bonus(out)
    bonuses[:, candidates.near, stops] = bonus(back)
    bonuses[:, depots] = bonus(_DEPOT_CHANCE)
    bonuses[:, :, depots] = bonus(_DEPOT_CHANCE)


def _with_time_in_hand(model: Model) -> Model:
    """The model with breaks due a little sooner, if service times vary and there is traffic.

    A driving period that only just fits would then need another break on many days.
    """
    places = model.places
    vehicles = model.vehicles.copy()
    if not (model.terms.uncertain and len(model.periods)):
        return model
    handled_kg = np.maximum(places["delivery"][:, WEIGHT], places["pickup"][:, WEIGHT]).sum()
    variance = (places["delivery_sd_kg"] ** 2 + places["pickup_sd_kg"] ** 2).sum()
    sds_s = model.terms.service_s_per_kg * np.sqrt(
        variance * np.minimum(vehicles["capacity"][:, WEIGHT] / handled_kg, 1)
    )
    margins_s = np.minimum(JAMMED_SHARE * sds_s, _MOST_MARGIN * vehicles["break_after_s"])
    vehicles["break_after_s"] -= np.where(vehicles["break_after_s"] < NEVER_S, margins_s, 0.0)
    return model._replace(vehicles=vehicles)


def _least_added(model: Model, arcs: Matrices[Arc], by_distance: bool) -> Floats:
    """For each place: the wages of its service, and carrying its loads straight from and to a depot."""
    places = model.places
    carried = [
        arcs["per_kg"][kind, depot] * places["delivery"][:, WEIGHT]
        + arcs["per_kg"][kind, :, depot] * places["pickup"][:, WEIGHT]
        for kind, depot in model.vehicles[["arcs", "depot"]].tolist()
    ]
    wages = (0.0 if by_distance else model.terms.wage_per_s) * places["service_s"]
    return np.array(wages + _SURE_SHARE * np.min(carried, axis=0))

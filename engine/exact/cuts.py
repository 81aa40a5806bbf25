"""Rows that no plan breaks, but the linear relaxation does. They are added before branching begins."""

from collections.abc import Iterator, Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

from engine.costing.model import Model
from engine.exact.formulation import Link
from engine.exact.program import Program, total
from engine.jit import Floats, Ints

_MOST_ROUNDS = 40
_CUTS_A_ROUND = 25  # of each family
_BROKEN = 0.01


def tighten(program: Program, model: Model, links: Sequence[Link], stops: Ints) -> float | None:
    """Add cuts until none is found. Returns the last relaxation's cost, if one was solved in time.

    A set of stops is entered by as many vehicles as its loads need, and by each type that serves any of it.
    """
    kinds, origins, destinations = np.array([link.arc[:3] for link in links]).T
    columns = [link.driven.columns[0] for link in links]
    bound = None
    for _ in range(_MOST_ROUNDS):
        if program.run(whole=False) != highspy.HighsModelStatus.kOptimal:
            break
        bound = program.highs.getInfo().objective_function_value
        flows = np.zeros((len(model.vehicles), len(model.places), len(model.places)))
        flows[kinds, origins, destinations] = program.values()[columns]
        cuts = list(_broken_cuts(model, flows, stops))
        for inside, kind, stop, least in cuts:
            weights = (~inside[origins] & inside[destinations]).astype(int) - (destinations == stop)
            weights *= (kinds == kind) | (kind < 0)
            program.require(
                total(weights[at] * links[at].driven for at in np.flatnonzero(weights).tolist()), least
            )
        if not cuts:
            break
    return bound


def _broken_cuts(
    model: Model, flows: Floats, stops: Ints
) -> Iterator[tuple[NDArray[np.bool_], int, int, float]]:
    """A set; a type and a stop whose visit the entries must match, or -1 for none; and the least entries."""
    sets = _likely_sets(flows.sum(axis=0), stops)
    needed = _vehicles_needed(model, sets)
    for at in _worst(needed - _entries(flows.sum(axis=0), sets)):
        yield sets[at], -1, -1, needed[at]
    used = np.flatnonzero(flows.any(axis=(1, 2))).tolist()
    for kind in used if len(used) > 1 else ():
        sets = _likely_sets(flows[kind], stops)
        visits = sets * flows[kind].sum(axis=0)
        for at in _worst(visits.max(axis=1) - _entries(flows[kind], sets)):
            yield sets[at], kind, int(visits[at].argmax()), 0.0


def _likely_sets(flow: Floats, stops: Ints) -> NDArray[np.bool_]:
    """From each stop, the sets that grow by the stop most joined to them; and what each leaves over."""
    joined, is_stop = flow + flow.T, np.isin(np.arange(len(flow)), stops)
    sets = [np.arange(len(flow)) == stops[:, None]]
    for _ in range(len(stops) - 1):
        nearest = np.where(is_stop & ~sets[-1], sets[-1] @ joined, -1.0).argmax(axis=1)
        sets.append(sets[-1] | (np.arange(len(flow)) == nearest[:, None]))
    grown = np.concatenate(sets)
    distinct: NDArray[np.bool_] = np.unique(np.concatenate([grown, is_stop & ~grown]), axis=0)
    return distinct[distinct.any(axis=1)]


def _entries(flow: Floats, sets: NDArray[np.bool_]) -> Floats:
    entries: Floats = ((~sets @ flow) * sets).sum(axis=1)
    return entries


def _vehicles_needed(model: Model, sets: NDArray[np.bool_]) -> Floats:
    vehicles, places = model.vehicles[model.vehicles["available"] > 0], model.places
    shares = [sets.sum(axis=1) / vehicles["max_stops"].max()]
    for measure, room in (("kg", "payload_kg"), ("volume", "volume")):
        largest = max(vehicles[room].max(), 1e-9)
        shares += [sets @ places[f"{side}_{measure}"] / largest for side in ("delivery", "pickup")]
    needed: Floats = np.maximum(np.ceil(np.max(shares, axis=0) - 1e-6), 1)
    return needed


def _worst(shortfalls: Floats) -> list[int]:
    return [
        at
        for at in np.argsort(-shortfalls, kind="stable")[:_CUTS_A_ROUND].tolist()
        if shortfalls[at] > _BROKEN
    ]

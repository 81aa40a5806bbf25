"""Rows that no plan breaks, but the linear relaxation does. They are added before branching begins."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from engine.compiler.records import Floats, Ints
from engine.model.data import Model
from engine.research.exact.formulation import Link
from engine.research.exact.program import Program, total

_CAPACITY_CUTS_A_ROUND = 25
_LEAST_VIOLATION = 0.01  # for which a cut is worth adding
_WHOLE_FLOW = 100_000  # SciPy's maximum flow takes whole numbers


class _Graph(NamedTuple):
    """The links' arcs, as columns."""

    vehicle_types: Ints
    origins: Ints
    destinations: Ints

    def matrix(self, flows: Floats, places: int) -> Floats:
        """By origin and destination."""
        summed = np.zeros((places, places))
        np.add.at(summed, (self.origins, self.destinations), flows)
        return summed


_Cut = tuple[Floats, float]  # a weight for each link, and the least that those driven sum to


def tighten(program: Program, model: Model, links: Sequence[Link], stops: Ints) -> float | None:
    """Add cuts until none is found. Returns the last relaxation's cost, if one was solved in time."""
    graph = _Graph(
        vehicle_types=np.array([link.arc.vehicle_type for link in links], dtype=np.int32),
        origins=np.array([link.arc.origin for link in links], dtype=np.int32),
        destinations=np.array([link.arc.destination for link in links], dtype=np.int32),
    )
    backwards = graph._replace(origins=graph.destinations, destinations=graph.origins)
    columns = [link.driven.columns[0] for link in links]
    ahead = {stop: np.array([stop in link.arc.ahead for link in links]) for stop in stops.tolist()}
    behind = {stop: np.array([stop in link.arc.behind for link in links]) for stop in stops.tolist()}
    bound = None
    while program.run(whole=False) == highspy.HighsModelStatus.kOptimal:
        bound = program.highs.getInfo().objective_function_value
        flows = program.values()[columns]
        cuts = [
            *_capacity_cuts(model, graph, flows, stops),
            *_reachability_cuts(model, graph, flows, ahead),
            *_reachability_cuts(model, backwards, flows, behind),
        ]
        for weights, least in cuts:
            terms = (weights[at] * links[at].driven for at in np.flatnonzero(weights).tolist())
            program.require(total(terms), least)
        if not cuts:
            break
    return bound


def _capacity_cuts(model: Model, graph: _Graph, flows: Floats, stops: Ints) -> Iterator[_Cut]:
    """Rounded capacity cuts: a set of stops is entered by as many vehicles as its loads need."""
    flow = graph.matrix(flows, len(model.places))
    sets = _likely_sets(flow, stops)
    needed = _vehicles_needed(model, sets)
    short = needed - ((~sets @ flow) * sets).sum(axis=1)
    for at in np.argsort(-short, kind="stable")[:_CAPACITY_CUTS_A_ROUND]:
        if short[at] > _LEAST_VIOLATION:
            yield 1.0 * (~sets[at, graph.origins] & sets[at, graph.destinations]), needed[at]


def _reachability_cuts(
    model: Model, graph: _Graph, flows: Floats, leading_to: dict[int, NDArray[np.bool_]]
) -> Iterator[_Cut]:
    """A type that serves a stop gets there from its depot over arcs that can lead to it.

    These are the reachability cuts of Lysgaard (2006), found by a maximum flow.
    """
    for vehicle_type, (stop, leads_there) in product(
        np.unique(graph.vehicle_types).tolist(), leading_to.items()
    ):
        visits = (graph.vehicle_types == vehicle_type) & (graph.destinations == stop)
        if (served := flows[visits].sum()) <= _LEAST_VIOLATION:
            continue
        usable = leads_there & (graph.vehicle_types == vehicle_type)
        room = (_WHOLE_FLOW * graph.matrix(flows.clip(0) * usable, len(model.places))).astype(np.int32)
        most = maximum_flow(csr_array(room), int(model.vehicles["depot"][vehicle_type]), stop)
        if most.flow_value < _WHOLE_FLOW * (served - _LEAST_VIOLATION):
            spare = csr_array((room > most.flow.toarray()).T)
            beyond = breadth_first_order(spare, stop, return_predecessors=False)
            crossing = usable & ~np.isin(graph.origins, beyond) & np.isin(graph.destinations, beyond)
            yield 1.0 * crossing - visits, 0.0


def _likely_sets(flow: Floats, stops: Ints) -> NDArray[np.bool_]:
    """From each stop, the sets that grow by the stop most joined to them; and what each leaves over."""
    joined = flow + flow.T
    is_stop = np.isin(np.arange(len(flow)), stops)
    sets = [np.arange(len(flow)) == stops[:, None]]
    for _ in range(len(stops) - 1):
        nearest = np.where(is_stop & ~sets[-1], sets[-1] @ joined, -1.0).argmax(axis=1)
        sets.append(sets[-1] | (np.arange(len(flow)) == nearest[:, None]))
    grown = np.concatenate(sets)
    distinct: NDArray[np.bool_] = np.unique(np.concatenate([grown, is_stop & ~grown]), axis=0)
    return distinct[distinct.any(axis=1)]


def _vehicles_needed(model: Model, sets: NDArray[np.bool_]) -> Floats:
    vehicles = model.vehicles[model.vehicles["available"] > 0]
    places = model.places
    shares = [sets.sum(axis=1) / vehicles["max_stops"].max()]
    for dimension, room in enumerate(vehicles["capacity"].max(axis=0)):
        largest = max(room, 1e-9)
        shares += [sets @ places[side][:, dimension] / largest for side in ("delivery", "pickup")]
    needed: Floats = np.maximum(np.ceil(np.max(shares, axis=0) - 1e-6), 1)
    return needed

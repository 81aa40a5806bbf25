"""Sharing the kill: routes from all wolves' good plans, and the best plan that can be made of them."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import highspy
import numpy as np

from engine.costing.evaluator import Trip
from engine.jit import Floats
from engine.search.terrain import Terrain
from engine.search.wolf import Trips

_MOST_KEPT = 20_000
_MOST_PRICED = 5_000  # routes in the linear relaxation
_MOST_CHOSEN = 500  # routes in the integer model
_MOST_NODES = 50


class Entry(NamedTuple):
    """A route, its cost, and the cost of the best plan that it was seen in."""

    trip: Trip
    cost: float
    plan_cost: float


class Pool:
    """The cheapest known order for each set of stops and vehicle type."""

    def __init__(self, terrain: Terrain) -> None:
        self._terrain = terrain
        self._entries: dict[tuple[int, ...], Entry] = {}

    def add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            key = (entry.trip.vehicle_type, *sorted(entry.trip.stops))
            known = self._entries.get(key)
            if known is not None:
                cheaper = entry if entry.cost < known.cost else known
                entry = Entry(cheaper.trip, cheaper.cost, min(entry.plan_cost, known.plan_cost))
            self._entries[key] = entry
        if len(self._entries) > 2 * _MOST_KEPT:
            self._entries = dict(
                sorted(self._entries.items(), key=lambda item: item[1].plan_cost)[:_MOST_KEPT]
            )

    def shortlist(self, incumbent: Sequence[Entry], seconds: float) -> list[Entry]:
        """The incumbent's routes, then those that the linear relaxation finds likeliest to do better."""
        served = {stop for entry in incumbent for stop in entry.trip.stops}
        own = {entry.trip for entry in incumbent}
        others = sorted(self._entries.values(), key=lambda entry: entry.plan_cost)
        usable = [entry for entry in others if entry.trip not in own and served.issuperset(entry.trip.stops)]
        entries = [*incumbent, *usable[:_MOST_PRICED]]
        highs = self._partition(entries, seconds, whole=False)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return list(incumbent)
        # A route whose reduced cost exceeds the gap is in no better plan.
        gap = sum(entry.cost for entry in incumbent) - highs.getInfo().objective_function_value
        reduced: Floats = np.array(highs.getSolution().col_dual[len(incumbent) :])
        best = np.argsort(reduced, kind="stable")[:_MOST_CHOSEN]
        return [*incumbent, *(usable[at] for at in best if reduced[at] < gap)]

    def combine(self, entries: Sequence[Entry], incumbent: int, seconds: float) -> Trips:
        """The cheapest plan found that serves the same stops as the first `incumbent` entries."""
        highs = self._partition(entries, seconds, whole=True)
        start = highspy.HighsSolution()
        start.col_value = [float(at < incumbent) for at in range(len(entries))]
        highs.setSolution(start)
        highs.run()
        chosen = highs.getSolution().col_value if highs.getSolution().value_valid else start.col_value
        return tuple(entry.trip for entry, value in zip(entries, chosen, strict=True) if value > 0.5)

    def _partition(self, entries: Sequence[Entry], seconds: float, *, whole: bool) -> highspy.Highs:
        """Set partitioning: a row for each place, to be served once if at all, and one for each type."""
        available = self._terrain.model.vehicles["available"]
        places = len(self._terrain.model.places)
        rows = np.fromiter(
            chain.from_iterable((*entry.trip.stops, places + entry.trip.vehicle_type) for entry in entries),
            np.int32,
        )
        once = np.isin(np.arange(places), rows).astype(float)
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(entries), places + len(available)
        scale = len(entries) / (sum(entry.cost for entry in entries) or 1.0) if whole else 1.0
        model.col_cost_ = np.array([entry.cost for entry in entries]) * scale
        model.col_lower_, model.col_upper_ = (
            np.zeros(len(entries)),
            np.full(len(entries), 1.0 if whole else np.inf),
        )
        model.row_lower_, model.row_upper_ = np.append(once, 0.0 * available), np.append(once, available)
        model.a_matrix_.start_ = np.cumsum(
            [0, *(len(entry.trip.stops) + 1 for entry in entries)], dtype=np.int32
        )
        model.a_matrix_.index_, model.a_matrix_.value_ = rows, np.ones(len(rows))
        if whole:
            model.integrality_ = [highspy.HighsVarType.kInteger] * len(entries)

        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        options: dict[str, bool | int | float | str] = {
            "output_flag": False,
            "threads": 1,
            "time_limit": float(seconds),
            "presolve": "on" if whole else "off",
            "mip_rel_gap": 1e-6,
            "mip_max_nodes": _MOST_NODES,
            # With a good incumbent and a fraction of a second, these three cost more than they find.
            "mip_pscost_minreliable": 0,
            "mip_heuristic_run_feasibility_jump": False,
            "mip_detect_symmetry": False,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        highs.passModel(model)
        return highs

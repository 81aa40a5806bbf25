"""The route pool: routes from all workers' good plans, and the best plan that can be made of them.

Choosing among pooled routes by set partitioning follows Rochat and Taillard (1995). A whole plan is too large
a problem for the time at hand, so one group of its routes is replaced at a time.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from engine.model.tours import Tours
from engine.search.data.search_data import SearchData
from engine.search.lns.working_solution import unflatten
from engine.search.pool.route_batch import RouteBatch, joined
from engine.search.pool.set_partitioning import repartition
from engine.search.tuning import Tuning

_MOST_KEPT = 15_000
_MOST_BEFORE_PRUNING = 3 * _MOST_KEPT
_ROUTES_SAMPLED = 2_000  # of the pool, to tell which of a plan's routes are related
_LEAST_RELATEDNESS = 0.1  # so that a route with none can still join a group
_NOISE_RANGE = (0.3, 1.0)  # of a factor on the relatedness, so that groups differ


class Pool:
    """The cheapest known order for each set of stops and vehicle type."""

    def __init__(self, data: SearchData, tuning: Tuning, batches: Sequence[RouteBatch] = ()) -> None:
        self._data = data
        self._tuning = tuning
        self._batches = list(batches)
        # A set of stops is known by the sum of their tags. The last tags are those of the types.
        items = len(data.model.places) + len(data.model.vehicles)
        self._tags = np.random.default_rng(0).integers(2**64, size=items, dtype=np.uint64)

    def add(self, batch: RouteBatch) -> None:
        self._batches.append(batch)
        if sum(len(each.costs) for each in self._batches) > _MOST_BEFORE_PRUNING:
            self._batches = [self._distinct(joined(self._batches))]

    def copy(self) -> "Pool":
        return Pool(self._data, self._tuning, self._batches)

    def combine(self, plan: RouteBatch, seed: int, goes_on: Callable[[int], bool]) -> Tours:
        """The plan, with one group of its routes after another replaced by cheaper ones from the pool.

        `goes_on` is told how many groups have been tried.
        """
        if len(plan.costs) == 0:
            return ()
        pooled = self._distinct(joined([*self._batches, plan]))
        tuning = self._tuning
        random = np.random.default_rng(seed)
        available = self._data.model.vehicles["available"]
        tried: list[bytes] = []
        while goes_on(len(tried)):
            overlaps = self._overlaps(pooled, plan)
            group = _related_routes(overlaps[:, :-1], tuning.group_routes, random)
            own = plan.only(np.flatnonzero(group))
            rest = plan.only(np.flatnonzero(~group))
            tried.append(np.sort(own.stops).tobytes())
            if tried[-1] in tried[:-1]:
                if group.all():
                    break
                continue
            leaves_group = overlaps[:, np.append(~group, True)].any(axis=1)
            offered = np.flatnonzero(~leaves_group)[: tuning.most_offered]
            idle = (available - np.bincount(rest.kinds, minlength=len(available))).astype(np.int32)
            in_time = partial(goes_on, len(tried) - 1)
            plan = joined([rest, repartition(own, pooled.only(offered), idle, tuning.cover_work, in_time)])
        return unflatten(plan.flat)

    def _distinct(self, batch: RouteBatch) -> RouteBatch:
        """The routes without repeats, those of the best plans first."""
        sets = np.add.reduceat(self._tags[batch.flat], batch.starts)
        order = np.lexsort((batch.costs, sets))
        firsts = np.flatnonzero(np.append(True, sets[order][1:] != sets[order][:-1]))
        plan_costs = np.minimum.reduceat(batch.plan_costs[order], firsts)
        best = np.argsort(plan_costs, kind="stable")[:_MOST_KEPT]
        return batch.only(order[firsts][best])._replace(plan_costs=plan_costs[best])

    def _overlaps(self, pooled: RouteBatch, plan: RouteBatch) -> NDArray[np.bool_]:
        """Whether each pooled route shares a stop with each route of the plan.

        One more column says whether it has a stop that the plan does not serve.
        """
        routes = len(plan.costs)
        owners = np.full(len(self._data.model.places), routes)
        owners[plan.stops] = np.repeat(np.arange(routes), plan.sizes)
        overlaps = np.zeros((len(pooled.costs), routes + 1), dtype=bool)
        overlaps[np.repeat(np.arange(len(pooled.costs)), pooled.sizes), owners[pooled.stops]] = True
        return overlaps


def _related_routes(overlaps: NDArray[np.bool_], most: int, random: np.random.Generator) -> NDArray[np.bool_]:
    """A random route and, one by one, those with which pooled routes most often mix the group's stops."""
    sample = overlaps[:: 1 + len(overlaps) // _ROUTES_SAMPLED].astype(np.float32)
    relatedness = np.einsum("ri,rj->ij", sample, sample) + _LEAST_RELATEDNESS
    group: NDArray[np.bool_] = np.arange(len(relatedness)) == random.integers(len(relatedness))
    while group.sum() < min(most, len(relatedness)):
        noise = random.uniform(*_NOISE_RANGE, len(relatedness))
        group[np.argmax(~group * relatedness[group].sum(axis=0) * noise)] = True
    return group

"""Many routes in flat arrays, as workers hand them over."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Floats, Ints


class RouteBatch(NamedTuple):
    """Routes with the cost of each, and the score of the best plan that it was seen in.

    `flat` has each route as `-1 - vehicle_type` and then its stops, so a negative item starts a route.
    """

    flat: Ints
    costs: Floats
    plan_costs: Floats

    @property
    def starts(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.flat < 0)

    @property
    def kinds(self) -> Ints:
        return -1 - self.flat[self.flat < 0]

    @property
    def stops(self) -> Ints:
        return self.flat[self.flat >= 0]

    @property
    def sizes(self) -> NDArray[np.intp]:
        return np.diff(self.starts, append=len(self.flat)) - 1

    def only(self, chosen: NDArray[np.integer]) -> "RouteBatch":
        lengths = self.sizes[chosen] + 1
        shifts = self.starts[chosen] - (np.cumsum(lengths) - lengths)
        items = np.repeat(shifts, lengths) + np.arange(lengths.sum())
        return RouteBatch(flat=self.flat[items], costs=self.costs[chosen], plan_costs=self.plan_costs[chosen])


def joined(batches: Sequence[RouteBatch]) -> RouteBatch:
    return RouteBatch(*(np.concatenate(column) for column in zip(*batches, strict=True)))

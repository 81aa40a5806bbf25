"""Many routes in flat arrays, as wolves hand them over."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.jit import Floats, Ints


class Haul(NamedTuple):
    """Routes as a tour, with the cost of each and the score of the best plan that it was seen in."""

    tour: Ints
    costs: Floats
    plan_costs: Floats

    @property
    def starts(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.tour < 0)

    @property
    def kinds(self) -> Ints:
        return -1 - self.tour[self.tour < 0]

    @property
    def stops(self) -> Ints:
        return self.tour[self.tour >= 0]

    @property
    def sizes(self) -> NDArray[np.intp]:
        return np.diff(self.starts, append=len(self.tour)) - 1

    def only(self, chosen: NDArray[np.integer]) -> "Haul":
        lengths = self.sizes[chosen] + 1
        shifts = self.starts[chosen] - (np.cumsum(lengths) - lengths)
        items = np.repeat(shifts, lengths) + np.arange(lengths.sum())
        return Haul(self.tour[items], self.costs[chosen], self.plan_costs[chosen])


def joined(hauls: Sequence[Haul]) -> Haul:
    return Haul(*(np.concatenate(column) for column in zip(*hauls, strict=True)))

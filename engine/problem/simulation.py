"""A plan replayed over many days of uncertain demand."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulation:
    """`costs` and `fuel_l` have an entry for each simulated day.

    With one seed, a stop's demand on the n-th day is the same for every plan, so two plans' `costs` can be
    subtracted day by day. `return_chance` is by vehicle: the share of days with a return trip. So is
    `overtime_chance`: of days on which it is back after its longest shift, its hours or its depot's.
    `late_chance` is by the id of each stop served.
    """

    seed: int
    costs: NDArray[np.float64]
    fuel_l: NDArray[np.float64]
    return_chance: Mapping[str, float]
    overtime_chance: Mapping[str, float]
    late_chance: Mapping[str, float]

    @property
    def mean_cost(self) -> float:
        return float(self.costs.mean())

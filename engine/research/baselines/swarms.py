"""PSO and the textbook grey wolf optimiser, on random keys: a stop's key is its place in the tour.

Random keys are those of Bean (1994). A score is the prizes of the stops left out and then the cost, and lower
is better.
"""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Floats

POPULATION = 50  # the middle level of the paper's Table 7
_LEADERS = 3
# The constriction of Clerc and Kennedy (2002), which plans better here than a falling inertia.
_INERTIA = 0.7298
_PULL = 1.49618
_FASTEST = 1.0  # of a key in one move: the width of the range in which keys start


class Swarm(Protocol):
    keys: Floats

    def move(self, scores: Floats, fraction: float) -> None:
        """Given the scores of `keys`, and the share of the budget that is spent."""


def ranked(scores: Floats) -> NDArray[np.intp]:
    return np.lexsort((scores[:, 1], scores[:, 0]))


class Particles:
    """Each is pulled towards its own best position and the swarm's (Kennedy and Eberhart 1995)."""

    def __init__(self, stops: int, random: np.random.Generator) -> None:
        self._random = random
        self.keys = random.random((POPULATION, stops))
        self._velocities = random.uniform(-_FASTEST, _FASTEST, self.keys.shape)
        self._best_keys = self.keys.copy()
        self._best_scores = np.full((POPULATION, 2), np.inf)

    def move(self, scores: Floats, fraction: float) -> None:
        missed, cost = scores.T
        best_missed, best_cost = self._best_scores.T
        better = (missed < best_missed) | ((missed == best_missed) & (cost <= best_cost))
        self._best_keys[better] = self.keys[better]
        self._best_scores[better] = scores[better]
        leader = self._best_keys[ranked(self._best_scores)[0]]
        own, social = _PULL * self._random.random((2, *self.keys.shape))
        pull = own * (self._best_keys - self.keys) + social * (leader - self.keys)
        self._velocities = np.clip(_INERTIA * self._velocities + pull, -_FASTEST, _FASTEST)
        self.keys = self.keys + self._velocities


class GreyWolves:
    """Each moves to the mean of three points, one around each of the three best positions so far.

    This is the optimiser of Mirjalili, Mirjalili and Lewis (2014) as published, with its parameter `a`.
    """

    def __init__(self, stops: int, random: np.random.Generator) -> None:
        self._random = random
        self.keys = random.random((POPULATION, stops))
        self._leaders = np.zeros((0, stops))
        self._scores = np.zeros((0, 2))

    def move(self, scores: Floats, fraction: float) -> None:
        keys = np.concatenate([self._leaders, self.keys])
        scores = np.concatenate([self._scores, scores])
        best = ranked(scores)[:_LEADERS]
        self._leaders = keys[best]
        self._scores = scores[best]
        a = 2 * (1 - fraction)
        leaders = self._leaders[:, None]
        stride, weight = self._random.random((2, _LEADERS, *self.keys.shape))
        self.keys = (leaders - a * (2 * stride - 1) * np.abs(2 * weight * leaders - self.keys)).mean(axis=0)

"""Training an ensemble of MLPs with scikit-learn."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor
from threadpoolctl import ThreadpoolController

from engine.learning.network import Net, Scaling, Values, rounded

_UNITS = 12
_FOLDS = 4
_THREAD_POOLS = ThreadpoolController()
_PENALTIES = (0.3, 3.0, 30.0)
_ITERATIONS = 150
# One net is trained on at most this many rows. More would cost time and teach so small a net nothing.
_MOST_ROWS = 10_000


class Ensemble(NamedTuple):
    """`unseen` is each row's prediction by the one net that was not trained on it."""

    nets: tuple[Net, ...]
    unseen: Values


class Trainer:
    """Fits the ensemble that is validated and then, with the same penalty, the one that is kept."""

    def __init__(self, on_progress: Callable[[float], None] | None) -> None:
        self._on_progress = on_progress
        self._done = 0
        self._penalties: tuple[float, ...] = _PENALTIES

    def fit(self, rows: Values, target: Values, weights: Values | None = None) -> Ensemble:
        """Each net leaves out one block of the rows, which are in order of time. These pick the penalty."""
        weights = np.ones(len(rows)) if weights is None else weights / weights.mean()
        tried = {penalty: self._folds(rows, target, weights, penalty) for penalty in self._penalties}
        best = min(tried, key=lambda penalty: weights @ (tried[penalty].unseen - target) ** 2)
        self._penalties = (best,)
        return tried[best]

    def _folds(self, rows: Values, target: Values, weights: Values, penalty: float) -> Ensemble:
        nets = []
        unseen = np.empty(len(rows))
        for seed, block in enumerate(np.array_split(np.arange(len(rows)), _FOLDS)):
            if self._on_progress:
                self._on_progress(self._done / (_FOLDS * (len(_PENALTIES) + 1)))
            rest = np.random.default_rng(seed).permutation(np.delete(np.arange(len(rows)), block))[
                :_MOST_ROWS
            ]
            nets.append(_net(rows[rest], target[rest], weights[rest], penalty, seed))
            unseen[block] = nets[-1](rows[block])
            self._done += 1
        return Ensemble(tuple(nets), unseen)


def _net(rows: Values, target: Values, weights: Values, penalty: float, seed: int) -> Net:
    scaling = Scaling.fitted(rows)
    mean = float(np.average(target, weights=weights))
    spread = float(target.std())
    if not scaling.kept or spread < 1e-9:
        return Net(scaling=scaling, hidden=(), output=(mean,))
    mlp = MLPRegressor(
        hidden_layer_sizes=(_UNITS,),
        activation="tanh",
        solver="lbfgs",
        alpha=penalty,
        max_iter=_ITERATIONS,
        random_state=seed,
    )
    # On matrices this small, BLAS threads mostly wait for each other, and all the longer beside a search.
    with warnings.catch_warnings(), _THREAD_POOLS.limit(limits=1):
        warnings.simplefilter("ignore", ConvergenceWarning)  # Stopping early is part of the design.
        mlp.fit(scaling(rows), (target - mean) / spread, sample_weight=weights)
    hidden = np.vstack([mlp.coefs_[0], mlp.intercepts_[0]]).T
    output = np.append(spread * mlp.coefs_[1], spread * mlp.intercepts_[1] + mean)
    return Net(scaling=scaling, hidden=tuple(map(rounded, hidden)), output=rounded(output))

"""Small trained networks as plain numbers, which predict with NumPy alone."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.problem.checks import InputError

Values: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Scaling:
    """The paper's preprocessing: impute the mean, scale from 0 to 1, and drop constant columns.

    `kept` are the positions of the columns that vary. Values beyond the training rows' count as the nearest
    end, since a network says nothing sound out there.
    """

    kept: tuple[int, ...]
    means: Numbers
    lows: Numbers
    highs: Numbers

    def __post_init__(self) -> None:
        if not len(self.kept) == len(self.means) == len(self.lows) == len(self.highs):
            raise InputError("Each kept column needs one mean, one low and one high.")
        if not all(low < high for low, high in zip(self.lows, self.highs, strict=True)):
            raise InputError("Each low must be below its high.")

    @staticmethod
    def fitted(rows: Values) -> "Scaling":
        lows = np.fmin.reduce(rows)
        highs = np.fmax.reduce(rows)
        kept = np.flatnonzero(highs - lows > 1e-9 * (1 + np.abs(highs)))
        return Scaling(
            kept=tuple(kept.tolist()),
            means=tuple(np.nanmean(rows[:, kept], axis=0).tolist()),
            lows=tuple(lows[kept].tolist()),
            highs=tuple(highs[kept].tolist()),
        )

    def __call__(self, rows: Values) -> Values:
        kept = rows[:, list(self.kept)]
        filled = np.where(np.isnan(kept), self.means, kept)
        return np.clip((filled - self.lows) / np.subtract(self.highs, self.lows), 0.0, 1.0)


@dataclass(frozen=True, kw_only=True)
class Net:
    """One hidden layer of tanh units. Each row of `hidden` is a unit's weights; a bias comes last in both."""

    scaling: Scaling
    hidden: tuple[Numbers, ...]
    output: Numbers

    def __post_init__(self) -> None:
        inputs = len(self.scaling.kept)
        if len(self.output) != len(self.hidden) + 1 or any(len(unit) != inputs + 1 for unit in self.hidden):
            raise InputError("The weights do not fit together.")

    def __call__(self, rows: Values) -> Values:
        hidden = np.reshape(self.hidden, (len(self.hidden), len(self.scaling.kept) + 1))
        units = np.tanh(self.scaling(rows) @ hidden[:, :-1].T + hidden[:, -1])
        return np.asarray(units @ np.array(self.output[:-1]) + self.output[-1])


def mean_of(nets: tuple[Net, ...], rows: Values) -> Values:
    """What an ensemble predicts."""
    return np.asarray(np.mean([net(rows) for net in nets], axis=0))


def one_hot(numbers: NDArray[np.int64], count: int) -> Values:
    return np.asarray(numbers[:, None] == np.arange(count), dtype=np.float64)


def waves(share: Values, count: int) -> Values:
    """A share of a cycle, such as a day or a year, as the sines and cosines of its first harmonics."""
    angles = 2 * np.pi * share[:, None] * np.arange(1, count + 1)
    return np.hstack([np.sin(angles), np.cos(angles)])


def rounded(values: Values) -> Numbers:
    """Six digits, which keeps a saved predictor small and changes no prediction that matters."""
    return tuple(float(f"{value:.6g}") for value in values)

"""Demands on many days. Each is a gamma distribution with the stop's mean and spread, so never negative."""

import hashlib
from functools import lru_cache

import numpy as np

from engine.compiler.records import Floats

DELIVERY, PICKUP = range(2)  # the second axis of an array of draws
EVEN_DAYS = 4_096
_GRID = np.linspace(-5, 5, 401)  # normal scores, at which each gamma's quantiles are tabled
_MOST_DIMENSIONS = 256  # further stops of one route reuse them, in another order of days
_BITS = 30
_CERTAIN_SPREAD = 1e-9  # of the mean
_GRID_END = _GRID[-1] - 1e-9  # just inside, so that every score has a node above it


def random_draws(stop_id: str, pickup: bool, mean_kg: float, sd_kg: float, days: int, seed: int) -> Floats:
    """Independent draws that depend on the stop and the seed alone, so that all plans meet the same days."""
    if _is_certain(mean_kg, sd_kg):
        return np.full(days, mean_kg)
    name = int.from_bytes(hashlib.sha256(stop_id.encode(errors="surrogatepass")).digest()[:8])
    random = np.random.default_rng([seed, name, pickup])
    return random.gamma((mean_kg / sd_kg) ** 2, sd_kg**2 / mean_kg, days)


def even_draws(means_kg: Floats, sds_kg: Floats) -> Floats:
    """Draws by stop, delivery or pickup, and day, that cover the outcomes far more evenly than chance.

    They are Sobol points, turned so that the most even coordinates are the totals of the deliveries and of
    the pickups, on which a return trip mostly hangs. Each row has exactly its mean.
    """
    draws = np.repeat(means_kg[:, :, None], EVEN_DAYS, axis=2)
    uncertain = ~np.vectorize(_is_certain, otypes=[bool])(means_kg, sds_kg)
    # Where both sides are uncertain, they take the coordinates in turns.
    sides = [side for side in (DELIVERY, PICKUP) if uncertain[:, side].any()]
    for turn, side in enumerate(sides):
        rows = np.flatnonzero(uncertain[:, side])
        scores = np.stack([_scores(turn + len(sides) * nth) for nth in range(len(rows))])
        for row, own in zip(rows, _turned(scores, sds_kg[rows, side]), strict=True):
            amounts = _gamma_amounts(own, float(sds_kg[row, side] / means_kg[row, side]))
            draws[row, side] *= amounts / amounts.mean()
    return draws


def _turned(scores: Floats, sds_kg: Floats) -> Floats:
    """A Householder reflection, after which the rows' sum weighted by `sds_kg` hangs on the first alone."""
    mirror = sds_kg / np.linalg.norm(sds_kg)
    mirror[0] += 1
    turned: Floats = scores - np.outer(mirror / mirror[0], np.einsum("i,ij->j", mirror, scores))
    return turned


def _gamma_amounts(scores: Floats, spread: float) -> Floats:
    """The quantiles at these normal scores of a gamma distribution with this spread over its mean."""
    quantiles = _quantiles(spread)
    at = (np.clip(scores, _GRID[0], _GRID_END) - _GRID[0]) / (_GRID[1] - _GRID[0])
    below = at.astype(np.intp)
    amounts: Floats = quantiles[below] + (at - below) * np.diff(quantiles)[below]
    return amounts


def load_draws() -> None:
    """Import what `even_draws` needs, which takes a second that no search should be charged for."""
    _scores(0)


def _is_certain(mean_kg: float, sd_kg: float) -> bool:
    return sd_kg <= _CERTAIN_SPREAD * mean_kg


@lru_cache(8_192)
def _quantiles(spread: float) -> Floats:
    from scipy.special import gammaincinv, ndtr  # slow to import, and most days are certain

    quantiles: Floats = gammaincinv(spread**-2, ndtr(_GRID))
    return quantiles


@lru_cache(_MOST_DIMENSIONS)
def _scores(dimension: int) -> Floats:
    """One coordinate of the points, as normal scores."""
    from scipy.special import ndtri

    random = np.random.default_rng(dimension)
    cells = _sobol_cells()[dimension % _MOST_DIMENSIONS] ^ random.integers(EVEN_DAYS)
    scores: Floats = ndtri((cells + 0.5) / EVEN_DAYS)
    return scores if dimension < _MOST_DIMENSIONS else random.permutation(scores)


@lru_cache(1)
def _sobol_cells() -> np.ndarray[tuple[int, int], np.dtype[np.int16]]:
    from scipy.stats.qmc import Sobol

    points = Sobol(_MOST_DIMENSIONS, scramble=False, bits=_BITS).random(EVEN_DAYS)
    return np.ascontiguousarray((points.T * EVEN_DAYS).astype(np.int16))

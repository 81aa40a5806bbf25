"""From trips to a Traffic.

Long trips are faster than short ones, and some hours have more of them. So the network learns pace from the
hour, the weekday and the length, and hours are then compared at the same lengths.
"""

from collections.abc import Callable
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from engine.files.history.sheet import Clue, Flags, Positions
from engine.files.history.trips import Trips
from engine.files.spreadsheet.quoting import rows_named
from engine.learning.fitting import Trainer
from engine.learning.levels import weekday_of
from engine.learning.network import Values, mean_of, one_hot, waves
from engine.learning.traffic import HOUR_S, SLOWEST, Traffic
from engine.learning.validation import (
    Validation,
    check_enough,
    check_split,
    mean_error,
    training_count,
    validated,
)
from engine.problem.words import DAY_S

_LEAST_TRIPS = 50
_LEAST_IN_HOUR = 5
_LEAST_ON_WEEKDAY = 5
_LEAST_HOURS = 3  # A factor compares an hour with the fastest.
_HOURS = f"hours of the day with {_LEAST_IN_HOUR} trips each"
_WILD_TIMES = 6.0
_FREE_FLOW = 95  # the percentile of hours whose speed counts as free: the very fastest is mostly luck
# Factors are rounded to this, so that like hours join into one period. Fewer periods make a faster search.
_STEP = 0.05
_LENGTHS = np.linspace(0.025, 0.975, 20)  # quantiles


class _Rows(NamedTuple):
    """`time_s` is when the trip would be half done at the log's usual speed. `pace` is in log(min/km)."""

    weekday: Positions
    time_s: Values
    km: Values
    pace: Values

    @property
    def minutes(self) -> Values:
        return np.asarray(self.km * np.exp(self.pace))

    @property
    def hour(self) -> Positions:
        return (self.time_s // HOUR_S).astype(np.int64)


def learn_traffic(trips: Trips, trainer: Trainer, note: Callable[[str], None]) -> tuple[Traffic, Validation]:
    check_enough(len(trips.km), _LEAST_TRIPS, "trips")
    count = training_count(len(trips.km))
    pace = np.log(trips.minutes / trips.km)
    wild = np.abs(pace - np.median(pace[:count])) > np.log(_WILD_TIMES)
    if wild.any():
        note(
            Clue(
                f"Left out {rows_named(sorted(trips.row[wild].tolist()))}: the speed is over {_WILD_TIMES:g} "
                "times the log's usual one, or as far below it."
            )
        )
    count = check_split(~wild, count, _LEAST_TRIPS, "believable trips")
    trips = Trips(*(column[~wild] for column in astuple(trips)))
    pace = pace[~wild]
    if not (dated := not np.isnan(trips.day).any()):
        note("The trips have no dates, so all weekdays are alike, and the last rows count as the latest.")
    if np.ptp(pace) < 1e-3:
        note("Every trip has the same speed, so the log shows no traffic. Are the durations measured ones?")
    elif np.ptp(trips.minutes) < 1e-6:
        note("Every trip takes the same time, so the log shows no traffic. Are the durations measured ones?")
    halfway_s = trips.start_s + 30 * trips.km * np.exp(np.median(pace[:count]))
    weekday = weekday_of(np.nan_to_num(trips.day, nan=1).astype(np.int64))
    rows = _Rows(weekday, halfway_s % DAY_S, trips.km, pace)
    training, later = (
        _Rows._make(column[part] for column in rows) for part in (slice(count), slice(count, None))
    )

    check_enough(int(_known(rows).any(axis=0).sum()), _LEAST_HOURS, _HOURS)
    # Judged by the very factors that a plan would get.
    mlp = _minutes(_by_network(training, trainer), training, later)
    actual = trips.minutes[count:]
    baseline = _baseline_minutes(training, later, note)
    validation = validated("min", count, actual=actual, mlp=mlp, baseline=baseline)
    factors = _by_network(rows, trainer) if validation.winner == "mlp" else _by_median(rows)
    known = _known(rows) if dated else np.tile(_known(rows)[0], (7, 1))
    return Traffic(factors=tuple(map(tuple, np.ma.array(factors, mask=~known).tolist()))), validation


def _baseline_minutes(training: _Rows, later: _Rows, note: Callable[[str], None]) -> Values:
    """Plans know already that long trips are faster, so the MLP must not win by knowing that alone."""

    def plain(rows: _Rows) -> Values:
        return np.asarray(rows.km * np.exp(_median_paces(training)[rows.hour]))

    def by_length(rows: _Rows) -> Values:
        return _minutes(_by_median(training), training, rows)

    if mean_error(plain(training), training.minutes) <= mean_error(by_length(training), training.minutes):
        return plain(later)
    note(
        "Like the MLP, the baseline allows for a trip's length. The hour's median speed alone is off by "
        f"{mean_error(plain(later), later.minutes):,.2f} min."
    )
    return by_length(later)


def _known(rows: _Rows) -> Flags:
    """The hours of the week that the log has trips enough to speak of."""
    hours = np.bincount(rows.hour, minlength=24) >= _LEAST_IN_HOUR
    return np.outer(np.bincount(rows.weekday, minlength=7) >= _LEAST_ON_WEEKDAY, hours)


def _inputs(weekday: Positions, time_s: Values, km: Values) -> Values:
    return np.column_stack([waves(time_s / DAY_S, 4), one_hot(weekday, 7), weekday >= 5, np.log(km)])


def _by_network(rows: _Rows, trainer: Trainer) -> Values:
    nets = trainer.fit(_inputs(rows.weekday, rows.time_s, rows.km), rows.pace).nets
    grid = np.meshgrid(np.arange(7), np.arange(24) + 0.5, np.quantile(rows.km, _LENGTHS), indexing="ij")
    weekday, hour, km = (axis.ravel() for axis in grid)
    return _factors(mean_of(nets, _inputs(weekday, hour * HOUR_S, km)).reshape(7, 24, -1).mean(axis=2), rows)


def _median_paces(rows: _Rows) -> Values:
    by_hour = (rows.pace[rows.hour == hour] for hour in range(24))
    return np.array([np.median(paces if len(paces) >= _LEAST_IN_HOUR else rows.pace) for paces in by_hour])


def _by_median(rows: _Rows) -> Values:
    return _factors(np.tile(_median_paces(rows), (7, 1)), rows)


def _factors(pace: Values, rows: _Rows) -> Values:
    known = _known(rows)
    free_pace = np.percentile(pace[known] if known.any() else pace, 100 - _FREE_FLOW)
    return np.asarray(np.clip(np.round(np.exp(free_pace - pace) / _STEP) * _STEP, SLOWEST, 1.0).round(2))


def _minutes(factors: Values, training: _Rows, later: _Rows) -> Values:
    """The later trips' times: the free-flowing pace of training trips as long, slowed by the hour."""
    free_pace = training.pace + np.log(factors[training.weekday, training.hour])
    bands = np.array_split(np.argsort(training.km), min(len(_LENGTHS), len(training.km) // 20))
    lengths = [np.median(np.log(training.km[band])) for band in bands]
    pace = np.interp(np.log(later.km), lengths, [np.median(free_pace[band]) for band in bands])
    return np.asarray(later.km * np.exp(pace) / factors[later.weekday, later.hour])

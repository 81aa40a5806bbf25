"""Trip logs: when each trip began, how long it took and how far it went."""

from dataclasses import dataclass

import numpy as np

from engine.files.history.columns import ODOMETERS
from engine.files.history.sheet import Positions, Sheet, Values, seconds_of
from engine.files.spreadsheet.quoting import listed
from engine.problem.words import DAY_S

_USUAL_KMH = (2.0, 150.0)  # No fleet's median trip is outside these.


@dataclass(frozen=True)
class Trips:
    """In order of time. `day` is an ordinal, or NaN throughout a log that has only times of day."""

    day: Values
    start_s: Values
    minutes: Values
    km: Values
    row: Positions


def read_trips(sheet: Sheet) -> Trips:
    """The trips that have a start, a duration and a distance."""
    if "start" not in sheet:
        raise sheet.lacking("No column holds the time of day at which a trip starts.", "start=Departed")
    if not has_distance(sheet):
        raise sheet.lacking("No column holds a trip's distance.", "distance_km=Length")
    if not any(name in sheet for name in ("duration", "end", "speed")):
        raise sheet.lacking("No column holds a trip's duration, its end or its speed.", "duration_min=Took")
    days, start_s = starts(sheet)
    if "duration" in sheet or "end" in sheet:
        minutes = durations_min(sheet, days, start_s)
        km = distances_km(sheet)
    else:
        km = distances_km(sheet)
        kmh = sheet.amounts("speed")
        minutes = 60 * km / np.where(kmh > 0, kmh, np.inf)
    sheet.leave_out(~((minutes > 0) & (km > 0)), "the distance or the duration is not above zero.")
    rows = np.flatnonzero(sheet.finish())
    if not _USUAL_KMH[0] <= (usual := float(np.median(60 * km[rows] / minutes[rows]))) <= _USUAL_KMH[1]:
        raise sheet.column_error(
            f"The usual trip would be driven at {usual:,.1f} km/h, so a column or its unit is wrong. "
            f"They were read so: {listed(sheet.read_as, 20)}.",
            example="duration_s=Took",
        )
    if not np.isnan(days).all():
        rows = rows[np.argsort(seconds_of(days, start_s)[rows], kind="stable")]
    later_days, clock_s = np.divmod(start_s[rows], DAY_S)
    return Trips(days[rows] + later_days, clock_s, minutes[rows], km[rows], sheet.numbers[rows])


def has_distance(sheet: Sheet) -> bool:
    return "distance" in sheet or all(name in sheet for name in ODOMETERS)


def distances_km(sheet: Sheet) -> Values:
    """From the column of distances, or else from the odometer at both ends. NaN where the log has neither."""
    if "distance" in sheet or not has_distance(sheet):
        return sheet.amounts("distance")
    unit = next(filter(None, map(sheet.unit, ODOMETERS)), "")
    before, after = (sheet.amounts(name, assumed=unit) for name in ODOMETERS)
    return after - before


def starts(sheet: Sheet) -> tuple[Values, Values]:
    """Each row's day and time, from one column or from two. NaN throughout where the log has none."""
    days, start_s = sheet.moments("start")
    if "date" in sheet and np.isnan(days).any():
        days = np.where(np.isnan(days), sheet.moments("date")[0], days)
    if not np.isnan(days).all():
        sheet.leave_out(np.isnan(days), "there is no date.")
    if not np.isnan(start_s).all():
        start_s = np.nan_to_num(start_s)  # A spreadsheet shows midnight as the date alone.
    return days, start_s


def durations_min(sheet: Sheet, days: Values, start_s: Values) -> Values:
    """From the column of durations, or else from the start and the end."""
    if "duration" in sheet:
        return sheet.amounts("duration")
    end_days, end_s = sheet.moments("end")
    dated = seconds_of(end_days, end_s) - seconds_of(days, start_s)
    return np.where(np.isnan(end_days + days), (end_s - start_s) % DAY_S, dated) / 60

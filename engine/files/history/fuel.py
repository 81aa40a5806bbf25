"""Fuel logs: a row for each trip, or telematics with a row every few seconds."""

from dataclasses import dataclass

import numpy as np

from engine.files.column_headings import HISTORY_LEXICON
from engine.files.history import column_units
from engine.files.history.columns import ODOMETERS
from engine.files.history.sheet import Positions, Sheet, Values, seconds_of
from engine.files.history.trips import distances_km, durations_min, has_distance, starts
from engine.files.spreadsheet.quoting import key, listed, quoted
from engine.problem.fleet import VehicleType
from engine.problem.settings import TEMPERATURE_RANGE_C
from engine.problem.words import DAY_S

_LONGEST_STEP_S = 60.0
_FASTEST_KMH = 200.0
_TELLING_TRIPS = 20


@dataclass(frozen=True)
class FuelLog:
    """Rows in order of time, with NaN for what the log does not say.

    A row is a whole trip, or with `time_s` a reading that stands for the `seconds` until the next.
    """

    metres: Values
    seconds: Values
    litres: Values
    load_kg: Values
    temperature_c: Values
    elevation_m: Values
    grade: Values
    row: Positions
    last_day: float
    time_s: Values | None = None


def read_fuel(sheet: Sheet, vehicle: VehicleType | None) -> FuelLog:
    """The rows of this vehicle type, or all rows where the log does not name it."""
    if "fuel" not in sheet:
        raise sheet.lacking("No column holds the fuel used.", "fuel_l=Used")
    if not has_distance(sheet) and "speed" not in sheet:
        raise sheet.lacking("No column holds a distance or a speed.", "distance_km=Length")
    vehicles = _keep_vehicle(sheet, vehicle)
    days, start_s = starts(sheet)
    time_s = seconds_of(days, start_s)
    if readings := _are_readings(sheet, time_s):
        time_s = _reading_times_s(sheet, days, start_s)
    order = np.arange(len(time_s))
    if not np.isnan(days).all():
        # Vehicles report side by side, and each one's readings must stay together.
        order = np.lexsort((time_s, vehicles, days) if readings else (time_s,))
    metres, seconds, litres = _readings(sheet, time_s, order) if readings else _trips(sheet, days, start_s)
    load_kg = sheet.within("load", 0, 200_000)
    grade = _grades(sheet)
    temperature_c = sheet.within("temperature", *TEMPERATURE_RANGE_C)
    elevation_m = sheet.within("elevation", -500, 9_000)
    rows = order[sheet.finish()[order]]
    return FuelLog(
        metres=metres[rows],
        seconds=seconds[rows],
        litres=litres[rows],
        load_kg=load_kg[rows],
        temperature_c=temperature_c[rows],
        elevation_m=elevation_m[rows],
        grade=grade[rows],
        row=sheet.numbers[rows],
        last_day=days[rows].max(initial=0),
        time_s=time_s[rows] if readings else None,
    )


def _keep_vehicle(sheet: Sheet, vehicle: VehicleType | None) -> Values:
    """Leave out other types' rows, and return a number for each row's vehicle."""
    if "vehicle" not in sheet:
        return np.zeros(len(sheet.good))
    written = sheet.texts("vehicle")
    names, numbers = np.unique(written, return_inverse=True)
    own = (
        {key(name) for name in (vehicle.base_name, vehicle.label, vehicle.preset) if name} if vehicle else ()
    )
    ours = np.array([key(name) in own for name in names])
    titles = listed([quoted(name) for name in names if name])
    if vehicle and ours.any() and not ours.all():
        sheet.narrow(ours[numbers], f"Used only the {ours[numbers].sum():,} rows of {quoted(vehicle.label)}.")
    elif len(names) > 1 and "type" in HISTORY_LEXICON.meanings_of(sheet.headings[sheet.at["vehicle"]]):
        raise sheet.error(
            f"The log is of several vehicle types: {titles}. Choose the one to learn, from a fleet that has "
            "it by that name. To take them all as one type, name no column for it, as in vehicle=."
        )
    elif len(names) > 1:
        sheet.note(f"Took {titles} to be vehicles of one type.")
    return numbers.astype(float)


def _are_readings(sheet: Sheet, time_s: Values) -> bool:
    if "speed" not in sheet or "end" in sheet:
        return False
    if sheet.unit("fuel") in column_units.LITRES_A_SECOND and not has_distance(sheet):
        return True
    if "start" in sheet:
        return len(time_s) > 1 and bool(
            np.median(np.diff(np.unique(time_s), append=np.inf)) <= _LONGEST_STEP_S
        )
    return _has_stopwatch(sheet) or not (has_distance(sheet) or "duration" in sheet)


def _has_stopwatch(sheet: Sheet) -> bool:
    """Whether the column of durations is the time since the log began, which keeps rising."""
    if "duration" not in sheet:
        return False
    return _keeps_rising(sheet.amounts_at(sheet.at["duration"], "duration", "s", needed=False))


def _keeps_rising(values: Values) -> bool:
    steps = np.diff(values[~np.isnan(values)])
    return bool((steps < 0).sum() < 0.02 * (steps > 0).sum())


def _reading_times_s(sheet: Sheet, days: Values, start_s: Values) -> Values:
    if not np.isnan(start_s).all():
        return seconds_of(days, start_s)
    if _has_stopwatch(sheet):
        return 60 * sheet.amounts("duration", assumed="s") + np.nan_to_num(days) * DAY_S
    sheet.note("No column holds the time, so the rows were taken to be one second apart.")
    return np.arange(len(days), dtype=float)


def _readings(sheet: Sheet, time_s: Values, order: Positions) -> tuple[Values, Values, Values]:
    steps = np.diff(time_s[order])
    step_s = float(np.median(steps[steps > 0])) if (steps > 0).any() else np.inf
    if step_s > _LONGEST_STEP_S:
        raise sheet.error(
            f"Readings must be at most {_LONGEST_STEP_S:g} s apart. Export them more often, or a row for "
            "each trip with its distance and fuel."
        )

    def until_next(values: Values) -> Values:
        changes = np.empty(len(values))
        changes[order] = np.diff(values[order], append=np.nan)
        return changes

    seconds = until_next(time_s)
    seconds = np.where((seconds >= 0) & (seconds <= 5 * step_s), seconds, step_s)
    kmh = sheet.amounts("speed")
    metres = kmh / 3.6 * seconds
    unit = sheet.unit("fuel")
    counter = unit in ("", *column_units.LITRES) and _keeps_rising(
        sheet.amounts_at(sheet.at["fuel"], "fuel", "l", needed=False)[order]
    )
    unit = unit or ("l" if counter else "lh")
    fuel = sheet.amounts("fuel", assumed=unit)
    if counter:
        sheet.note("The fuel keeps rising, so it was read as a running total.")
        fuel = np.where(np.isclose(until_next(time_s), seconds), until_next(fuel), np.nan)
        sheet.narrow(~np.isnan(fuel))
    litres = _litres(fuel, unit, metres, seconds)
    sheet.leave_out(~((kmh >= 0) & (kmh < _FASTEST_KMH) & (litres >= 0)), "the speed or fuel is impossible.")
    return metres, seconds, litres


def _trips(sheet: Sheet, days: Values, start_s: Values) -> tuple[Values, Values, Values]:
    timed = "duration" in sheet or ("start" in sheet and "end" in sheet)
    seconds = 60 * durations_min(sheet, days, start_s) if timed else np.full(len(days), np.nan)
    metres = 1_000 * distances_km(sheet)
    if "speed" in sheet and not (timed and has_distance(sheet)):
        speed_ms = sheet.amounts("speed") / 3.6
        sheet.leave_out(speed_ms <= 0, "the speed is not above zero.")
        seconds = seconds if timed else metres / np.where(speed_ms > 0, speed_ms, np.nan)
        metres = speed_ms * seconds
    unit = sheet.unit("fuel") or _unit_of_trips(sheet, metres)
    litres = _litres(sheet.amounts("fuel", assumed=unit), unit, metres, seconds)
    unusable = ~((metres > 0) & (litres > 0)) | (seconds <= 0)
    sheet.leave_out(unusable, "the distance, the duration or the fuel is not above zero.")
    sheet.leave_out(3.6 * metres > _FASTEST_KMH * seconds, f"the mean speed is over {_FASTEST_KMH:g} km/h.")
    return metres, seconds, litres


def _unit_of_trips(sheet: Sheet, metres: Values) -> str:
    """Litres grow with a trip's length. Bare numbers that do not are a consumption."""
    fuel = sheet.amounts_at(sheet.at["fuel"], "fuel", "l", needed=False)
    known = (fuel > 0) & (metres > 0)
    if known.sum() < _TELLING_TRIPS or sheet.factors.get("fuel", 1) != 1:
        return "l"
    lengths = np.log(metres[known])
    amounts = np.log(fuel[known])
    short, long = (side(lengths, np.median(lengths)) for side in (np.less, np.greater))
    if not (short.any() and long.any() and np.ptp(amounts)):
        return "l"
    # Medians, since outliers have not been left out yet.
    longer, more = (np.median(each[long]) - np.median(each[short]) for each in (lengths, amounts))
    if longer < np.log(1.5) or more > longer / 3:
        return "l"
    finding = f"{sheet.title(sheet.at['fuel'])} does not grow with the distance"
    if any(name in sheet and sheet.unit(name) == "mi" for name in ("distance", *ODOMETERS)):
        raise sheet.column_error(
            f"{finding}, so it is no amount of fuel. Say whether it is in UK mpg, US mpg or another unit.",
            example="fuel_ukmpg=Economy",
        )
    sheet.note(f"{finding}, so it was read as l/100 km.")
    return "l100km"


def _litres(fuel: Values, unit: str, metres: Values, seconds: Values) -> Values:
    if unit in column_units.LITRES_A_SECOND:
        return fuel * seconds
    if unit in column_units.LITRES_A_KM:
        return fuel * metres / 1_000
    if unit in column_units.KM_A_LITRE:
        return metres / 1_000 / np.where(fuel > 0, fuel, np.inf)
    return fuel


def _grades(sheet: Sheet) -> Values:
    """Bare numbers that never reach a half are ratios, since no road is that flat."""
    if "grade" not in sheet:
        return sheet.amounts("grade")
    bare = sheet.amounts_at(sheet.at["grade"], "grade", "ratio", needed=False)
    assumed = "percent" if (np.abs(bare) >= 0.5).any() else "ratio"
    return sheet.within("grade", -0.4, 0.4, assumed)

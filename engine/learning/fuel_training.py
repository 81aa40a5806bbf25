"""From a fuel log to a Fuel. A network learns the ratio of litres to physics, and is tabulated on a grid."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from engine.files.history.fuel import FuelLog
from engine.files.history.sheet import Clue, Flags
from engine.files.spreadsheet.quoting import quoted, rows_named
from engine.learning.fitting import Trainer
from engine.learning.fuel import Fuel, physics_of
from engine.learning.network import Numbers, Values, mean_of, rounded
from engine.learning.stretches import Driven, driven_in, physical_litres
from engine.learning.validation import (
    Validation,
    check_enough,
    check_split,
    mean_error,
    training_count,
    validated,
)
from engine.problem.checks import InputError
from engine.problem.fleet import PRESETS, PhysicalFuel, VehicleType
from engine.problem.fuel_correction import AXES, FACTOR_RANGE, FuelCorrection
from engine.problem.words import kilograms

_LEAST_ROWS = 30
_WILD_TIMES = 4.0
_ABSURD_TIMES = 3.0  # Litres taken for gallons, or a van for a truck, are further off than this.
_USUAL_LOAD = 0.5  # of the payload
# For each of AXES: its nodes, how far the middle 90 % of a log must range to inform it, and a round step.
_NODES = (6, 7, 4, 3)
_LEAST_RANGES = (15.0, 0.01, 100.0, 5.0)
_STEPS = (1.0, 0.001, 10.0, 1.0)


class _Rows(NamedTuple):
    """`at` has a column for each of AXES, with NaN where the log does not say."""

    at: Values
    physics_l: Values
    litres: Values


def learn_fuel(
    log: FuelLog,
    vehicle: VehicleType | None,
    load_kg: float | None,
    trainer: Trainer,
    note: Callable[[str], None],
) -> tuple[Fuel, Validation]:
    whole_trips = log.time_s is None
    check_enough(len(log.row), _LEAST_ROWS, "trips" if whole_trips else "readings")
    driven = driven_in(log, note)
    what = "trips" if whole_trips else "km of driving"
    check_enough(len(driven.row), _LEAST_ROWS, what)
    count = training_count(len(driven.row))
    vehicle = vehicle or _nearest_preset(driven.only(slice(count)), load_kg, whole_trips, note)
    rows, kept = _rows(driven, vehicle, load_kg, whole_trips, note)
    count = check_split(kept, count, _LEAST_ROWS, f"believable {what}")
    training, later = (
        _Rows._make(column[part] for column in rows) for part in (slice(count), slice(count, None))
    )
    _check_level(rows, vehicle, note)
    informed = [_informs(column, least) for column, least in zip(training.at.T, _LEAST_RANGES, strict=True)]
    if not any(informed):
        note("Nothing that a plan knows varies enough in the log, so the correction is one constant.")

    # Both are judged by the very grid that a plan would get.
    mlp = _by_network(training, informed, trainer)
    validation = validated(
        "l",
        count,
        actual=later.litres,
        mlp=later.physics_l * factors_at(mlp, later.at),
        baseline=later.physics_l * factors_at(_constant(training, informed), later.at),
    )
    note(f"Physics alone is off by {mean_error(later.physics_l, later.litres):,.3g} l on the held-out rows.")
    correction = (
        _by_network(rows, informed, trainer) if validation.winner == "mlp" else _constant(rows, informed)
    )
    return Fuel(vehicle=vehicle.base_name, physics=physics_of(vehicle), correction=correction), validation


def factors_at(correction: FuelCorrection, at: Values) -> Values:
    """The grid's factor for each row of speed, grade, load and temperature. NaN counts as mid-grid."""
    axes = {nth: nodes for nth, name in enumerate(AXES) if (nodes := getattr(correction, name))}
    if not axes:
        return np.full(len(at), correction.factors[0])
    grid = np.reshape(correction.factors, [len(nodes) for nodes in axes.values()])
    points = np.column_stack([np.nan_to_num(at[:, nth], nan=np.mean(nodes)) for nth, nodes in axes.items()])
    return np.asarray(
        RegularGridInterpolator(tuple(axes.values()), grid, bounds_error=False, fill_value=1.0)(points)
    )


def _usual_load_kg(driven: Driven, vehicle: VehicleType, load_kg: float | None) -> float:
    if load_kg is not None:
        return load_kg
    if np.isnan(driven.load_kg).all():
        return _USUAL_LOAD * vehicle.payload_kg
    return float(np.nanmedian(driven.load_kg))


def _nearest_preset(
    driven: Driven, load_kg: float | None, whole_trips: bool, note: Callable[[str], None]
) -> VehicleType:
    def misfit(preset: VehicleType) -> float:
        litres = physical_litres(
            preset, driven, _usual_load_kg(driven, preset, load_kg), whole_trips=whole_trips
        )
        return abs(math.log(max(float(np.median(driven.litres / litres)), 1e-9)))

    nearest = min((each for each in PRESETS.values() if isinstance(each.fuel, PhysicalFuel)), key=misfit)
    note(f"No vehicle type was named, so this is for the preset that burns most alike: {nearest.name}.")
    return nearest


def _rows(
    driven: Driven,
    vehicle: VehicleType,
    load_kg: float | None,
    whole_trips: bool,
    note: Callable[[str], None],
) -> tuple[_Rows, Flags]:
    """The believable rows, and which they are. What is usual is taken from the training rows."""
    early = slice(training_count(len(driven.row)))
    usual_kg = _usual_load_kg(driven.only(early), vehicle, load_kg)
    if np.isnan(driven.load_kg).all():
        note(f"The log has no loads, so {kilograms(usual_kg)} was taken to be on board.")
    elif (heavy := driven.load_kg > 1.1 * vehicle.payload_kg).mean() > 0.25:
        note(f"{heavy.mean():.0%} of the loads exceed the payload. Do they include the vehicle's own weight?")
    if np.ptp(driven.litres / driven.metres) < 1e-9 or np.ptp(driven.litres) < 1e-9:
        note("The fuel is one constant value throughout. Is it measured?")
    physics_l = physical_litres(vehicle, driven, usual_kg, whole_trips=whole_trips)
    times = driven.litres / physics_l / max(float(np.median((driven.litres / physics_l)[early])), 1e-9)
    # A stretch may rightly burn nothing, or many times the little that physics gives it downhill.
    wild = (times > _WILD_TIMES) | (times < 1 / _WILD_TIMES)
    if not whole_trips:
        per_m = driven.litres / driven.metres
        wild = (times > _WILD_TIMES) & (per_m > _WILD_TIMES * np.median(per_m[early]))
    if wild.any():
        where = rows_named(driven.row[wild].astype(int).tolist())
        note(
            Clue(
                f"Left out {where if whole_trips else f'the stretches from {where}'}: the fuel is over "
                f"{_WILD_TIMES:g} times off what is usual for such driving."
            )
        )
    # A trip's mean speed and grade are not those of its stretches, so they are no axes.
    stretch = (3.6 * driven.metres / driven.seconds, driven.grade)
    at = np.column_stack([*stretch, driven.load_kg, driven.temperature_c])
    at[:, : len(stretch) if whole_trips else 0] = np.nan
    return _Rows(at[~wild], physics_l[~wild], driven.litres[~wild]), ~wild


def _check_level(rows: _Rows, vehicle: VehicleType, note: Callable[[str], None]) -> None:
    level = rows.litres.sum() / rows.physics_l.sum()
    found = f"The log burns {level:,.2f} times what physics gives for {quoted(vehicle.label)}."
    if not 1 / _ABSURD_TIMES < level < _ABSURD_TIMES:
        raise InputError(f"{found} Check the vehicle type, and the units of fuel, distance and speed.")
    low, high = FACTOR_RANGE
    note(found if low <= level <= high else f"{found} A correction stays from {low:g} to {high:g} times.")


def _informs(column: Values, least_range: float) -> bool:
    known = column[~np.isnan(column)]
    return 2 * len(known) > len(column) and float(np.ptp(np.quantile(known, [0.05, 0.95]))) >= least_range


def _axes(rows: _Rows, informed: list[bool], counts: tuple[int, ...]) -> dict[str, Numbers]:
    return {
        name: rounded(
            np.linspace(np.floor(np.nanmin(at) / step), np.ceil(np.nanmax(at) / step), count) * step
        )
        for name, at, used, count, step in zip(AXES, rows.at.T, informed, counts, _STEPS, strict=True)
        if used
    }


def _tabulated(axes: dict[str, Numbers], factors: Values) -> FuelCorrection:
    return FuelCorrection(factors=rounded(np.clip(factors, *FACTOR_RANGE).round(4)), **axes)


def _constant(rows: _Rows, informed: list[bool]) -> FuelCorrection:
    axes = _axes(rows, informed, (2,) * len(AXES))
    return _tabulated(axes, np.full(2 ** len(axes), rows.litres.sum() / rows.physics_l.sum()))


def _by_network(rows: _Rows, informed: list[bool], trainer: Trainer) -> FuelCorrection:
    if not (axes := _axes(rows, informed, _NODES)):
        return _constant(rows, informed)
    # Weighted so, the corrected litres add up to the log's.
    nets = trainer.fit(rows.at[:, informed], rows.litres / rows.physics_l, rows.physics_l).nets
    nodes = np.column_stack([axis.ravel() for axis in np.meshgrid(*axes.values(), indexing="ij")])
    return _tabulated(axes, mean_of(nets, nodes))

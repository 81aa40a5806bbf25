"""From a history file to a Predictor."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from engine.files.common import named_values
from engine.files.history.columns import HISTORY_COLUMNS, KINDS
from engine.files.history.fuel import read_fuel
from engine.files.history.kinds import kind_of
from engine.files.history.orders import Scale, read_orders
from engine.files.history.sheet import Clue, Sheet
from engine.files.history.trips import read_trips
from engine.files.spreadsheet.matching import column_named
from engine.files.spreadsheet.source import Source, load
from engine.learning.demand import Demand
from engine.learning.fuel import Fuel
from engine.learning.predictor import Predictor
from engine.learning.traffic import Traffic
from engine.problem.checks import InputError, check_choice
from engine.problem.fleet import PRESETS, NoFuel, VehicleType

_EVERY_COLUMN = re.compile(r"\*\s*(\d*\.?\d+)?")


def learn(
    history: Source,
    *,
    kind: str | None = None,
    calendar: Source | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    vehicle: VehicleType | str | None = None,
    load_kg: float | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Predictor:
    """Train an MLP on a history, and keep it only if it beats a simple baseline on the latest rows.

    `kind` is `demand`, `pickup`, `travel` or `fuel`, and by default what the columns suggest. `calendar` is a
    second file with the orders' dates or weather. `columns` names columns by hand, as in
    `{"distance_mi": "Length"}`. A fuel log is of `vehicle`, a type or a preset's name, with `load_kg` on
    board where it gives no load. `on_progress` gets the share done, and may raise to cancel.
    """
    if kind is not None:
        check_choice(kind, "kind", "kind of history", KINDS)
    vehicle = _checked_vehicle(vehicle, load_kg)
    file = load(history)
    notes = list[str]()
    own, of_calendar, scale = _sorted(columns or {}, calendar is not None)
    table = Sheet(file, own, sheet, notes)
    if (kind := kind or kind_of(table)) is None:
        raise table.lacking(
            "This is no history that can be learned from. Orders need a customer, a date and a weight; "
            "trips a start, a duration and a distance; and a fuel log the fuel and a distance or speed.",
            "quantity_kg=Pallets*400",
        )
    if calendar is not None and kind in ("travel", "fuel"):
        table.note("The calendar was not used, since it is only for orders.")
    if (vehicle is not None or load_kg is not None) and kind != "fuel":
        table.note("The vehicle type and load were not used, since they are only for a fuel log.")
    if kind == "fuel" and all(name in table for name in ("start", "distance")):
        table.note("For traffic, learn from the file again as the kind travel.")

    # scikit-learn and Numba each take a second to import, which a bad file's message should not wait for.
    model: Demand | Traffic | Fuel
    if kind == "travel":
        trips = read_trips(table)
        from engine.learning.fitting import Trainer
        from engine.learning.traffic_training import learn_traffic

        with _about(table):
            model, validation = learn_traffic(trips, Trainer(on_progress), table.note)
        last_day = float(trips.day.max())
    elif kind == "fuel":
        log = read_fuel(table, vehicle)
        from engine.learning.fitting import Trainer
        from engine.learning.fuel_training import learn_fuel

        with _about(table):
            model, validation = learn_fuel(log, vehicle, load_kg, Trainer(on_progress), table.note)
        last_day = log.last_day
    else:
        beside = None if calendar is None else Sheet(load(calendar), of_calendar, None, notes)
        orders = read_orders(table, beside, kind, scale)
        from engine.learning.demand_training import learn_demand
        from engine.learning.fitting import Trainer

        with _about(table):
            model, validation, last_day = learn_demand(orders, Trainer(on_progress), table.note)
    last_date = None if np.isnan(last_day) else dt.date.fromordinal(int(last_day))
    return Predictor(
        kind=kind,
        source=file.name,
        last_date=last_date,
        notes=tuple(map(str, notes)),
        validation=validation,
        model=model,
    )


def _checked_vehicle(vehicle: VehicleType | str | None, load_kg: float | None) -> VehicleType | None:
    if load_kg is not None and not 0 <= load_kg <= 200_000:
        raise InputError(f"The load must be from 0 to 200,000 kg, not {load_kg:g}.", field="load_kg")
    if isinstance(vehicle, str):
        return PRESETS[named_values.preset(vehicle)]
    if vehicle is not None and isinstance(vehicle.fuel, NoFuel):
        raise InputError("A benchmark file's vehicle burns no fuel. Choose a real one.", field="vehicle")
    return vehicle


def _sorted(columns: Mapping[str, str], has_calendar: bool) -> tuple[dict[str, str], dict[str, str], Scale]:
    """The names for the history's columns, those for the calendar's, and what is said of all amounts."""
    own = {}
    of_calendar = {}
    scale = Scale()
    for name, heading in columns.items():
        if name.startswith("calendar.") and has_calendar:
            of_calendar[name.removeprefix("calendar.")] = heading or ""
        elif every := _EVERY_COLUMN.fullmatch((heading or "").strip()):
            scale = Scale(column_named(name, HISTORY_COLUMNS)[1], float(every[1] or 1))
        else:
            own[name] = heading or ""
    return own, of_calendar, scale


@contextmanager
def _about(table: Sheet) -> Iterator[None]:
    """Put the file's name before a complaint, and after it the rows whose loss may explain it."""
    try:
        yield
    except InputError as error:
        lost = [note for note in table.notes if isinstance(note, Clue)]
        raise table.error("\n".join([str(error), *lost])) from None

"""The fleet table."""

import re
from contextlib import suppress
from dataclasses import fields, replace

from engine.files import cells
from engine.files.columns import Column
from engine.files.grid import Cell
from engine.files.source import File
from engine.files.table import Table, Values
from engine.files.wording import key, quoted
from engine.problem.checks import InputError
from engine.problem.fleet import PRESETS, PhysicalFuel, PublishedFuel, VehicleType

_FUEL_FIELDS = [field.name for model in (PhysicalFuel, PublishedFuel) for field in fields(model)]
_ROMAN = {"iii": 3, "iv": 4, "v": 5, "vi": 6}


def _euro_class(cell: Cell) -> int:
    written = key(re.sub(r"[.,]0+$", "", cells.text(cell))).removeprefix("euro")
    for roman, number in _ROMAN.items():
        if written in (roman, str(number)):
            return number
    raise InputError(f"The Euro class must be 3, 4, 5 or 6, not {quoted(cells.text(cell))}.")


COLUMNS = (
    Column("name", cells.text),
    Column("preset", cells.preset),
    Column("count"),
    Column("kerb_kg"),
    Column("payload_kg"),
    Column("fixed_cost"),
    Column("euro_class", _euro_class),
    *(Column(name, below_thousand=True) for name in ("top_kmh", "min_kmh", *_FUEL_FIELDS)),
)


def read_fleet(file: File, default: VehicleType, notes: list[str]) -> tuple[VehicleType, ...]:
    """The vehicle types. A row that names no preset changes `default`."""
    table = Table(file, COLUMNS, notes)
    fleet: dict[str, tuple[int, VehicleType]] = {}
    defaulted = []
    records = {row: values for row, values in table.records() if values}
    names_presets = any("preset" in values for values in records.values())
    for row, values in records.items():
        if "preset" not in values:
            with suppress(InputError):
                values["preset"] = cells.preset(values.get("name", ""))
        if "preset" not in values:
            defaulted.append(row)
            if names_presets:  # More likely a slip, or a row of totals, than a wish for the default.
                table.complain(row, f"Fill in one of: {', '.join(PRESETS)}. Or remove the row.", "preset")
        with table.checking(row):
            vehicle = _changed(PRESETS[values["preset"]] if "preset" in values else default, values)
            if (first := fleet.setdefault(vehicle.name, (row, vehicle))[0]) != row:
                complaint = f"Row {first} is named {quoted(vehicle.name)} too. Give each row its own name."
                table.complain(row, complaint, "name")
    table.raise_problems()
    if all(vehicle.count == 0 for _, vehicle in fleet.values()):
        raise table.error("There are no vehicles. Add a row with a preset and a count of 1 or more.")
    if defaulted:
        table.note(f"There is no preset, so what is not given is taken from the {default.label}.", defaulted)
    return tuple(vehicle for _, vehicle in fleet.values())


def _changed(base: VehicleType, values: Values) -> VehicleType:
    own = {name: value for name, value in values.items() if name not in _FUEL_FIELDS}
    of_fuel = {name: value for name, value in values.items() if name in _FUEL_FIELDS}
    for name in of_fuel:
        if not hasattr(base.fuel, name):
            raise InputError(f"The fuel model of {base.name} does not use this. Leave it blank.", field=name)
    if "count" in own and own["count"].is_integer():
        own["count"] = int(own["count"])
    return replace(base, fuel=replace(base.fuel, **of_fuel), **own)

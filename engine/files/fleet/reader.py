"""The fleet table."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace

from engine.files.column_headings import meanings_of
from engine.files.common import named_values, skills
from engine.files.common.ids import unused_id
from engine.files.fleet import home_depots, shift_columns
from engine.files.fleet.availability import unavailable_rows
from engine.files.fleet.columns import FUEL_FIELDS
from engine.files.spreadsheet import lenient_columns
from engine.files.spreadsheet.assumed_units import assume_unit
from engine.files.spreadsheet.clutter import is_rule, is_word_for_total
from engine.files.spreadsheet.quantities import numbers_in
from engine.files.spreadsheet.quoting import listed
from engine.files.spreadsheet.table import Table, Values
from engine.problem.checks import InputError
from engine.problem.fleet import DEFAULT_PRESET, PRESETS, PhysicalFuel, VehicleType
from engine.problem.stops import Stop

_OWN_FIELDS = {field.name for field in fields(VehicleType)}
_ROAD_PRESETS = [vehicle for vehicle in PRESETS.values() if isinstance(vehicle.fuel, PhysicalFuel)]
_VAN = re.compile(
    r"\b(van|furgon(e|eta)?|camioneta|carrinha|fourgon|camionnette|transporter|bestel(bus|wagen))\b", re.I
)
_OF_ITS_FLEET = (
    "depot", "shift_start_s", "shift_end_s", "volume", "skills", "max_stops", "max_distance_km",
    "takes_breaks", "fuel_correction",
)  # fmt: skip
_MOST_TONNES = 60
_MOST_KM = 9_999
_TALLEST = {"m": 6, "ft": 20, "cm": 600, "mm": math.inf}
# A light body lets a vehicle carry this much more than the preset of its class.
_PAYLOAD_ALLOWANCE = 1.4


def read_rows(table: Table, usual_load_kg: float) -> dict[int, Values]:
    """The values of each readable row."""
    lenient_columns.match_patterns(table, home_depots.COLUMN)
    shift_columns.settle(table)
    _settle_units(table, usual_load_kg)
    _skip_clutter(table)
    return {row: values for row, values in table.records() if values}


def read_fleet(
    table: Table,
    records: dict[int, Values],
    default: VehicleType,
    depots: Sequence[Stop],
    unchosen: Sequence[Stop],
) -> tuple[VehicleType, ...]:
    """The vehicle types of these rows. `default` is the day's own vehicle."""
    if len(depots) == 1:
        home_depots.at_one_depot(table, records, depots[0], unchosen)
    else:
        home_depots.at_several(table, records, depots, unchosen)
    default = _without_fleet_terms(default)
    one_each = _is_one_row_a_vehicle(table, records, default)
    for at, rows in unavailable_rows(table).items():
        table.passed_over[at] = "it only tells which vehicles to leave out"
        table.skip(rows, f"Left out, because {table.title(at)} says that the vehicle is not available.")
        records = {row: values for row, values in records.items() if row not in rows}
        if rows and not records:
            raise table.question("rows", f"{table.title(at)} leaves no vehicle. Mark one as available.")
    names_presets = any("preset" in values for values in records.values())
    vehicles: list[VehicleType] = []
    based_on: dict[str, list[int]] = {}
    for row, values in records.items():
        with table.checking(row):
            base = _named_preset(values)
            if base is None:
                if names_presets and not values.keys() & {"payload_kg", "gross_kg"}:
                    raise InputError(
                        f"Fill in one of: {', '.join(PRESETS)}. Or remove the row.", field="preset"
                    )
                base = _most_alike_preset(values, default)
                based_on.setdefault(base.label, []).append(row)
            own = values | shift_columns.shift_of(table, row, values) | {"skills": skills.of_row(values)}
            vehicles.append(_changed(base, {"count": 1.0, **own} if one_each else own))
    table.raise_problems()
    fleet: dict[str, VehicleType] = {}
    for vehicle in _named_apart(vehicles):
        _add(fleet, vehicle, one_each)
    if all(vehicle.count == 0 for vehicle in fleet.values()):
        raise table.question(
            "rows", "There are no vehicles. Add a row with a preset and a count of 1 or more."
        )
    for label, rows in based_on.items():
        table.note(f"There is no preset, so what is not given is taken from the {label}.", rows)
    if one_each:
        table.note("No column gives a count, so each row is one vehicle.")
    sizes = [
        table.title(at)
        for at in table.unused()
        if meanings_of(table.layout.headings[at]) & {"volume", "pieces"}
    ]
    if sizes and not table.matches.keys() & {"payload_kg", "volume"}:
        table.note(f"No load is limited by {listed(sizes)}, only by the presets' payloads.")
    return tuple(fleet.values())


def _without_fleet_terms(vehicle: VehicleType) -> VehicleType:
    """The vehicle without what belongs to its place in another fleet."""
    blank = PRESETS[DEFAULT_PRESET]
    return replace(vehicle, name=vehicle.base_name, **{name: getattr(blank, name) for name in _OF_ITS_FLEET})


def _named_apart(vehicles: list[VehicleType]) -> list[VehicleType]:
    """A name that is used at several depots gets the depot's, so that a plan tells them apart."""
    depots: dict[str, set[str]] = {}
    for vehicle in vehicles:
        depots.setdefault(vehicle.name, set()).add(vehicle.depot)
    return [
        replace(each, name=f"{each.label} ({each.depot})")
        if each.depot and len(depots[each.name]) > 1
        else each
        for each in vehicles
    ]


def _settle_units(table: Table, usual_load_kg: float) -> None:
    """A bare capacity of 20 is in tonnes, unless the stops' loads are as small and so share its unit."""
    for name in table.matches.keys() & {"payload_kg", "kerb_kg", "gross_kg"}:
        most = max(numbers_in(table.sample(table.matches[name].at)), default=math.inf)
        if most <= _MOST_TONNES and (name != "payload_kg" or most < usual_load_kg):
            assume_unit(table, name, "t", "the numbers are too small for kg")
        else:
            assume_unit(table, name, "kg")
    if "height_m" in table.matches:
        most = max(numbers_in(table.sample(table.matches["height_m"].at)), default=0)
        assume_unit(table, "height_m", next(unit for unit, top in _TALLEST.items() if most <= top))
    if "top_kmh" in table.matches:
        assume_unit(table, "top_kmh", "kmh")
    if "max_distance_km" in table.matches:
        far = min(numbers_in(table.sample(table.matches["max_distance_km"].at)), default=0) > _MOST_KM
        assume_unit(table, "max_distance_km", "m" if far else "km")


def _skip_clutter(table: Table) -> None:
    totals = [
        row.number
        for row in table.rows
        if any(isinstance(cell, str) and is_word_for_total(cell, table.lexicon) for cell in row.cells)
    ]
    table.skip(totals, "Skipped as a row of totals.")
    table.skip([row.number for row in table.rows if is_rule(row)], "Skipped as a rule.")


def _is_one_row_a_vehicle(table: Table, records: dict[int, Values], default: VehicleType) -> bool:
    """Without counts, a list of presets offers any number of each, and a list of vehicles offers those."""
    if "count" in table.matches or not records:
        return False
    labels = [tuple(map(values.get, ("name", "type", "preset", "depot"))) for values in records.values()]
    if len(set(labels)) < len(labels):
        return True
    name = table.matches.get("name")
    if "preset" in table.matches or not isinstance(default.fuel, PhysicalFuel):
        return name is not None and bool(meanings_of(table.layout.headings[name.at]) & {"id", "plate"})
    return not all(_named_preset({"name": v.get("name", v.get("type", ""))}) for v in records.values())


def _named_preset(values: Values) -> VehicleType | None:
    for column in ("preset", "type", "name"):
        with suppress(InputError):
            return PRESETS[named_values.preset(values.get(column, ""))]
    return None


def _most_alike_preset(values: Values, default: VehicleType) -> VehicleType:
    """The preset nearest in size. A benchmark's own vehicle stays, since its fuel model is part of it."""
    if not isinstance(default.fuel, PhysicalFuel):
        return default
    if 0 < values.get("gross_kg", 0) < math.inf:
        return min(
            _ROAD_PRESETS, key=lambda v: abs(math.log((v.kerb_kg + v.payload_kg) / values["gross_kg"]))
        )
    if "payload_kg" in values:
        return next(
            (v for v in _ROAD_PRESETS if values["payload_kg"] <= _PAYLOAD_ALLOWANCE * v.payload_kg),
            _ROAD_PRESETS[-1],
        )
    return _ROAD_PRESETS[0] if _VAN.search(f"{values.get('type')} {values.get('name')}") else default


def _changed(base: VehicleType, values: Values) -> VehicleType:
    own = {name: value for name, value in values.items() if name in _OWN_FIELDS}
    of_fuel = {name: value for name, value in values.items() if name in FUEL_FIELDS}
    for name in of_fuel:
        if not hasattr(base.fuel, name):
            raise InputError(f"The fuel model of {base.name} does not use this. Leave it blank.", field=name)
    if "count" in own and own["count"].is_integer():
        own["count"] = int(own["count"])
    if "type" in values:
        own.setdefault("name", values["type"])
    if "gross_kg" in values:
        if "payload_kg" in own:
            own.setdefault("kerb_kg", values["gross_kg"] - own["payload_kg"])
        own.setdefault("payload_kg", values["gross_kg"] - own.get("kerb_kg", base.kerb_kg))
        if min(own["payload_kg"], own.get("kerb_kg", 1)) <= 0:
            raise InputError(
                "The gross weight must exceed the kerb weight and the payload.", field="gross_kg"
            )
    return replace(base, fuel=replace(base.fuel, **of_fuel), **own)


def _add(fleet: dict[str, VehicleType], vehicle: VehicleType, one_each: bool) -> None:
    """Rows that are alike are more of one type, and a name that is shared by others gets a number."""
    for name, other in fleet.items():
        same_name = re.sub(r" \(\d+\)$", "", name) == vehicle.name
        if one_each and same_name and replace(other, name=vehicle.name, count=1) == vehicle:
            fleet[name] = replace(other, count=(other.count or 0) + 1)
            return
    name = unused_id(vehicle.name, fleet)
    fleet[name] = replace(vehicle, name=name)

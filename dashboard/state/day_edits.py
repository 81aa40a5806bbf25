"""A planner's typed changes to depots, vehicle types and stops.

Each function raises InputError, with a message for the planner, where the change cannot be made.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from engine import PRESETS, Day, InputError, Stop, VehicleType
from engine.editing import orders
from engine.files.common.coordinates import Position, pair
from engine.files.spreadsheet.times import span
from engine.problem.home_depots import fleet_for
from engine.problem.skills import lacking, skill_key
from engine.problem.words import DAY_S, listed
from engine.reports.working_day import STOP_FIELDS, restated_columns

_OF_MODEL = ("preset", "kerb_kg", "payload_kg", "top_kmh", "min_kmh", "fixed_cost", "euro_class", "fuel")
_FARTHEST_DEG = 15.0  # from a depot to the nearest stop: over 1,500 km is a slip, not a day's drive
_KM_PER_DEG = 111.2


def hours(text: str) -> tuple[float | None, float | None]:
    """The bounds of `06:00-14:00`, `from 6` or nothing. An end before the start is on the next day."""
    if not text.strip():
        return None, None
    # The page writes a later day's time as 02:00 (+1 day), which the reader knows as 26:00.
    spelt = re.sub(
        r"(\d\d?)(:\d\d) ?\(\+(\d) days?\)", lambda at: f"{int(at[1]) + 24 * int(at[3])}{at[2]}", text
    )
    advice = f"“{text}” cannot be read as hours. Write them like 06:00-14:00, from 06:00 or by 14:00."
    try:
        found = span(spelt)
    except InputError:
        raise InputError(advice) from None
    start_s, end_s = (None if bound is None else bound.seconds for bound in found[:2])
    if found.remark or (start_s is not None and start_s == end_s):
        raise InputError(advice)
    if start_s is not None and end_s is not None and end_s < start_s:
        end_s += DAY_S
    return start_s, end_s


def position(text: str) -> Position | None:
    """What was typed for the depot. Raises InputError unless it is blank or a position."""
    try:
        return pair(text) if text.strip() else None
    except InputError:
        raise InputError(
            f'The depot\'s position "{text}" is not a latitude and a longitude. Write it like 50.85, 4.35.'
        ) from None


def skills(text: str | None) -> tuple[str, ...]:
    """Those between the commas, each once."""
    named = (" ".join(part.split()) for part in re.split(r"[,;|\n]", text or ""))
    return tuple({skill_key(skill): skill for skill in named if skill_key(skill)}.values())


def unmet_skills(day: Day) -> list[str]:
    """What stops need and no vehicle has, which is often a slip in spelling."""
    needed = {skill_key(skill): skill for stop in day.stops for skill in stop.skills}
    return lacking(needed.values(), (skill for kind in day.fleet if kind.count != 0 for skill in kind.skills))


def of_model(kind: VehicleType, preset: str) -> VehicleType:
    """The type with another model's weights and engine. What the planner gave it stays."""
    model = PRESETS[preset]
    name = preset + kind.name.removeprefix(kind.base_name) if kind.base_name in PRESETS else kind.name
    own_height = kind.preset in PRESETS and kind.height_m != PRESETS[kind.preset].height_m
    height_m = kind.height_m if own_height else model.height_m
    return replace(
        kind, name=name, height_m=height_m, **{field: getattr(model, field) for field in _OF_MODEL}
    )


def moved_to(day: Day, kind: VehicleType, depot_id: str) -> VehicleType:
    """The type at another home depot. A name that ends in its depot follows."""
    name = kind.name if kind.base_name == kind.name else f"{kind.base_name}@{depot_id}"
    moved = replace(kind, name=name, depot=depot_id)
    if name != kind.name and any(other.name == name for other in day.fleet):
        raise InputError(f"The fleet has “{moved.label}” already. Remove this type, or rename it first.")
    return moved


def new_type(day: Day) -> VehicleType:
    """One to add. Among several depots it starts at the first, or the day would put it at each."""
    taken = {kind.label for kind in day.fleet}
    name = next(name for number in count(1) if (name := f"New type {number}") not in taken)
    return VehicleType.from_preset("truck_7.5t", name=name, depot=day.depots[0].id if day.depots[1:] else "")


def placed(day: Day, depot: Stop, position: tuple[float, float] | None) -> Stop:
    """The depot at this position, as high as the nearest place, so that no false climb leads to it."""
    if position is None:
        raise InputError("A depot needs a position. Write its latitude and longitude like 50.85, 4.35.")
    moved = replace(depot, lat=position[0], lon=position[1])
    nearest = orders.nearest(day.places, moved)
    if (gap_deg := orders.apart_deg(nearest, moved)) > _FARTHEST_DEG:
        raise InputError(
            f"That position is about {round(gap_deg * _KM_PER_DEG, -2):,.0f} km from the nearest stop. "
            f"The latitude comes first, as in {nearest.lat:.2f}, {nearest.lon:.2f}."
        )
    return replace(moved, elevation_m=nearest.elevation_m)


def depot_name(day: Day, text: str, own_id: str | None = None) -> str:
    """A name for a new depot, or for the one with this id."""
    if not (name := " ".join(text.split())):
        raise InputError("A depot needs a name.")
    if name.casefold() in (depot.label.casefold() for depot in day.depots if depot.id != own_id):
        raise InputError(f"There is a depot called “{name}” already. Choose another name.")
    return name


def new_depot(day: Day, name: str, position: tuple[float, float] | None, opening: str) -> Stop:
    """One to add. Its id is its name where that is free, since vehicles are called after it."""
    name = depot_name(day, name)
    taken = {place.id for place in day.places} | {row.id for row in day.set_aside}
    ids = (name if number == 1 else f"{name} {number}" for number in count(1))
    start_s, end_s = hours(opening)
    depot = Stop(
        id=next(each for each in ids if each not in taken),
        name=name,
        window_start_s=start_s,
        window_end_s=end_s,
    )
    return placed(day, depot, position)


def with_depots(day: Day, depots: Sequence[Stop]) -> dict[str, Any]:
    """The parts of the day that change with its depots. Vehicle types keep their names and their homes.

    Those that come "as many as needed" also serve a new depot, and go with a depot that is removed.
    """
    ids = [depot.id for depot in depots]
    before = [depot.id for depot in day.depots]
    if ids == before:
        return {"depots": tuple(depots)}
    fleet = [replace(kind, depot=day.depot_of(kind).id) for kind in day.fleet]
    unlimited = {kind.base_name: kind for kind in reversed(fleet) if kind.count is None}
    fleet += [
        replace(kind, name=f"{name}@{depot}", depot=depot)
        for depot in ids
        if depot not in before
        for name, kind in reversed(unlimited.items())
    ]
    kept = [kind for kind in fleet if kind.depot in ids]
    twins = {kind.base_name for kind in kept}
    if stranded := [kind for kind in fleet if kind.depot not in ids and kind.base_name not in twins]:
        raise InputError(
            f"{listed([kind.label for kind in stranded], 4)} would be left with no home depot. "
            "Under Fleet, first choose another one or remove the type."
        )
    if len(ids) == 1:
        kept = [kind if kind.base_name != kind.name else replace(kind, depot="") for kind in kept]
    return {"depots": tuple(depots), "fleet": tuple(kept)}


def with_cells(stops: Sequence[Stop], cells: Mapping[str, Mapping[str, Any]]) -> tuple[Stop, ...]:
    """The stops with these of their STOP_FIELDS, by id and field. An emptied cell means none."""

    def edited(stop: Stop) -> Stop:
        values: dict[str, Any] = {
            name: skills(cell) if name == "skills" else cell or 0 for name, cell in cells[stop.id].items()
        }
        try:
            changed = replace(stop, **values)
        except InputError as error:
            raise InputError(f"{stop.label}: {error}", field=error.field) from None
        return replace(changed, priority=int(changed.priority))

    changed = [edited(stop) if stop.id in cells else stop for stop in stops]
    # The file's own copy of an edited column would put the old value on the driver's sheet.
    stale = restated_columns(stops) - restated_columns(changed)
    return tuple(
        replace(stop, extras=tuple(cell for cell in stop.extras if cell[0] not in stale)) if stale else stop
        for stop in changed
    )


def as_loaded(stops: Sequence[Stop], loaded: Sequence[Stop]) -> tuple[Stop, ...]:
    """The stops with their STOP_FIELDS as the files gave them. Added and cancelled orders stay so."""
    given = {stop.id: stop for stop in loaded}

    def undone(stop: Stop) -> Stop:
        old = given.get(stop.id, stop)
        return stop if old is stop else replace(stop, **{name: getattr(old, name) for name in STOP_FIELDS})

    return tuple(map(undone, stops))


def with_parts(day: Day, source: Day, parts: Collection[str]) -> Day:
    """The day with these settings of another. Its fleet then names no depot that it lacks."""
    values: dict[str, Any] = {part: getattr(source, part) for part in parts}
    owner = source if "fleet" in parts else day
    values["fleet"] = fleet_for(owner.fleet, owner.depots, values.get("depots", day.depots))
    return replace(day, **values)


def fitting(day: Day, edited: Day, parts: list[str]) -> list[str]:
    """Those of the edited day's parts that can go into another day, whose depots may not be the fleet's."""
    try:
        replace(day, **{part: getattr(edited, part) for part in parts})
    except InputError:
        return [part for part in parts if part not in ("depots", "fleet", "stops")]
    return parts

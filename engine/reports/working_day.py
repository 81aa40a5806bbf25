"""The rules of a working day in a planner's words: breaks, volume, skills, caps and locks. All is plain text.

Whatever a day does not use comes out empty, so that a plain day's pages stay plain.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine import Break, Day, Leg, Route, Rules, Stop, VehicleType
from engine.files.common import skills
from engine.files.common.volumes import has_volumes
from engine.files.orders import priorities
from engine.problem.units import Units
from engine.problem.words import clock, counted, duration
from engine.reports import wording

STOP_FIELDS = ("delivery_volume", "pickup_volume", "skills", "priority")
_OF_A_STOP_FIELD = re.compile("pallet|volume|m[3³]|skill|priorit", re.IGNORECASE)


class AtStop(NamedTuple):
    """The breaks at one stop, on either side of its service."""

    before: list[Break]
    after: list[Break]


def breaks_at_stop(route: Route, at: int) -> AtStop:
    """At the end of the leg with this index. One after the service belongs to the next leg."""
    onward = route.legs[at + 1].breaks if at + 1 < len(route.legs) else ()
    return AtStop(
        [rest for rest in route.legs[at].breaks if rest.where == "end"],
        [rest for rest in onward if rest.where == "start"],
    )


def uses_volume(day: Day) -> bool:
    """Whether any order takes up room."""
    return has_volumes(day.stops)


def repeated_columns(stops: Sequence[Stop]) -> set[str]:
    """The user's own columns that say just what one of the STOP_FIELDS does, at every stop."""

    def plain(value: object) -> str:
        text = ", ".join(value) if isinstance(value, tuple) else str(value)
        return text.removesuffix(".0").removeprefix("0")

    columns = [[plain(getattr(stop, name)) for stop in stops] for name in STOP_FIELDS]
    rows = [dict(stop.extras) for stop in stops]
    return {
        heading
        for heading in filter(_OF_A_STOP_FIELD.search, {heading for row in rows for heading in row})
        if any(cells := [plain(row.get(heading, "")) for row in rows]) and cells in columns
    }


def restated_columns(stops: Sequence[Stop]) -> set[str]:
    """The `repeated_columns`, and those that say in the user's own way what `needs` does."""

    def restates(stop: Stop, heading: str, cell: str | float) -> bool:
        return skills.restates(stop.skills, heading, cell) or bool(
            priorities.word_for(stop.priority, heading, cell)
        )

    filled = [(stop, heading, cell) for stop in stops for heading, cell in stop.extras if cell != ""]
    restated = {heading for _, heading, _ in filled}
    for stop, heading, cell in filled:
        if heading in restated and not restates(stop, heading, cell):
            restated.remove(heading)
    return restated | repeated_columns(stops)


def break_times(rest: Break) -> str:
    """`12:10–12:55`."""
    return f"{clock(rest.start_s)}–{clock(rest.end_s)}"


def break_place(rest: Break, leg: Leg, places: Mapping[str, Stop]) -> str:
    """Where a break of this leg is taken, to follow its times."""
    origin = places[leg.from_id].label
    destination = places[leg.to_id].label
    return {
        "start": f"at {origin}, before leaving",
        "road": f"at the roadside, {into_leg(rest)} to {destination}",
        "end": f"at {destination}, before service",
    }[rest.where]


def into_leg(rest: Break) -> str:
    """`85 km into the drive`."""
    return f"{wording.number(rest.at_km, int(rest.at_km < 10))} km into the drive"


def break_lines(leg: Leg, places: Mapping[str, Stop]) -> list[str]:
    """A driver's instruction for each break of a leg, all of which come before the service at its end."""
    return [
        f"Break {break_times(rest)} ({duration(rest.end_s - rest.start_s)}) {break_place(rest, leg, places)}"
        for rest in leg.breaks
    ]


def reserve(route: Route) -> str:
    """What to load beyond the orders, and what to do if it is not enough."""
    if route.return_chance is None:
        return ""
    mass = wording.number(route.reserve_kg)
    load = f"Load a reserve of {mass} kg beyond the orders; the loads shown include it."
    load = "Load no reserve." if mass == "0" else load
    return f"{load} If the vehicle runs out or fills up, return to the depot, then finish that stop."


def lock(day: Day, route: Route) -> str:
    """`locked`, `2 pinned`, or nothing."""
    own = [each for each in day.locks if each.vehicle == route.vehicle]
    if any(each.whole_route for each in own):
        return "locked"
    pinned = {stop for each in own for stop in each.stop_ids}
    return f"{len(pinned):,} pinned" if pinned else ""


def needs(stop: Stop) -> str:
    """`needs tail lift, high priority`."""
    found = [f"needs {wording.listed(stop.skills)}"] * bool(stop.skills)
    return ", ".join(found + ([_priority(stop)] if stop.priority else []))


def _priority(stop: Stop) -> str:
    """In the file's own word if it has one, since a bare "priority 1" reads as the first."""
    word = next(filter(None, (priorities.word_for(stop.priority, *cell) for cell in stop.extras)), "")
    return f"{word} priority" if word else f"priority {wording.number(stop.priority)} (higher wins)"


def caps(owner: Rules | VehicleType) -> str:
    """`12 stops and 300 km`."""
    found = [counted(int(owner.max_stops), "stop")] if owner.max_stops else []
    return wording.listed(
        found + ([f"{round(owner.max_distance_km, 1):,.10g} km"] if owner.max_distance_km else [])
    )


def break_rule(rules: Rules) -> str:
    """`45 min after at most 4 h 30 min of driving`."""
    if rules.break_after_s is None:
        return ""
    return f"{duration(rules.break_s)} after at most {duration(rules.break_after_s)} of driving"


def terms(day: Day, kind: VehicleType) -> dict[str, str]:
    """What a vehicle type has and may do, as a phrase for each topic."""
    hours = wording.hours(kind.shift_start_s, kind.shift_end_s, Units.of(day))
    return {
        "depot": f"from {day.depot_of(kind).label}" if len(day.depots) > 1 else "",
        "hours": "" if kind.shift_start_s is None and kind.shift_end_s is None else f"works {hours}",
        "volume": "" if kind.volume is None else f"room for {wording.volume(kind.volume, day.volume_unit)}",
        "skills": f"has {_equipment(kind)}" if kind.skills else "",
        "caps": f"at most {caps(kind)}" if caps(kind) else "",
        "breaks": {None: "", True: "takes breaks", False: "takes no breaks"}[kind.takes_breaks],
        "correction": "fuel corrected from your logs" if kind.fuel_correction else "",
    }


def _equipment(kind: VehicleType) -> str:
    """`fridge (chilled) and crane`: a vehicle also goes by the stops' word for what it has."""
    words: dict[str, list[str]] = {}
    for skill in kind.skills:
        words.setdefault(skills.meaning(skill) or skill, []).append(skill)
    return wording.listed([f"{own} ({', '.join(rest)})" if rest else own for own, *rest in words.values()])


def rules_in_use(day: Day) -> list[tuple[str, str]]:
    """Each rule of the working day that can bind this day's routes, as a name and its value."""
    resting = [kind.label for kind in day.fleet if kind.needs_breaks]
    whom = "" if len(resting) == len(day.fleet) else f", for {wording.listed(resting, 4)}"
    ranked = len({stop.priority for stop in day.stops}) > 1
    found = {
        "Breaks": break_rule(day.rules) + whom if resting and break_rule(day.rules) else "",
        "A route": f"At most {caps(day.rules)}" if caps(day.rules) else "",
        "Priority": "Where not all stops fit, those with a higher number stay in" if ranked else "",
        "Demand": _demand(day) if day.is_uncertain else "",
    }
    return [(name, text) for name, text in found.items() if text]


def _demand(day: Day) -> str:
    spread = "the stops’ own spreads"
    if day.rules.demand_spread:
        spread = f"a spread of {100 * day.rules.demand_spread:g} % unless a stop has its own"
    return (
        f"Uncertain, with {spread}. Reloading takes {duration(day.rules.reload_s)}. Return trips are in the "
        "cost, and not in the fuel, distances or times"
    )

"""What a day's stops and depots ask of its fleet, and the fleet does not give."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.files.common.skills import distinct, meaning
from engine.files.common.volumes import has_volumes
from engine.files.spreadsheet.quoting import listed, nearest, quoted
from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.skills import lacking
from engine.problem.words import counted

_SKILLS_EXPLAINED = 5


def in_the_stops_words(day: Day, notes: list[str]) -> Day:
    """The day with a vehicle's `liftgate` serving for the stops' `tail lift`."""
    needed = distinct(skill for stop in day.stops for skill in stop.skills)
    pairs: dict[tuple[str, str], None] = {}

    def equipped(vehicle: VehicleType) -> VehicleType:
        same = {
            skill: own
            for skill in lacking(needed, vehicle.skills)
            for own in vehicle.skills
            if meaning(own) == meaning(skill)
        }
        pairs.update(dict.fromkeys(same.items()))
        return replace(vehicle, skills=(*vehicle.skills, *same))

    fleet = tuple(map(equipped, day.fleet))
    notes += [f"Took the fleet's {quoted(own)} to be the stops' {quoted(skill)}." for skill, own in pairs]
    return replace(day, fleet=fleet) if pairs else day


def in_the_fleets_words(day: Day, fleet: Sequence[VehicleType], notes: list[str]) -> Day:
    """The day with a stop's `liftgate` as the `tail lift` of a fleet that is to stay as it is."""
    offered = distinct(skill for vehicle in fleet for skill in vehicle.skills)
    words = {meaning(own): own for own in offered}
    unknown = lacking(dict.fromkeys(skill for stop in day.stops for skill in stop.skills), offered)
    same = {skill: words[meaning(skill)] for skill in unknown if meaning(skill) in words}
    notes += [
        f"Took the stops' {quoted(skill)} to be the fleet's {quoted(own)}." for skill, own in same.items()
    ]
    stops = (
        replace(stop, skills=distinct(same.get(skill, skill) for skill in stop.skills)) for stop in day.stops
    )
    return replace(day, stops=tuple(stops)) if same else day


def lacking_skills(day: Day) -> Iterator[str]:
    """A remark for each of the first few skills that no vehicle has."""
    offered = distinct(skill for vehicle in day.fleet if vehicle.count != 0 for skill in vehicle.skills)
    missing = lacking(distinct(skill for stop in day.stops for skill in stop.skills), offered)
    for skill in missing[:_SKILLS_EXPLAINED]:
        stops = [stop.label for stop in day.stops if not lacking([skill], stop.skills)]
        hint = f" Did you mean {quoted(meant)}?" if (meant := nearest(skill, offered, likeness=0.75)) else ""
        yield (
            f"No vehicle has the skill {quoted(skill)}, so {counted(len(stops), 'stop')} cannot be served: "
            f"{listed(stops, 3)}.{hint} Give it to one in a fleet column headed skills."
        )
    if missing[_SKILLS_EXPLAINED:]:
        yield f"Nor has any vehicle {listed([quoted(skill) for skill in missing[_SKILLS_EXPLAINED:]])}."


def remarks(day: Day) -> Iterator[str]:
    """Notes on vehicles with no depot, depots with no vehicle, and volumes that only one side gives."""
    fleet = [vehicle for vehicle in day.fleet if vehicle.count != 0]
    if len(day.depots) > 1:
        if homeless := [quoted(vehicle.label) for vehicle in fleet if not vehicle.depot]:
            yield (
                f"No depot is given for {listed(homeless)}, so they start from the first, "
                f"{quoted(day.depots[0].label)}. Give their depot in a fleet column headed depot."
            )
        used = {day.depot_of(vehicle).id for vehicle in fleet}
        if idle := [quoted(depot.label) for depot in day.depots if depot.id not in used]:
            yield f"No vehicle starts from {listed(idle)}, so no route does."
    unlimited = [quoted(vehicle.label) for vehicle in fleet if vehicle.volume is None]
    if not has_volumes(day.stops):
        if len(unlimited) < len(fleet):
            yield f"No stop has a volume, so the vehicles' room in {day.volume_unit} limits no load."
    elif unlimited:
        whose = "any vehicle" if len(unlimited) == len(fleet) else listed(unlimited)
        yield (
            f"The stops have volumes in {day.volume_unit}, and no limit on them is given for {whose}. To set "
            "one, give the fleet a column headed volume."
        )

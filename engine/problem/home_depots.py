"""Gives a fleet its home depots again after the day's depots have changed."""

from collections.abc import Sequence
from dataclasses import replace

from engine.problem.fleet import VehicleType
from engine.problem.stops import Stop


def fleet_for(
    fleet: Sequence[VehicleType], earlier: Sequence[Stop], depots: Sequence[Stop]
) -> tuple[VehicleType, ...]:
    """A fleet of the `earlier` depots for a day with these. A type whose depot has gone names none."""
    ids = {depot.id for depot in depots}
    if ids == {depot.id for depot in earlier}:
        return tuple(fleet)
    kinds: dict[str, VehicleType] = {}
    for kind in fleet:
        if kind.name != kind.base_name or kind.depot not in ids:
            kind = replace(kind, name=kind.base_name, depot="")
        if twin := kinds.get(kind.name):
            count = None if twin.count is None or kind.count is None else twin.count + kind.count
            kind = replace(twin, count=count)
        kinds[kind.name] = kind
    return tuple(kinds.values())

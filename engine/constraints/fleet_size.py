"""A plan uses no more vehicles of a type than the fleet has. This is a rule of the plan, not of a route."""

from collections.abc import Iterator

from engine.compiler.jit import inline
from engine.compiler.records import Ints, Table
from engine.model.data import Vehicle
from engine.problem.fleet import VehicleType
from engine.problem.words import counted


@inline
def has_idle(vehicles: Table[Vehicle], in_use: Ints, vehicle_type: int) -> bool:
    """Whether a vehicle of this type stands idle. `in_use` counts the routes of each type."""
    return bool(in_use[vehicle_type] < vehicles[vehicle_type].available)


def beyond_fleet(vehicle: VehicleType, used: int) -> Iterator[str]:
    """The violation, if any, of the route that brings this type's routes to `used`."""
    if vehicle.count is not None and used > vehicle.count:
        yield f'The fleet has only {counted(vehicle.count, "vehicle")} of type "{vehicle.label}".'

"""What the planner has decided, and a search must keep."""

from dataclasses import dataclass

from engine.problem.checks import InputError


@dataclass(frozen=True, kw_only=True, slots=True)
class Lock:
    """Stops that stay on one vehicle, which is named as in a plan: `Truck 2`.

    With `whole_route` the vehicle serves just these, in this order. Otherwise they are pinned to it: the
    search orders them, and may add others. `vehicle_type` is needed where the name does not tell the type.
    """

    vehicle: str
    stop_ids: tuple[str, ...]
    whole_route: bool = False
    vehicle_type: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.vehicle, str) or not self.vehicle:
            raise InputError("A lock needs the name of a vehicle.", field="vehicle")
        if isinstance(self.stop_ids, str):
            raise InputError("A lock's stop_ids must be a list of ids.", field="stop_ids")
        object.__setattr__(self, "stop_ids", tuple(self.stop_ids))

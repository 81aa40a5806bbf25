"""Routes as the methods exchange them: by numbers alone, with no timetable."""

from typing import NamedTuple, TypeAlias


class Tour(NamedTuple):
    """A route by numbers: the vehicle type's place in the fleet, and the stops' among the day's places."""

    vehicle_type: int
    stops: tuple[int, ...]


Tours: TypeAlias = tuple[Tour, ...]

"""The columns of a plan as CSV, which has a row for each leg and for each unassigned stop."""

from collections.abc import Iterable

from engine.files.spreadsheet import cells
from engine.files.spreadsheet.grid import Cell

NO_VEHICLE = "(unassigned)"

# These two columns describe a whole route. Its roadside breaks are given by their distance from the depot.
BREAKS = "route_breaks_km"
RESERVE = "route_reserve_kg"

HEADINGS = (
    *("vehicle", "vehicle_type", "from", "stop", "name", "status", "depart", "arrive", "start"),
    *("window_start", "window_end", "delivery_kg", "pickup_kg", "cruise_kmh", "distance_km", "load_kg"),
    *("fuel_l", "tonne_km", "allocated_co2e_kg", "allocated_co2e_well_to_wheel_kg", "remarks", "lat", "lon"),
    *("depart_s", "arrive_s", "start_s", "late_s", "format", BREAKS, RESERVE),
)


def breaks_cell(breaks_km: Iterable[float]) -> str | None:
    """The distances as text with a unit, so that no spreadsheet takes it for a number and rounds it."""
    return "; ".join(f"{at_km:.12f} km" for at_km in breaks_km) or None


def read_breaks(cell: Cell) -> tuple[float, ...]:
    """The distances in a cell that `breaks_cell` wrote."""
    parts = (part.strip().removesuffix("km").strip() for part in cells.text(cell).split(";"))
    return tuple(cells.number(part, cells.doubtful_mark(part)) for part in parts if part)

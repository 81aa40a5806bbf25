"""What there is to say about a benchmark day whose figures have no units. All is plain text."""

from engine import Day, Plan
from engine.problem.loads import WEIGHT
from engine.problem.units import in_file_units, plain
from engine.reports import loads, wording, working_day


def cost_meaning(day: Day) -> str:
    """What the file's objective is."""
    if _is_timed(day):
        return "The cost is the routes' total duration, in the file's own units."
    return "The cost is the file's distance, in its own units."


def is_objective(day: Day, plan: Plan) -> bool:
    """Whether the plan's cost is a benchmark file's objective, which other prices in the settings undo."""
    if _is_timed(day):
        return in_file_units(day) and plan.total_cost == plan.cost.wages
    return in_file_units(day) and day.prices.per_km == 1_000 and plan.total_cost == plan.cost.distance


def _is_timed(day: Day) -> bool:
    return day.prices.per_km == 0 and day.prices.wage_per_h == 3_600


def assumptions(day: Day) -> dict[str, list[tuple[str, str]]]:
    """The day's rules by topic, each as a name and its value."""
    shift = day.rules.max_shift_s
    late = f"Up to {plain(day.rules.max_late_s)}" if day.rules.max_late_s else "Not allowed"
    driving = (
        "Speeds change with the time of day" if day.traffic else "A unit of distance takes a unit of time"
    )
    return {
        "Rules": [
            ("Driving", driving),
            ("Late", late),
            ("Longest route", plain(shift) if shift else "No limit"),
            *wording.opening_hours(day),
            *working_day.rules_in_use(day),
        ],
        "Fleet": [(kind.label, wording.vehicles(kind)) for kind in day.fleet],
        "Model": [("Distances", "From the file"), ("Fuel and weather", "Play no part")],
    }


def route_rows(day: Day, plan: Plan) -> list[list[str]]:
    """Headings, then a row for each route."""
    payloads = {kind.name: kind.payload_kg for kind in day.fleet}
    rows = [["Vehicle", "Stops", "Leaves", "Back", "Full", "Cost"]]
    for route in plan.routes:
        fullest = loads.peak(route, WEIGHT) / payloads[route.vehicle_type]
        figures = plain(route.depart_s), plain(route.return_s), f"{fullest:.0%}", plain(route.cost.total)
        rows.append([route.vehicle, str(len(route.stop_ids)), *figures])
    return rows

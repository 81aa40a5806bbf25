"""A plan as CSV, one row for each leg."""

import csv
import io

from engine.files import cells
from engine.files.plan_json import leg_fields
from engine.files.versions import FORMAT
from engine.problem.plan import Plan
from engine.problem.words import clock

HEADINGS = (
    *("vehicle", "vehicle_type", "from", "stop", "depart", "arrive", "start"),
    *(
        "cruise_kmh",
        "distance_km",
        "load_kg",
        "fuel_l",
        "depart_s",
        "arrive_s",
        "start_s",
        "late_s",
        "format",
    ),
)


def plan_to_csv(plan: Plan) -> str:
    """The plan's legs in driving order, with a byte-order mark for Excel. `read_routes` reads it back."""
    text = io.StringIO()
    writer = csv.DictWriter(text, HEADINGS)
    writer.writeheader()
    for route in plan.routes:
        for leg in route.legs:
            row = {"vehicle": route.vehicle, "vehicle_type": route.vehicle_type, **leg_fields(leg)}
            row |= {name: clock(row[f"{name}_s"]) for name in ("depart", "arrive", "start")}
            row |= {"stop": row.pop("to"), "format": FORMAT}
            writer.writerow({name: cells.guarded(value) for name, value in row.items()})
    return "\ufeff" + text.getvalue()

"""A plan as JSON."""

import json
from dataclasses import asdict
from typing import Any

from engine.files.versions import FORMAT
from engine.problem.plan import Leg, Plan, Route


def plan_to_json(plan: Plan) -> str:
    """The plan as JSON, unrounded and in ASCII. `read_routes` reads it back."""
    return json.dumps(plan_document(plan), indent=2, allow_nan=False)


def plan_document(plan: Plan) -> dict[str, Any]:
    """The plan as JSON's types."""
    return {
        "format": FORMAT,
        **_figures(plan),
        "conditions": asdict(plan.conditions),
        "legs_from": plan.legs_from,
        "tagged_share": plan.tagged_share,
        "routes": [_route(route) for route in plan.routes],
        "unassigned": [{"id": stop.id, "reason": stop.reason, "kind": stop.kind} for stop in plan.unassigned],
        "violations": plan.violations,
        "search": asdict(plan.search) if plan.search else None,
    }


def leg_fields(leg: Leg) -> dict[str, Any]:
    """A leg under the names that files give it."""
    figures = ("depart_s", "arrive_s", "start_s", "cruise_kmh", "distance_km", "load_kg", "fuel_l", "late_s")
    fields = {name: float(getattr(leg, name)) for name in figures}
    # Loads are running sums, which would leave 1e-13 kg on an empty vehicle. Adding 0.0 turns -0.0 into 0.0.
    return {"from": leg.from_id, "to": leg.to_id, **fields, "load_kg": round(fields["load_kg"], 9) + 0.0}


def _figures(priced: Plan | Route) -> dict[str, Any]:
    return {
        "total_cost": priced.cost.total,
        "cost": priced.cost.parts,
        "fuel_l": priced.fuel_l,
        "fuel_by_cause_l": priced.fuel_by_cause.parts,
        "co2e_kg": priced.co2e_kg,
        "co2e_well_to_wheel_kg": priced.co2e_well_to_wheel_kg,
        "distance_km": priced.distance_km,
    }


def _route(route: Route) -> dict[str, Any]:
    return {
        "vehicle": route.vehicle,
        "vehicle_type": route.vehicle_type,
        **_figures(route),
        "violations": route.violations,
        "legs": [leg_fields(leg) for leg in route.legs],
    }

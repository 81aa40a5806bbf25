"""A plan as JSON."""

import json
from dataclasses import asdict
from typing import Any

from engine.files.versions import FORMAT
from engine.problem.plan import Leg, Plan, Route, SearchReport


def plan_to_json(plan: Plan) -> str:
    """The plan as JSON, unrounded and in ASCII. `read_routes` reads it back."""
    return json.dumps(plan_document(plan), indent=2, allow_nan=False)


def plan_document(plan: Plan) -> dict[str, Any]:
    """The plan as JSON's types."""
    absent = _absent_parts(plan)
    return {
        "format": FORMAT,
        **_figures(plan, absent),
        "conditions": asdict(plan.conditions),
        "legs_from": plan.legs_from,
        "tagged_share": plan.tagged_share,
        "routes": [_route(route, absent) for route in plan.routes],
        "unassigned": [{"id": stop.id, "reason": stop.reason, "kind": stop.kind} for stop in plan.unassigned],
        "violations": plan.violations,
        "search": search_fields(plan.search) if plan.search else None,
    }


def search_fields(search: SearchReport) -> dict[str, Any]:
    """The search's report. The exact model's figures are left out where there are none."""
    return {name: value for name, value in asdict(search).items() if value is not None}


def leg_fields(leg: Leg) -> dict[str, Any]:
    """A leg under the names that files give it."""
    figures = ("depart_s", "arrive_s", "start_s", "cruise_kmh", "distance_km", "load_kg", "fuel_l", "late_s")
    fields = {name: float(getattr(leg, name)) for name in figures}
    # Loads are running sums, which would leave 1e-13 kg on an empty vehicle. Adding 0.0 turns -0.0 into 0.0.
    return {"from": leg.from_id, "to": leg.to_id, **fields, "load_kg": round(fields["load_kg"], 9) + 0.0}


def _absent_parts(plan: Plan) -> set[str]:
    """The parts of cost and fuel that a day has only with uncertain demand, or with a fuel correction."""
    applies = {
        "recourse": any(route.return_chance is not None for route in plan.routes),
        "correction": any(route.fuel_by_cause.correction for route in plan.routes),
    }
    return {part for part, present in applies.items() if not present}


def _figures(priced: Plan | Route, absent: set[str]) -> dict[str, Any]:
    def present(parts: dict[str, float]) -> dict[str, float]:
        return {name: value for name, value in parts.items() if name not in absent}

    return {
        "total_cost": priced.cost.total,
        "cost": present(priced.cost.parts),
        "fuel_l": priced.fuel_l,
        "fuel_by_cause_l": present(priced.fuel_by_cause.parts),
        "co2e_kg": priced.co2e_kg,
        "co2e_well_to_wheel_kg": priced.co2e_well_to_wheel_kg,
        "distance_km": priced.distance_km,
    }


def _route(route: Route, absent: set[str]) -> dict[str, Any]:
    risk = {"reserve_kg": route.reserve_kg, "return_chance": route.return_chance}
    has_volume = any(leg.volume for leg in route.legs)
    return {
        "vehicle": route.vehicle,
        "vehicle_type": route.vehicle_type,
        **_figures(route, absent),
        **(risk if route.return_chance is not None or route.reserve_kg else {}),
        "violations": route.violations,
        "legs": [_leg(leg, has_volume=has_volume) for leg in route.legs],
    }


def _leg(leg: Leg, *, has_volume: bool) -> dict[str, Any]:
    fields = leg_fields(leg)
    if has_volume:
        fields["volume"] = round(leg.volume, 9) + 0.0
    if leg.breaks:
        fields["breaks"] = [asdict(rest) for rest in leg.breaks]
    return fields

"""The fields that CSV, JSON and GeoJSON share, under the names that other programs read."""

from collections.abc import Callable
from typing import Any

from engine.problem.day import Day
from engine.problem.plan import Unassigned
from engine.problem.stops import Stop
from engine.problem.units import PLANNERS_UNITS, Units
from engine.reports.allocation import Share
from engine.reports.working_day import STOP_FIELDS


def share_fields(share: Share | None) -> dict[str, float]:
    """A stop's share under the names that files give it."""
    if share is None:
        return {}
    return {
        "tonne_km": share.tonne_km,
        "allocated_co2e_kg": share.co2e_kg,
        "allocated_co2e_well_to_wheel_kg": share.co2e_well_to_wheel_kg,
    }


def order_fields(place: Stop, units: Units = PLANNERS_UNITS) -> dict[str, Any]:
    """What was ordered, under the names that files give it."""
    bounds = {"window_start": place.window_start_s, "window_end": place.window_end_s}
    return {
        "name": place.name,
        "delivery_kg": float(place.delivery_kg),
        "pickup_kg": float(place.pickup_kg),
        **{name: None if bound is None else units.clock(bound) for name, bound in bounds.items()},
    }


def rule_fields(day: Day) -> Callable[[Stop], dict[str, Any]]:
    """A function that gives a stop's volumes, skills and priority, where any stop of the day has one."""
    names = [name for name in STOP_FIELDS if any(getattr(stop, name) for stop in day.stops)]
    return lambda stop: {
        name: ", ".join(stop.skills) if name == "skills" else getattr(stop, name) for name in names
    }


def left_out_fields(order: Unassigned, place: Stop | None, units: Units = PLANNERS_UNITS) -> dict[str, Any]:
    """The `order_fields` of an unserved order. A bad row's 0 is blank, since it may be a failed reading."""
    found = order_fields(place, units) if place else {}
    return {name: value or None for name, value in found.items()} if order.kind == "bad_row" else found

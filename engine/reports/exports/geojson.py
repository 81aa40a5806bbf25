"""A plan as GeoJSON (RFC 7946): a line for each route, and a point for each place."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from engine.files.plans.as_json import leg_fields
from engine.files.versions import FORMAT
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.stops import Stop
from engine.problem.streets import CREDIT
from engine.problem.words import clock
from engine.reports import colours, working_day
from engine.reports.exports.fields import left_out_fields, order_fields, rule_fields, share_fields
from engine.reports.exports.geometry import Point, point_of, route_line
from engine.reports.exports.text import encodable
from engine.reports.exports.visits import NamedRoute, OwnColumns, Visit, left_out, named_routes

Json = dict[str, Any]


def as_geojson(day: Day, plan: Plan) -> bytes:
    """Properties are flat, since GIS programs show them as a table. Colours follow simplestyle."""
    routes = named_routes(day, plan)
    lines = [(_line(route_line(day, each)), _route(each) | _working_day(day, each)) for each in routes]
    of_rules = rule_fields(day)
    places = [
        (place, about | of_rules(place) if place and about["kind"] != "depot" else about)
        for place, about in _places(day, plan, routes)
    ]
    ours = {name for _, properties in (*lines, *places) for name in properties}
    own = OwnColumns(day, ours, for_programs=True)
    points = [(_point(place), properties | own.of(place)) for place, properties in places]
    features = [
        {"type": "Feature", "id": number, "geometry": geometry, "properties": properties}
        for number, (geometry, properties) in enumerate((*lines, *points), 1)
    ]
    listed = ",\n".join(json.dumps(feature, ensure_ascii=False, allow_nan=False) for feature in features)
    credit = f' "attribution": "{CREDIT}",' if day.roads else ""
    text = f'{{"type": "FeatureCollection", "format": {FORMAT},{credit} "features": [\n{listed}\n]}}\n'
    return encodable(text).encode()


def _route(each: NamedRoute) -> Json:
    route = each.route
    return {
        "kind": "route",
        "name": each.vehicle,
        "vehicle": each.vehicle,
        "vehicle_type": route.vehicle_type,
        "stops": len(each.stops),
        "late_stops": each.late_stops,
        "depart": clock(route.depart_s),
        "arrive": clock(route.return_s),
        "distance_km": route.distance_km,
        "fuel_l": route.fuel_l,
        "co2e_kg": route.co2e_kg,
        "co2e_well_to_wheel_kg": route.co2e_well_to_wheel_kg,
        "total_cost": route.cost.total,
        "remarks": " ".join(route.violations),
        "stroke": each.colour,
    }


def _working_day(day: Day, each: NamedRoute) -> Json:
    route = each.route
    found: Json = {"depot": route.depot_id} if len(day.depots) > 1 else {}
    if route.breaks:
        found["breaks"] = ", ".join(map(working_day.break_times, route.breaks))
    if route.return_chance is not None:
        found |= {"reserve_kg": route.reserve_kg, "return_chance": route.return_chance}
    return found


def _places(day: Day, plan: Plan, routes: list[NamedRoute]) -> Iterator[tuple[Stop | None, Json]]:
    for depot in day.depots:
        yield depot, {"kind": "depot", "id": depot.id, **order_fields(depot), "marker-color": colours.INK}
    for each in routes:
        for visit in each.stops:
            yield visit.place, _stop(each, visit)
    for order, stop in left_out(day, plan):
        about = {"kind": "unassigned", "id": order.id, **left_out_fields(order, stop)}
        yield stop, about | {"status": "unassigned", "remarks": order.reason, "marker-color": colours.ALERT}


def _stop(each: NamedRoute, visit: Visit) -> Json:
    leg = leg_fields(visit.leg)
    return {
        "kind": "stop",
        "id": visit.place.id,
        **order_fields(visit.place),
        "vehicle": each.vehicle,
        "sequence": visit.number,
        **{name: clock(leg[f"{name}_s"]) for name in ("arrive", "start")},
        **{name: leg[name] for name in ("arrive_s", "start_s", "late_s", "cruise_kmh")},
        "status": visit.status,
        "remarks": visit.remarks,
        **share_fields(visit.share),
        "marker-color": each.colour,
    }


def _point(place: Stop | None) -> Json | None:
    return None if place is None or place.lat is None else {"type": "Point", "coordinates": point_of(place)}


def _line(points: list[Point]) -> Json:
    """Cut where it crosses the 180th meridian, or maps would draw it round the world (section 3.1.9)."""
    pieces = [[points[0]]]
    for a, b in pairwise(points):
        if abs(b.lon - a.lon) > 180:
            edge = math.copysign(180, a.lon)
            part = (edge - a.lon) / ((b.lon + 2 * edge - a.lon) or 1)
            lat = round(a.lat + part * (b.lat - a.lat), 7)
            pieces[-1].append(Point(edge, lat))
            pieces.append([Point(-edge, lat)])
        pieces[-1].append(b)
    if len(pieces) == 1:
        return {"type": "LineString", "coordinates": pieces[0]}
    return {"type": "MultiLineString", "coordinates": pieces}

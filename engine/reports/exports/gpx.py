"""A plan as GPX 1.1, for a sat-nav: a waypoint for each place, and a route through each vehicle's stops.

There are tracks only on a street map, since a device would follow straight lines too. There are no times,
since a plan has no date.
"""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from engine.problem.day import Day
from engine.problem.plan import Leg, Plan
from engine.problem.stops import Stop
from engine.problem.streets import CREDIT
from engine.problem.words import clock, counted
from engine.reports import wording, working_day
from engine.reports.exports.geometry import point_of, route_line
from engine.reports.exports.text import printable
from engine.reports.exports.visits import NamedRoute, Visit, left_out, named_routes

_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def as_gpx(day: Day, plan: Plan) -> bytes:
    """The schema fixes the order of elements: waypoints before routes, and name, desc, number, type."""
    root = Element("gpx", xmlns=_NAMESPACE, version="1.1", creator="Greenhaul")
    routes = named_routes(day, plan)
    served = f"{plan.stops_served:,} of {counted(day.order_count, 'stop')} served."
    served += f" Streets {CREDIT}." if day.roads else ""
    _fill(SubElement(root, "metadata"), name="Delivery plan", desc=served)
    for depot in day.depots:
        _point(root, "wpt", depot, name=depot.label, type="depot")
    for each in routes:
        for visit in each.stops:
            about = f"{each.vehicle}, stop {visit.number}. {_instructions(day, visit)}"
            _point(root, "wpt", visit.place, name=visit.place.label, desc=about, type="stop")
    for order, stop in left_out(day, plan):
        if stop is not None and stop.lat is not None:
            _point(root, "wpt", stop, name=stop.label, desc=f"Unassigned. {order.reason}", type="unassigned")
    for number, each in enumerate(routes, 1):
        _route(SubElement(root, "rte"), day, number, each)
    if day.roads:
        for each in routes:
            _track(SubElement(root, "trk"), day, each)
    indent(root)
    content: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return content + b"\n"


def _route(element: Element, day: Day, number: int, each: NamedRoute) -> None:
    route = each.route
    depot = each.depot
    about = (
        f"{counted(len(each.stops), 'stop')}, {route.distance_km:,.1f} km, "
        f"{clock(route.depart_s)} to {clock(route.return_s)}."
    )
    about = " ".join(filter(None, [about, working_day.reserve(route), *route.violations]))
    _fill(element, name=each.vehicle, desc=about, number=str(number), type=each.kind.label)
    _point(element, "rtept", depot, name=depot.label, desc=_leaving(route.legs[0]))
    for visit in each.stops:
        name = f"{visit.number}. {visit.place.label}"
        _point(element, "rtept", visit.place, name=name, desc=_instructions(day, visit))
    _point(element, "rtept", depot, name=depot.label, desc=f"Back {clock(route.return_s)}.")


def _track(element: Element, day: Day, each: NamedRoute) -> None:
    _fill(element, name=each.vehicle)
    points = SubElement(element, "trkseg")
    for lon, lat in route_line(day, each):
        SubElement(points, "trkpt", lat=f"{lat:.7f}", lon=f"{lon:.7f}")


def _instructions(day: Day, visit: Visit) -> str:
    facts = [
        f"Arrive {clock(visit.leg.arrive_s)} ({wording.window(visit.place)})",
        wording.order(visit.place, volume_unit=day.volume_unit),
        working_day.needs(visit.place),
    ]
    leaving = _leaving(visit.onward) if visit.onward else ""
    return f"{', '.join(filter(None, [*facts, visit.remarks]))}. {leaving}"


def _leaving(leg: Leg) -> str:
    """With the drive's breaks, which the driver has to know of before setting off."""
    rests = (rest for rest in leg.breaks if rest.where == "road")
    told = (f" Break {working_day.break_times(rest)}, {working_day.into_leg(rest)}." for rest in rests)
    return f"Leave {clock(leg.depart_s)}, at up to {leg.cruise_kmh:.0f} km/h.{''.join(told)}"


def _point(parent: Element, tag: str, place: Stop, **children: str) -> None:
    lon, lat = point_of(place)
    # The schema's longitudes stop short of 180, and its decimals have no exponent.
    _fill(SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{-180 if lon == 180 else lon:.7f}"), **children)


def _fill(element: Element, **children: str) -> None:
    for tag, text in children.items():
        SubElement(element, tag).text = printable(text)

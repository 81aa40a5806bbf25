"""Small days whose stops lie north (N1, N2…), south or east of the depot, a tenth of a degree apart."""

from engine import Day, Itinerary, Stop, VehicleType, price

_WAYS = {"N": (0.1, 0.0), "S": (-0.1, 0.0), "E": (0.0, 0.15)}


def stop(name, kg=100, **fields):
    north, east = (step * float(name[1:]) for step in _WAYS[name[0]])
    return Stop(id=name, lat=50 + north, lon=4 + east, delivery_kg=kg, **fields)


def van(**fields):
    """It carries 1,200 kg."""
    return VehicleType.from_preset("van_3.5t", **{"name": "Van", **fields})


def planned(*routes, vans=None, **parts):
    """A day of these routes' stops, and the routes as its plan."""
    stops = [each for route in routes for each in route]
    parts = {"depots": [Stop(id="depot", lat=50, lon=4)], "fleet": [van(count=vans)], **parts}
    day = Day(stops=stops, **parts)
    return day, price(day, [Itinerary(stop_ids=[each.id for each in route]) for route in routes])


def shape(plan):
    return {route.vehicle: " ".join(route.stop_ids) for route in plan.routes}

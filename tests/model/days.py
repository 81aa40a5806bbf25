"""Small days for tests that state one behaviour each."""

from dataclasses import replace

from engine import Day, GivenLeg, Itinerary, LegTable, Stop, VehicleType, price
from tests.reference import Trip
from tests.reference.trips import trip_of_route

HOUR_S = 3_600


def stop(name, east_deg=0.3, north_deg=0.0, *, hours=(None, None), **values):
    """A stop near 50° N 6° E, where the depot is. `hours` is its window."""
    start_s, end_s = (None if hour is None else hour * HOUR_S for hour in hours)
    return Stop(
        id=name, lat=50 + north_deg, lon=6 + east_deg, window_start_s=start_s, window_end_s=end_s, **values
    )


def day_of(*stops, hours=(None, None), legs=(), **values):
    """A day with these stops, whose depot is open for `hours`."""
    table = LegTable.of(legs) if legs else None
    return Day(depots=[stop("depot", 0, hours=hours)], stops=stops, legs=table, **values)


def trucks(**changes):
    return [VehicleType.from_preset("truck_7.5t", **changes)]


def highways(*ids, km=90):
    """Legs of plain highway between the depot and these stops: an hour each at a truck's top speed."""
    places = ("depot", *ids)
    return [
        GivenLeg(from_id=a, to_id=b, distance_m=1_000 * km, road_class="highway")
        for a in places
        for b in places
        if a != b
    ]


def day_by_highway(*stops, km=90, **values):
    """At 90 km, every leg takes a truck an hour at best, and every service 10 minutes."""
    return day_of(*stops, legs=highways(*(place.id for place in stops), km=km), **values)


def priced(day, *stop_ids, **options):
    """The route through these stops in the fleet's first vehicle type."""
    return price(day, [Itinerary(stop_ids=stop_ids, vehicle_type=day.fleet[0].name)], **options).routes[0]


def trip_of(day, itinerary):
    (vehicle,) = (vehicle for vehicle in day.fleet if vehicle.name == itinerary.vehicle_type)
    return Trip(day, vehicle, itinerary.stop_ids, reserve_kg=itinerary.reserve_kg)


def scheduled_by_the_engine(trip):
    """The engine's timetable at the reference's price: searching each order numerically is too slow."""
    day = replace(trip.day, locks=())
    itinerary = Itinerary(stop_ids=[stop.id for stop in trip.stops], vehicle_type=trip.vehicle.name)
    (route,) = price(day, [itinerary]).routes
    driven = trip_of_route(day, route).follow_route(route)
    return None if driven.broken else replace(driven, costs=driven.costs | {"recourse": route.cost.recourse})

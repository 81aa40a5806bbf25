"""One of the engine's routes on a day whose demands turn out as given, and the mean over all such days."""

import math
from dataclasses import dataclass
from itertools import accumulate, product

from tests.reference.driver import GRACE_S, Driver
from tests.reference.roads import road_between
from tests.reference.trips import GRACE_KG, closes_s, opens_s, roadside_m, trip_of_route


def spread_kg(day, mean_kg, own_kg):
    return min(day.rules.demand_spread * mean_kg if own_kg is None else own_kg, 5 * mean_kg)


def is_uncertain(day):
    return any(
        spread_kg(day, stop.delivery_kg, stop.delivery_sd_kg)
        or spread_kg(day, stop.pickup_kg, stop.pickup_sd_kg)
        for stop in day.stops
    )


@dataclass(frozen=True)
class Outcome:
    cost: float
    litres: float
    returns: int
    late_ids: set[str]
    overtime: bool


class Replay:
    """`return_kmh` has, by stop, the cruise speeds of a return trip: to the depot, and back."""

    def __init__(self, day, route, return_kmh):
        self.day, self.route, self.return_kmh = day, route, return_kmh
        self.trip = trip = trip_of_route(day, route)
        self.return_roads = [
            (road_between(day, stop, trip.depot), road_between(day, trip.depot, stop)) for stop in trip.stops
        ]

    def outcome(self, demands_kg):
        """`demands_kg` has each stop's delivery and pickup, in the route's order."""
        trip, legs, break_s = self.trip, self.route.legs, self.day.rules.break_s
        self.driver = driver = Driver(self.day, trip.vehicle, trip.driving_limit_s, legs[0].depart_s)
        self.stock_kg, self.picked_kg = trip.loads_kg[0], 0.0
        self.litres, self.metres, self.returns = 0.0, 0.0, 0
        early_s, late_s = 0.0, {}
        for at, leg in enumerate(legs):
            rests_s = {rest.where: break_s for rest in leg.breaks}
            holds = at > 0 and leg.depart_s > legs[at - 1].end_s + GRACE_S
            driver.wait_until(max(driver.now_s + rests_s.get("start", 0), leg.depart_s if holds else 0))
            self._drive(trip.roads[at], leg.cruise_kmh, roadside_m(leg))
            if at < len(trip.stops):
                stop = trip.stops[at]
                driver.wait_until(max(driver.now_s + rests_s.get("end", 0), min(leg.start_s, opens_s(stop))))
                early_s += max(0.0, opens_s(stop) - driver.now_s)
                late_s[stop.id] = max(0.0, driver.now_s - closes_s(stop))
                driver.work(trip.service_s(stop, sum(demands_kg[at])))
                self._serve(at, *demands_kg[at])
        shift_s = legs[0].depart_s, driver.now_s
        costs = trip.costs(self.litres, self.metres / 1_000, *shift_s, early_s, sum(late_s.values()))
        late_ids = {stop_id for stop_id, seconds in late_s.items() if seconds > GRACE_S}
        return Outcome(sum(costs.values()), self.litres, self.returns, late_ids, trip.is_overtime(*shift_s))

    def every_outcome(self, chances):
        """Each day's chance, demands and outcome. `chances` has, by stop, {(delivery, pickup): chance}."""
        for day in product(*(by_demand.items() for by_demand in chances)):
            demands_kg = [demand for demand, _ in day]
            yield math.prod(chance for _, chance in day), demands_kg, self.outcome(demands_kg)

    def _serve(self, at, delivery_kg, pickup_kg):
        while True:
            handed_kg = min(delivery_kg, self.stock_kg)
            delivery_kg, self.stock_kg = delivery_kg - handed_kg, self.stock_kg - handed_kg
            if delivery_kg <= GRACE_KG:
                taken_kg = min(pickup_kg, self.trip.vehicle.payload_kg - self.stock_kg - self.picked_kg)
                pickup_kg, self.picked_kg = pickup_kg - taken_kg, self.picked_kg + taken_kg
                if pickup_kg <= GRACE_KG:
                    return
            self._return_trip(at, delivery_kg, pickup_kg)

    def _return_trip(self, at, delivery_kg, pickup_kg):
        """To the depot and back, for what the stop has still to get and to give."""
        trip, (there, back) = self.trip, self.return_roads[at]
        later, payload_kg = trip.stops[at + 1 :], trip.vehicle.payload_kg
        self.returns += 1
        self._drive(there, self.return_kmh[at][0])
        self.driver.wait_until(self.driver.now_s + self.day.rules.reload_s)
        growth_kg = max(accumulate((other.pickup_kg - other.delivery_kg for other in later), initial=0.0))
        wanted_kg = sum(other.delivery_kg for other in later) + self.route.reserve_kg
        for_later_kg = max(0.0, min(wanted_kg, payload_kg - pickup_kg - growth_kg))
        self.stock_kg, self.picked_kg = min(payload_kg, delivery_kg + for_later_kg), 0.0
        self._drive(back, self.return_kmh[at][1])

    def _drive(self, road, cruise_kmh, rests_m=()):
        load_kg = self.stock_kg + self.picked_kg
        litres, _ = self.driver.drive(road, load_kg, cruise_kmh, rests_m, flexible=True)
        self.litres += sum(litres.values())
        self.metres += road.length_m

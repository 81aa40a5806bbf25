"""One vehicle's stops in a fixed order, and what a timetable for them costs."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, combinations, pairwise

from engine.problem.itinerary import Itinerary
from tests.reference.driver import GRACE_S, Driver, driving_limit_s
from tests.reference.fuel import CO2E_KG_PER_L
from tests.reference.roads import road_between
from tests.reference.traffic import drive

GRACE_KG = 1e-6


def opens_s(place):
    return place.window_start_s or 0.0


def closes_s(place):
    return math.inf if place.window_end_s is None else place.window_end_s


def lowest(*limits):
    """None is no limit."""
    return min((limit for limit in limits if limit is not None), default=math.inf)


def on_board(deliveries, pickups):
    """The amount on each leg."""
    return [sum(pickups[:leg]) + sum(deliveries[leg:]) for leg in range(len(deliveries) + 1)]


def _spelt_alike(skills):
    return {"".join(letter for letter in skill.lower() if letter not in " -_.") for skill in skills}


def _delivers(stop):
    return stop.delivery_kg > 0 or stop.delivery_volume > 0


def _only_picks_up(stop):
    return (stop.pickup_kg > 0 or stop.pickup_volume > 0) and not _delivers(stop)


@dataclass(frozen=True)
class DrivenLeg:
    """`rests` are the breaks at the roadside, each as its start and its metres into the leg."""

    depart_s: float
    cruise_kmh: float
    arrive_s: float
    start_s: float
    end_s: float
    early_s: float
    late_s: float
    litres: dict[str, float]
    rests: list[tuple[float, float]]


@dataclass(frozen=True)
class Driven:
    """A priced timetable, with a word in `broken` for each rule that it breaks."""

    legs: list[DrivenLeg]
    costs: dict[str, float]
    litres: float
    broken: set[str]
    itinerary: Itinerary

    @property
    def cost(self):
        return sum(self.costs.values())


class Trip:
    """What does not depend on the timetable: each leg's road and load, and the service at its end."""

    def __init__(self, day, vehicle, stop_ids, road_between=road_between, *, reserve_kg=None):
        by_id = {stop.id: stop for stop in day.stops}
        self.day, self.vehicle, self.reserve_kg = day, vehicle, reserve_kg
        self.depot = next(depot for depot in day.depots if vehicle.depot in ("", depot.id))
        self.opens_s = max(opens_s(self.depot), vehicle.shift_start_s or 0.0)
        self.closes_s = lowest(self.depot.window_end_s, vehicle.shift_end_s)
        self.driving_limit_s = driving_limit_s(day, vehicle)
        self.stops = stops = [by_id[stop_id] for stop_id in stop_ids]
        self.roads = [road_between(day, a, b) for a, b in pairwise([self.depot, *stops, self.depot])]
        ordered_kg = on_board([stop.delivery_kg for stop in stops], [stop.pickup_kg for stop in stops])
        self.loads_kg = [load_kg + (reserve_kg or 0) for load_kg in ordered_kg]
        self.volumes = on_board([s.delivery_volume for s in stops], [s.pickup_volume for s in stops])
        self.services_s = [self.service_s(stop, stop.delivery_kg + stop.pickup_kg) for stop in stops]
        self.price_per_l = day.prices.fuel_per_l + day.prices.carbon_per_tonne * CO2E_KG_PER_L / 1_000
        self.distance_km = sum(road.length_m for road in self.roads) / 1_000
        self.running_cost = day.prices.per_km * self.distance_km
        self.always_broken = self._always_broken()

    @cached_property
    def earliest(self):
        """The timetable that leaves at opening time, at top speed and with no pause."""
        return self.follow([self.opens_s], [self.vehicle.top_kmh] * len(self.roads), tireless=True)

    def service_s(self, stop, handled_kg):
        rules = self.day.rules
        fixed_s = rules.service_s if stop.service_s is None else stop.service_s
        return fixed_s + rules.service_s_per_tonne * handled_kg / 1_000

    def drive_leg(self, leg, depart_s, cruise_kmh, from_m=0.0, to_m=math.inf):
        """The arrival and the litres by cause, for a leg or a part of it with no break."""
        road, load_kg = self.roads[leg], self.loads_kg[leg]
        end_s, _, litres = drive(
            self.day.traffic, self.vehicle, road, load_kg, depart_s, cruise_kmh, from_m, to_m
        )
        return end_s, litres

    def follow(self, depart_s, cruise_kmh, *, start_s=None, hold_s=None, rests_m=None, tireless=False):
        """Drive a timetable. Each list has one value a leg, and nothing happens before it can.

        `depart_s` may be just the first departure. `hold_s` is the pause after service at each stop.
        `rests_m` are each leg's breaks at the roadside, beside those that fall due. A `tireless` driver takes
        none, which is against the rules and only good for bounds.
        """
        legs = []
        driver = Driver(self.day, self.vehicle, math.inf if tireless else self.driving_limit_s)
        for leg, cruise in enumerate(cruise_kmh):
            held_s = driver.now_s + (hold_s[leg - 1] if hold_s and leg else 0)
            driver.wait_until(max(held_s, depart_s[leg] if leg < len(depart_s) else 0))
            left_s = driver.now_s
            litres, rests = driver.drive(
                self.roads[leg], self.loads_kg[leg], cruise, rests_m[leg] if rests_m else ()
            )
            arrive_s = begin_s = driver.now_s
            early_s = late_s = 0.0
            if leg < len(self.stops):
                stop = self.stops[leg]
                if self.day.prices.early_per_min is None:
                    begin_s = max(begin_s, opens_s(stop))
                if start_s:
                    begin_s = max(begin_s, start_s[leg])
                early_s, late_s = max(0.0, opens_s(stop) - begin_s), max(0.0, begin_s - closes_s(stop))
                driver.wait_until(begin_s)
                driver.work(self.services_s[leg])
            legs.append(
                DrivenLeg(left_s, cruise, arrive_s, begin_s, driver.now_s, early_s, late_s, litres, rests)
            )
        return self._priced(legs)

    def follow_route(self, route):
        """Drive the timetable of one of the engine's routes."""
        return self.follow(
            [leg.depart_s for leg in route.legs],
            [leg.cruise_kmh for leg in route.legs],
            start_s=[leg.start_s for leg in route.legs],
            rests_m=[roadside_m(leg) for leg in route.legs],
        )

    def costs(self, litres, distance_km, depart_s, return_s, early_s, late_s):
        prices = self.day.prices
        paid_s = return_s - (0 if self.day.rules.paid_from_midnight else depart_s)
        return {
            "fuel": litres * prices.fuel_per_l,
            "wages": paid_s / 3_600 * prices.wage_per_h,
            "carbon": litres * CO2E_KG_PER_L / 1_000 * prices.carbon_per_tonne,
            "fixed": self.vehicle.fixed_cost,
            "early": early_s / 60 * (prices.early_per_min or 0),
            "late": late_s / 60 * prices.late_per_min,
            "distance": distance_km * prices.per_km,
        }

    def is_overtime(self, depart_s, return_s):
        return return_s > min(self.closes_s, depart_s + lowest(self.day.rules.max_shift_s)) + GRACE_S

    def _priced(self, legs):
        litres = sum(sum(leg.litres.values()) for leg in legs)
        early_s, late_s = sum(leg.early_s for leg in legs), sum(leg.late_s for leg in legs)
        costs = self.costs(litres, self.distance_km, legs[0].depart_s, legs[-1].arrive_s, early_s, late_s)
        starts_m = accumulate((road.length_m for road in self.roads), initial=0.0)
        itinerary = Itinerary(
            stop_ids=[stop.id for stop in self.stops],
            vehicle_type=self.vehicle.name,
            depart_s=tuple(leg.depart_s for leg in legs),
            cruise_kmh=tuple(leg.cruise_kmh for leg in legs),
            start_s=tuple(leg.start_s for leg in legs),
            breaks_km=[
                (start_m + at_m) / 1_000
                for leg, start_m in zip(legs, starts_m, strict=False)
                for _, at_m in leg.rests
            ],
            reserve_kg=self.reserve_kg,
        )
        return Driven(legs, costs, litres, self._broken(legs), itinerary)

    def _always_broken(self):
        rules, vehicle, stops = self.day.rules, self.vehicle, self.stops
        broken = {
            "load": max(self.loads_kg) > vehicle.payload_kg + GRACE_KG,
            "volume": max(self.volumes) > lowest(vehicle.volume) + GRACE_KG,
            "skill": any(_spelt_alike(stop.skills) - _spelt_alike(vehicle.skills) for stop in stops),
            "stops": len(stops) > lowest(rules.max_stops, vehicle.max_stops),
            "distance": self.distance_km > lowest(rules.max_distance_km, vehicle.max_distance_km) + 1e-6,
            "order": rules.deliveries_first
            and any(_only_picks_up(first) and _delivers(later) for first, later in combinations(stops, 2)),
        }
        return {rule for rule, is_broken in broken.items() if is_broken}

    def _broken(self, legs):
        rules, vehicle = self.day.rules, self.vehicle
        depart_s, return_s = legs[0].depart_s, legs[-1].arrive_s
        broken = {
            "speed": any(
                not vehicle.min_kmh - 1e-9 <= leg.cruise_kmh <= vehicle.top_kmh + 1e-9 for leg in legs
            ),
            "opening": depart_s < self.opens_s - GRACE_S,
            "window": any(leg.late_s > rules.max_late_s + GRACE_S for leg in legs),
            "closing": return_s > self.closes_s + GRACE_S,
            "shift": return_s - depart_s > lowest(rules.max_shift_s) + GRACE_S,
        }
        return self.always_broken | {rule for rule, is_broken in broken.items() if is_broken}


def roadside_m(leg):
    return [1_000 * rest.at_km for rest in leg.breaks if rest.where == "road"]


def trip_of_route(day, route):
    (vehicle,) = (vehicle for vehicle in day.fleet if vehicle.name == route.vehicle_type)
    return Trip(day, vehicle, route.stop_ids, reserve_kg=route.reserve_kg)

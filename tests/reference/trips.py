"""One vehicle's stops in a fixed order, and what a timetable for them costs."""

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

from engine.problem.itinerary import Itinerary
from tests.reference.fuel import CO2E_KG_PER_L
from tests.reference.roads import road_between
from tests.reference.traffic import drive

GRACE_S = 1e-3
GRACE_KG = 1e-6


def opens_s(place):
    return place.window_start_s or 0.0


def closes_s(place):
    return math.inf if place.window_end_s is None else place.window_end_s


@dataclass(frozen=True)
class DrivenLeg:
    depart_s: float
    cruise_kmh: float
    arrive_s: float
    start_s: float
    end_s: float
    early_s: float
    late_s: float
    litres: dict[str, float]


@dataclass(frozen=True)
class Driven:
    """A priced timetable. `broken` holds any of load, order, speed, opening, window, closing and shift."""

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

    def __init__(self, day, vehicle, stop_ids, road_between=road_between):
        by_id = {stop.id: stop for stop in day.stops}
        self.day, self.vehicle, self.depot = day, vehicle, day.depots[0]
        self.stops = [by_id[stop_id] for stop_id in stop_ids]
        self.roads = [road_between(day, a, b) for a, b in pairwise([self.depot, *self.stops, self.depot])]
        self.loads_kg = [
            sum(stop.pickup_kg for stop in self.stops[:leg])
            + sum(stop.delivery_kg for stop in self.stops[leg:])
            for leg in range(len(self.roads))
        ]
        self.services_s = [
            (day.rules.service_s if stop.service_s is None else stop.service_s)
            + day.rules.service_s_per_tonne * (stop.delivery_kg + stop.pickup_kg) / 1_000
            for stop in self.stops
        ]
        self.price_per_l = day.prices.fuel_per_l + day.prices.carbon_per_tonne * CO2E_KG_PER_L / 1_000
        self.running_cost = day.prices.per_km * sum(road.length_m for road in self.roads) / 1_000

        self.always_broken = set()
        if max(self.loads_kg) > vehicle.payload_kg + GRACE_KG:
            self.always_broken.add("load")
        if day.rules.deliveries_first and any(
            first.pickup_kg > 0 and first.delivery_kg == 0 and later.delivery_kg > 0
            for first, later in combinations(self.stops, 2)
        ):
            self.always_broken.add("order")

    def drive_leg(self, leg, depart_s, cruise_kmh):
        return drive(
            self.day.traffic, self.vehicle, self.roads[leg], self.loads_kg[leg], depart_s, cruise_kmh
        )

    def follow(self, depart_s, cruise_kmh, *, start_s=None, hold_s=None):
        """Drive a timetable. Each list has one value a leg, and nothing happens before it can.

        `depart_s` may be just the first departure. `hold_s` is the pause after service at each stop.
        """
        legs = []
        now_s = 0.0
        for leg, cruise in enumerate(cruise_kmh):
            if hold_s and leg:
                now_s += hold_s[leg - 1]
            left_s = max(now_s, depart_s[leg]) if leg < len(depart_s) else now_s
            arrive_s, litres = self.drive_leg(leg, left_s, cruise)
            begin_s, early_s, late_s, now_s = arrive_s, 0.0, 0.0, arrive_s
            if leg < len(self.stops):
                stop = self.stops[leg]
                if self.day.prices.early_per_min is None:
                    begin_s = max(begin_s, opens_s(stop))
                if start_s:
                    begin_s = max(begin_s, start_s[leg])
                early_s, late_s = max(0.0, opens_s(stop) - begin_s), max(0.0, begin_s - closes_s(stop))
                now_s = begin_s + self.services_s[leg]
            legs.append(DrivenLeg(left_s, cruise, arrive_s, begin_s, now_s, early_s, late_s, litres))
        return self._priced(legs)

    def _priced(self, legs):
        prices = self.day.prices
        litres = sum(sum(leg.litres.values()) for leg in legs)
        paid_s = legs[-1].arrive_s - (0 if self.day.rules.paid_from_midnight else legs[0].depart_s)
        costs = {
            "fuel": litres * prices.fuel_per_l,
            "wages": paid_s / 3_600 * prices.wage_per_h,
            "carbon": litres * CO2E_KG_PER_L / 1_000 * prices.carbon_per_tonne,
            "fixed": self.vehicle.fixed_cost,
            "early": sum(leg.early_s for leg in legs) / 60 * (prices.early_per_min or 0),
            "late": sum(leg.late_s for leg in legs) / 60 * prices.late_per_min,
            "distance": self.running_cost,
        }
        itinerary = Itinerary(
            stop_ids=[stop.id for stop in self.stops],
            vehicle_type=self.vehicle.name,
            depart_s=tuple(leg.depart_s for leg in legs),
            cruise_kmh=tuple(leg.cruise_kmh for leg in legs),
            start_s=tuple(leg.start_s for leg in legs),
        )
        return Driven(legs, costs, litres, self._broken(legs), itinerary)

    def _broken(self, legs):
        rules, vehicle = self.day.rules, self.vehicle
        depart_s, return_s = legs[0].depart_s, legs[-1].arrive_s
        broken = {
            "speed": any(
                not vehicle.min_kmh - 1e-9 <= leg.cruise_kmh <= vehicle.top_kmh + 1e-9 for leg in legs
            ),
            "opening": depart_s < opens_s(self.depot) - GRACE_S,
            "window": any(leg.late_s > rules.max_late_s + GRACE_S for leg in legs),
            "closing": return_s > closes_s(self.depot) + GRACE_S,
            "shift": return_s - depart_s > (rules.max_shift_s or math.inf) + GRACE_S,
        }
        return self.always_broken | {rule for rule, is_broken in broken.items() if is_broken}

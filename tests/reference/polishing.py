"""SLSQP on one timetable: its times, its speeds, and how far into their legs its roadside breaks fall."""

import math
from functools import cache
from itertools import accumulate, pairwise

import numpy as np
from scipy.optimize import minimize

from tests.reference.driver import GRACE_S
from tests.reference.trips import closes_s, lowest, opens_s

HOUR_S = 3_600
SPEED_UNIT_KMH = 50
REST_UNIT_M = 50_000
MARGIN_S = 0.01  # so that the solver's own error does not cost a break


def pattern_of(trip, driven):
    """Each leg's breaks: whether in the hold before it, how many on it, and whether in the wait after it."""
    if trip.driving_limit_s == math.inf:
        return ((False, 0, False),) * len(driven.legs)
    enough_s = trip.day.rules.break_s - GRACE_S
    ready_s = [math.inf, *(leg.end_s for leg in driven.legs)]
    return tuple(
        (leg.depart_s - since_s >= enough_s, len(leg.rests), leg.start_s - leg.arrive_s >= enough_s)
        for leg, since_s in zip(driven.legs, ready_s, strict=False)
    )


def polish(trip, driven, pattern):
    """The best timetable near `driven` that has its breaks where `pattern` says."""
    return _Programme(trip, pattern).solve(driven)


class _Programme:
    """The unknowns: each leg's departure, speed, start of service, earliness and lateness, then the rests."""

    def __init__(self, trip, pattern):
        self.trip, self.pattern, legs = trip, pattern, len(trip.roads)
        self.depart, self.speed, self.start, self.early, self.late = np.arange(5 * legs).reshape(5, legs)
        ends = list(accumulate((rests for _, rests, _ in pattern), initial=5 * legs))
        self.rests = [list(range(first, last)) for first, last in pairwise(ends)]
        self.unit = np.eye(ends[-1])
        self.scales = np.full(ends[-1], float(HOUR_S))
        self.scales[self.speed], self.scales[5 * legs :] = SPEED_UNIT_KMH, REST_UNIT_M
        self.leg_at = cache(self._leg_at)

    def solve(self, driven):
        trip, prices, unit = self.trip, self.trip.day.prices, self.unit
        # The last leg's "start" is the return to the depot.
        paid = unit[self.start[-1]] - (0 if trip.day.rules.paid_from_midnight else unit[self.depart[0]])
        linear_cost = prices.wage_per_h * paid + 60 * prices.late_per_min * unit[self.late].sum(axis=0)
        linear_cost += 60 * (prices.early_per_min or 0) * unit[self.early].sum(axis=0)
        scale = max(driven.cost - trip.vehicle.fixed_cost - trip.running_cost, 1e-6) / 10

        def cost(x):
            bill = sum(rows[0] for rows in self._legs(x))
            return (linear_cost @ x + bill[0]) / scale, (linear_cost + bill[1:]) / scale

        (matrix, least), (lower, upper) = self._linear_rules(), self._bounds()
        found = minimize(
            cost,
            np.clip(self._guess(driven), lower, upper),
            jac=True,
            method="SLSQP",
            bounds=list(zip(lower, upper, strict=True)),
            constraints=[
                {"type": "ineq", "fun": lambda x: matrix @ x - least, "jac": lambda x: matrix},
                {
                    "type": "ineq",
                    "fun": lambda x: self._slack(x)[:, 0],
                    "jac": lambda x: self._slack(x)[:, 1:],
                },
            ],
            options={"maxiter": 60, "ftol": 1e-8},
        )
        x = np.clip(found.x, lower, upper) * self.scales
        return trip.follow(
            x[self.depart].tolist(),
            x[self.speed].tolist(),
            start_s=x[self.start].tolist(),
            rests_m=[x[rests].tolist() for rests in self.rests],
        )

    def _guess(self, driven):
        fields = ("depart_s", "cruise_kmh", "start_s", "early_s", "late_s")
        values = [getattr(leg, field) for field in fields for leg in driven.legs]
        for leg, road, rests in zip(driven.legs, self.trip.roads, self.rests, strict=True):
            evenly_m = np.linspace(0, road.length_m, len(rests) + 2)[1:-1]
            values += [at_m for _, at_m in leg.rests] if len(leg.rests) == len(rests) else list(evenly_m)
        return np.array(values) / self.scales

    def _drive(self, leg, depart_h, cruise, *rests):
        """The leg's fuel bill, its arrival, and the hours of each part between its rests."""
        now_s, bill, parts_h = depart_h * HOUR_S, 0.0, []
        for from_m, to_m in pairwise([0.0, *(REST_UNIT_M * rest for rest in rests), math.inf]):
            end_s, litres = self.trip.drive_leg(leg, now_s, cruise * SPEED_UNIT_KMH, from_m, to_m)
            bill += sum(litres.values()) * self.trip.price_per_l
            parts_h.append((end_s - now_s) / HOUR_S)
            now_s = end_s + self.trip.day.rules.break_s
        return np.array([bill, end_s / HOUR_S, *parts_h])

    def _leg_at(self, leg, *values):
        """A row for each figure of `_drive`: its value, then its gradient."""
        here = self._drive(leg, *values)
        rows = np.zeros((len(here), 1 + len(self.unit)))
        rows[:, 0] = here
        for nth, unknown in enumerate(self._unknowns(leg)):
            step = 1e-7 if nth == 0 or values[nth] < 1e-6 else -1e-7
            moved = [value + step * (at == nth) for at, value in enumerate(values)]
            rows[:, 1 + unknown] = (self._drive(leg, *moved) - here) / step
        return rows

    def _unknowns(self, leg):
        return [self.depart[leg], self.speed[leg], *self.rests[leg]]

    def _legs(self, x):
        return [self.leg_at(leg, *x[self._unknowns(leg)].tolist()) for leg in range(len(self.pattern))]

    def _slack(self, x):
        """Rows that must not be negative: the wait after each arrival, and the driving left at each break."""
        one = np.eye(1, 1 + len(x))[0]
        break_h = (self.trip.day.rules.break_s + MARGIN_S) / HOUR_S
        waits, spells = [], [0 * one]
        for start, (hold, _, wait), (_, arrival, first, *others) in zip(
            self.start, self.pattern, self._legs(x), strict=True
        ):
            waits.append(np.array([x[start] - wait * break_h, *self.unit[start]]) - arrival)
            spells += [0 * one] * hold
            spells[-1] = spells[-1] + first
            spells += others + [0 * one] * wait
        limit_h = (self.trip.driving_limit_s - MARGIN_S) / HOUR_S
        return np.array(waits + [limit_h * one - spell for spell in spells if limit_h < math.inf])

    def _linear_rules(self):
        trip, unit, depart, start = self.trip, self.unit, self.depart, self.start
        at_least = [(unit[depart[0]], trip.opens_s), (-unit[start[-1]], -trip.closes_s)]
        at_least.append((unit[depart[0]] - unit[start[-1]], -lowest(trip.day.rules.max_shift_s)))
        for leg, stop in enumerate(trip.stops):
            hold_s = self.pattern[leg + 1][0] * (trip.day.rules.break_s + MARGIN_S)
            at_least.append((unit[depart[leg + 1]] - unit[start[leg]], trip.services_s[leg] + hold_s))
            at_least.append((unit[start[leg]] + unit[self.early[leg]], opens_s(stop)))
            at_least.append((unit[self.late[leg]] - unit[start[leg]], -closes_s(stop)))
        at_least += [(unit[b] - unit[a], 0) for rests in self.rests for a, b in pairwise(rests)]
        rows, least_s = zip(*(rule for rule in at_least if rule[1] > -math.inf), strict=True)
        return np.array(rows), np.array(least_s) / HOUR_S

    def _bounds(self):
        trip, vehicle = self.trip, self.trip.vehicle
        # Above a leg's highest limit the speed changes nothing, and a gradient would find no way down.
        fastest = [max((s.limit_kmh for s in road.segments), default=math.inf) for road in trip.roads]
        lower, upper = np.zeros(len(self.unit)), np.full(len(self.unit), 30 * 24.0 * HOUR_S)
        lower[self.speed] = vehicle.min_kmh
        upper[self.speed] = np.clip(fastest, vehicle.min_kmh, vehicle.top_kmh)
        upper[self.late] = trip.day.rules.max_late_s
        if trip.day.prices.early_per_min is None:
            upper[self.early] = 0
        for rests, road in zip(self.rests, trip.roads, strict=True):
            upper[rests] = road.length_m
        return lower / self.scales, upper / self.scales

"""A numerical search for a trip's cheapest timetable: many guesses, the best of them polished by SLSQP.

Whatever it returns is a timetable that keeps every rule, so its cost is an upper bound on the optimum.
"""

import math
import random
from functools import cache

import numpy as np
from scipy.optimize import minimize

from tests.reference.traffic import DAY_S, next_change_s
from tests.reference.trips import closes_s, opens_s

HOUR_S = 3_600
SPEED_UNIT_KMH = 50


def best_schedule(trip, *, guesses=120, polished=5):
    """The cheapest `Driven` found that breaks no rule, or None."""
    if is_hopeless(trip):
        return None
    tried = sorted(_guesses(trip, guesses), key=lambda driven: (bool(driven.broken), driven.cost))
    starts = {}
    for driven in tried:
        starts.setdefault(driven.legs[0].depart_s // (HOUR_S / 2), driven)
    results = [tried[0], *(_polish(trip, driven) for driven in list(starts.values())[:polished])]
    return min((driven for driven in results if not driven.broken), key=lambda d: d.cost, default=None)


def flat_out(trip, depart_s):
    """The trip at top speed with no pause, which reaches every stop as soon as that departure allows."""
    return trip.follow([depart_s], [trip.vehicle.top_kmh] * len(trip.roads))


def is_hopeless(trip):
    """Whether even the earliest timetable breaks a rule that a later one cannot mend."""
    return bool(trip.always_broken or flat_out(trip, opens_s(trip.depot)).broken - {"shift"})


def latest_departure_s(trip):
    """The last departure that keeps every deadline, up to a day after the last window opens."""
    low = opens_s(trip.depot)
    high = max(opens_s(place) for place in (trip.depot, *trip.stops)) + DAY_S
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (low, middle) if flat_out(trip, middle).broken - {"shift"} else (middle, high)
    return max(opens_s(trip.depot), low - 0.01)


def _guesses(trip, count):
    rng = random.Random(0)
    vehicle, traffic = trip.vehicle, trip.day.traffic
    first_s, last_s = opens_s(trip.depot), latest_departure_s(trip)
    departures = [first_s + (last_s - first_s) * step / (count // 4) for step in range(count // 4 + 1)]
    change_s = first_s
    while (change_s := next_change_s(traffic, change_s)) < last_s:
        departures.append(change_s)
    yield from (flat_out(trip, depart_s) for depart_s in departures)

    for _ in range(count):
        usual_kmh = rng.uniform(vehicle.min_kmh, vehicle.top_kmh)
        speeds = [
            rng.choice([usual_kmh, usual_kmh, vehicle.top_kmh, rng.uniform(vehicle.min_kmh, vehicle.top_kmh)])
            for _ in trip.roads
        ]
        depart_s = [rng.choice(departures)] + [0.0] * len(trip.stops)
        start_s = [rng.choice([0.0, opens_s(stop)]) for stop in trip.stops]
        driven = trip.follow(depart_s, speeds, start_s=start_s)
        yield driven
        if traffic:
            held = rng.randrange(1, len(trip.roads))
            depart_s[held] = next_change_s(traffic, driven.legs[held].depart_s)
            yield trip.follow(depart_s, speeds, start_s=start_s)


def _polish(trip, driven):
    """Solve for each leg's departure, speed, start of service, earliness and lateness, in hours."""
    prices, rules, vehicle = trip.day.prices, trip.day.rules, trip.vehicle
    legs = len(trip.roads)
    depart, speed, start, early, late = np.arange(5 * legs).reshape(5, legs)
    unit = np.eye(5 * legs)

    @cache
    def drive(leg, depart_h, cruise):
        """The leg's arrival and fuel bill, then their slopes by departure and by speed."""

        def at(depart_h, cruise):
            arrive_s, litres = trip.drive_leg(leg, depart_h * HOUR_S, cruise * SPEED_UNIT_KMH)
            return np.array([arrive_s / HOUR_S, sum(litres.values()) * trip.price_per_l])

        here, step = at(depart_h, cruise), 1e-7
        return here, (at(depart_h + step, cruise) - here) / step, (here - at(depart_h, cruise - step)) / step

    def driving(x):
        """For arrivals and for fuel bills: the value on each leg, and its gradient."""
        rows = np.array([drive(leg, float(x[depart[leg]]), float(x[speed[leg]])) for leg in range(legs)])
        return [
            (rows[:, 0, k], rows[:, 1, [k]] * unit[depart] + rows[:, 2, [k]] * unit[speed]) for k in (0, 1)
        ]

    # The last leg's "start" is the return to the depot.
    paid = unit[start[-1]] - (0 if rules.paid_from_midnight else unit[depart[0]])
    linear_cost = prices.wage_per_h * paid + 60 * prices.late_per_min * unit[late].sum(axis=0)
    linear_cost += 60 * (prices.early_per_min or 0) * unit[early].sum(axis=0)
    scale = max(driven.cost - vehicle.fixed_cost - trip.running_cost, 1e-6) / 10

    def cost(x):
        bills, slopes = driving(x)[1]
        return (linear_cost @ x + bills.sum()) / scale, (linear_cost + slopes.sum(axis=0)) / scale

    at_least = [(unit[depart[0]], opens_s(trip.depot))]
    at_least.append((-unit[start[-1]], -closes_s(trip.depot)))
    at_least.append((unit[depart[0]] - unit[start[-1]], -(rules.max_shift_s or math.inf)))
    for leg, stop in enumerate(trip.stops):
        at_least.append((unit[depart[leg + 1]] - unit[start[leg]], trip.services_s[leg]))
        at_least.append((unit[start[leg]] + unit[early[leg]], opens_s(stop)))
        at_least.append((unit[late[leg]] - unit[start[leg]], -closes_s(stop)))
    matrix = np.array([row for row, least_s in at_least if least_s > -math.inf])
    least = np.array([least_s / HOUR_S for _, least_s in at_least if least_s > -math.inf])

    # Above a leg's highest limit the speed changes nothing, and a gradient would find no way down.
    fastest = [max((s.limit_kmh for s in road.segments), default=math.inf) for road in trip.roads]
    fastest = np.clip(fastest, vehicle.min_kmh, vehicle.top_kmh)
    lower, upper = np.zeros(5 * legs), np.full(5 * legs, 30 * 24.0)
    lower[speed], upper[speed] = vehicle.min_kmh / SPEED_UNIT_KMH, fastest / SPEED_UNIT_KMH
    upper[late] = rules.max_late_s / HOUR_S
    if prices.early_per_min is None:
        upper[early] = 0

    fields = ("depart_s", "cruise_kmh", "start_s", "early_s", "late_s")
    units = np.repeat([HOUR_S, SPEED_UNIT_KMH, HOUR_S, HOUR_S, HOUR_S], legs)
    guess = np.array([getattr(leg, field) for field in fields for leg in driven.legs]) / units
    found = minimize(
        cost,
        np.clip(guess, lower, upper),
        jac=True,
        method="SLSQP",
        bounds=list(zip(lower, upper, strict=True)),
        constraints=[
            {"type": "ineq", "fun": lambda x: matrix @ x - least, "jac": lambda x: matrix},
            {
                "type": "ineq",
                "fun": lambda x: x[start] - driving(x)[0][0],
                "jac": lambda x: unit[start] - driving(x)[0][1],
            },
        ],
        options={"maxiter": 60, "ftol": 1e-8},
    )
    x = np.clip(found.x, lower, upper) * units
    return trip.follow(x[depart].tolist(), x[speed].tolist(), start_s=x[start].tolist())

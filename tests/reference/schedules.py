"""A numerical search for a trip's cheapest timetable: many guesses, the best of them polished.

Whatever it returns is a timetable that keeps every rule, so its cost is an upper bound on the optimum.
"""

import random

from tests.reference.polishing import HOUR_S, pattern_of, polish
from tests.reference.traffic import DAY_S, drive, next_change_s
from tests.reference.trips import opens_s


def best_schedule(trip, *, guesses=120, polished=5):
    """The cheapest `Driven` found that breaks no rule, or None."""
    if is_hopeless(trip):
        return None
    tried = list(_guesses(trip, guesses))
    tiring = any(leg.rests for driven in tried for leg in driven.legs)
    if tiring:
        best_few = sorted(tried, key=_merit)[: guesses // 8]
        tried += _with_early_breaks(trip, [*best_few * 6, *tried[:1] * 12, *tried[: guesses // 2]])
    tried.sort(key=_merit)
    by_time, by_pattern = {}, {}
    for driven in tried:
        start = driven, pattern_of(trip, driven)
        by_time.setdefault(driven.legs[0].depart_s // (HOUR_S / 2), start)
        by_pattern.setdefault(start[1], start)
    starts = list(by_time.values())[:polished]
    if polished and tiring:
        # The fewest breaks may take a hurry that only polishing makes cheap.
        fewest = min(by_pattern.values(), key=lambda start: sum(map(sum, start[1])))
        starts += [start for start in [*list(by_pattern.values())[:polished], fewest] if start not in starts]
    best = min([tried[0], *(polish(trip, *start) for start in starts)], key=_merit)
    return None if best.broken else best


def _merit(driven):
    return bool(driven.broken), driven.cost


def flat_out(trip, depart_s, *, tireless=True):
    """The trip at top speed with no pause, which reaches every stop as soon as that departure allows."""
    return trip.follow([depart_s], [trip.vehicle.top_kmh] * len(trip.roads), tireless=tireless)


def is_hopeless(trip):
    """Whether even the earliest timetable, with no break, breaks a rule that a later one cannot mend."""
    return bool(trip.always_broken or trip.earliest.broken - {"shift"})


def latest_departure_s(trip):
    """The last departure that could keep every deadline, up to a day after the last window opens."""
    low = trip.opens_s
    high = max(low, *(opens_s(stop) for stop in trip.stops)) + DAY_S
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (low, middle) if flat_out(trip, middle).broken - {"shift"} else (middle, high)
    return max(trip.opens_s, low - 0.01)


def _guesses(trip, count):
    rng = random.Random(0)
    vehicle, traffic = trip.vehicle, trip.day.traffic
    first_s, last_s = trip.opens_s, latest_departure_s(trip)
    departures = [first_s + (last_s - first_s) * step / (count // 4) for step in range(count // 4 + 1)]
    change_s = first_s
    while (change_s := next_change_s(traffic, change_s)) < last_s:
        departures.append(change_s)
    yield from (flat_out(trip, depart_s, tireless=False) for depart_s in departures)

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


def _with_early_breaks(trip, timetables):
    """Each timetable with a break or two before they fall due: in a wait, in a hold or anywhere on a road."""
    rng = random.Random(0)
    break_s, legs = trip.day.rules.break_s, len(trip.roads)
    for driven in timetables:
        depart_s, speeds = driven.itinerary.depart_s[:1], driven.itinerary.cruise_kmh
        start_s = [
            min(leg.start_s, opens_s(stop)) for leg, stop in zip(driven.legs, trip.stops, strict=False)
        ]
        hold_s, rests_m = [0.0] * legs, [[] for _ in trip.roads]
        for leg in sorted(rng.choices(range(legs), k=rng.choice([1, 1, 2]))):
            where = rng.choice(["road", "wait", "hold"]) if leg < legs - 1 else "road"
            if where == "road":
                anywhere_m = rng.uniform(0, trip.roads[leg].length_m)
                rests_m[leg].append(rng.choice([anywhere_m, _next_change_m(trip, driven, leg) or anywhere_m]))
            elif where == "hold":
                hold_s[leg] = break_s
            else:
                so_far = trip.follow(depart_s, speeds, start_s=start_s, hold_s=hold_s, rests_m=rests_m)
                start_s[leg] = max(start_s[leg], so_far.legs[leg].arrive_s + break_s)
        yield trip.follow(depart_s, speeds, start_s=start_s, hold_s=hold_s, rests_m=rests_m)


def _next_change_m(trip, driven, leg):
    """How far into the leg the traffic next changes, if it does."""
    traffic, road, times = trip.day.traffic, trip.roads[leg], driven.legs[leg]
    change_s = next_change_s(traffic, times.depart_s)
    if change_s >= times.arrive_s:
        return None
    return drive(traffic, trip.vehicle, road, 0, times.depart_s, times.cruise_kmh, until_s=change_s)[1]

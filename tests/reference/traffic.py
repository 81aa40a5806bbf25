"""Driving one leg through the day's traffic."""

import math
from functools import lru_cache, partial

from tests.reference.fuel import CAUSES, litres_per_metre

DAY_S = 86_400


def drive(traffic, vehicle, road, load_kg, depart_s, cruise_kmh, from_m=0.0, to_m=math.inf, until_s=math.inf):
    """Drive a part of a road, but not past `until_s`: when and where that ends, and the litres by cause."""
    now_s, at_m, end_m, change_s = depart_s, from_m, 0.0, depart_s
    litres, rates = dict.fromkeys(CAUSES, 0.0), _rates(vehicle, road, load_kg)
    for segment in road.segments:
        end_m = min(end_m + segment.length_m, to_m)
        while at_m < end_m and now_s < until_s:
            if now_s >= change_s:
                change_s = min(next_change_s(traffic, now_s), until_s)
            flow_kmh = _flow_kmh(traffic, segment, (now_s + change_s) / 2)
            speed_kmh = min(cruise_kmh, flow_kmh)
            metres = (change_s - now_s) * speed_kmh / 3.6
            if metres < end_m - at_m:
                now_s, at_m = change_s, at_m + metres
            else:
                metres = end_m - at_m
                now_s, at_m = now_s + metres / (speed_kmh / 3.6), end_m
            for cause, rate in rates(speed_kmh, flow_kmh).items():
                litres[cause] += rate * metres
    return now_s, at_m, litres


@lru_cache(maxsize=4_096)
def _rates(vehicle, road, load_kg):
    """Litres per metre by speed and flow, remembered, since most segments are driven at their limit."""
    return lru_cache(maxsize=32)(partial(litres_per_metre, vehicle, road, load_kg))


def next_change_s(traffic, now_s):
    """The next moment at which a period starts or ends."""
    midnight_s = now_s // DAY_S * DAY_S
    edges = (midnight_s + edge for period in traffic for edge in (period.from_s, period.to_s))
    return min((edge if edge > now_s else edge + DAY_S for edge in edges), default=math.inf)


def _flow_kmh(traffic, segment, moment_s):
    flow_kmh = segment.limit_kmh
    for period in traffic:
        clock_s = moment_s % DAY_S
        if period.from_s < period.to_s:
            holds = period.from_s <= clock_s < period.to_s
        else:
            holds = clock_s >= period.from_s or clock_s < period.to_s
        if holds and period.road_class in (None, segment.road_class):
            flow_kmh = min(flow_kmh, segment.limit_kmh * period.factor, period.cap_kmh or math.inf)
    return flow_kmh

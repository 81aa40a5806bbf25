"""Hypothesis strategies that lay the rules of a working day, and uncertain demand, over generated days."""

import math
from dataclasses import replace

from hypothesis import strategies as st

from engine.problem.fuel_correction import FuelCorrection
from engine.problem.locks import Lock
from tests.strategies import HOUR_S, days, one_of, sometimes, steps

EVERY_SPEED_KMH = (0, 60, 200)


@st.composite
def corrections(draw, *, any_speeds):
    """The engine does not seek the cheapest speed across a grid's edge, so only `any_speeds` has one."""
    axes = {
        "speeds_kmh": draw(one_of((), EVERY_SPEED_KMH, *[(30, 55), (25, 50, 80)] * any_speeds)),
        "grades": draw(one_of((), (), (-0.02, 0, 0.02), (0, 0.5))),
        "loads_kg": draw(one_of((), (0, 30_000), (100, 600, 1_100))),
        "temperatures_c": draw(one_of((), (), (-30, 15, 45), (0, 20))),
    }
    cycle = draw(st.lists(one_of(1.1, 0.9, 1.25, 1, 0.75), min_size=2, max_size=5))
    size = math.prod(len(nodes) or 1 for nodes in axes.values())
    return FuelCorrection(factors=(cycle * size)[:size], **axes)


def _rarely(*values, otherwise=None):
    return one_of(*[otherwise] * 2 * len(values), *values)


def _vehicle(draw, vehicle, depot_ids, any_speeds):
    start_h, end_h = draw(_rarely((8, 17), (5, 12.5), (10, None), (None, 15), otherwise=(None, None)))
    return replace(
        vehicle,
        name=vehicle.base_name,
        depot=draw(one_of("", *depot_ids)),
        shift_start_s=start_h and start_h * HOUR_S,
        shift_end_s=end_h and end_h * HOUR_S,
        volume=draw(sometimes(one_of(6, 3, 12))),
        skills=draw(one_of(("Tail lift", "cold"), ("Tail lift",), ("cold",), ())),
        max_stops=draw(_rarely(3, 2, 1)),
        max_distance_km=draw(_rarely(200, 120, 60)),
        takes_breaks=draw(_rarely(True, False)),
        fuel_correction=draw(sometimes(corrections(any_speeds=any_speeds), one_in=3)),
    )


def _stop(draw, stop, uncertain):
    return replace(
        stop,
        delivery_volume=draw(one_of(1, 0, 2, 3.5)) if stop.delivery_kg else 0,
        pickup_volume=draw(one_of(1, 0, 2, 3.5)) if stop.pickup_kg else 0,
        skills=draw(_rarely(("tail-lift",), ("cold",), ("cold", "tail lift"), otherwise=())),
        priority=draw(one_of(0, 0, 1, 5, -1)),
        delivery_sd_kg=draw(_rarely(0, 150, 700)) if uncertain else None,
        pickup_sd_kg=draw(_rarely(0, 150, 700)) if uncertain else None,
    )


@st.composite
def working_days(draw, min_stops=1, max_stops=5, *, uncertain=False, any_speeds=False):
    """Breaks fall due after as little as an hour, so that short routes have several."""
    depot_ids = draw(one_of(("depot",), ("depot", "north"), ("depot", "north"), ("depot", "north", "south")))
    day = draw(days(min_stops, max_stops, depot_ids))
    types = {vehicle.base_name: vehicle for vehicle in day.fleet}.values()
    rules = replace(
        day.rules,
        break_after_s=draw(one_of(3_600, 3_600, 5_400, 7_200, 16_200, None)),
        break_s=draw(one_of(2_700, 900, 1_800)),
        max_stops=draw(_rarely(4, 2)),
        max_distance_km=draw(_rarely(250, 140)),
        demand_spread=draw(one_of(0.25, 0.5, 0.1, 0)) if uncertain else 0,
        reload_s=draw(one_of(600, 0, 2_700)) if uncertain else 600,
    )
    return replace(
        day,
        stops=[_stop(draw, stop, uncertain) for stop in day.stops],
        fleet=[_vehicle(draw, vehicle, depot_ids, any_speeds) for vehicle in types],
        rules=rules,
    )


def with_only_rules_of_time(day):
    """Without the rules that no timetable can mend, so that more routes have one."""
    uncapped = {"max_stops": None, "max_distance_km": None}
    fleet = [replace(v, volume=None, skills=("cold", "tail lift"), **uncapped) for v in day.fleet]
    return replace(day, fleet=fleet, rules=replace(day.rules, **uncapped))


@st.composite
def locked(draw, days):
    """One or two locks on vehicles that exist. They may well contradict a rule."""
    day = draw(days)
    ids = draw(st.permutations([stop.id for stop in day.stops]))
    free = [
        vehicle.name for vehicle in day.fleet for _ in range(2 if vehicle.count is None else vehicle.count)
    ]
    locks = []
    for number, name in enumerate(draw(st.permutations(free))[: draw(one_of(1, 1, 2))], 1):
        size = draw(steps(1, 2))
        stop_ids, ids = ids[:size], ids[size:]
        if stop_ids:
            whole = draw(st.booleans())
            locks.append(
                Lock(vehicle=f"Own {number}", vehicle_type=name, stop_ids=stop_ids, whole_route=whole)
            )
    return replace(day, locks=locks)

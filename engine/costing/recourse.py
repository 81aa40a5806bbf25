"""Replaying a timetable on days of other demand, with the return trips that those call for.

A vehicle that runs out or fills up serves what it can, drives to its depot and back, and finishes.
docs/model.md has the rules. Return legs are driven at their economic speed.
"""

import math
from typing import NamedTuple

from engine.costing.course import Course, Ground, gear_ms, lay_course, lay_leg, penalty, set_load
from engine.costing.driving import drive
from engine.costing.model import ECONOMIC, SLACK_KG, SLACK_S, Model
from engine.costing.risk import best_reserve
from engine.costing.spells import add_due_breaks, after_idling
from engine.jit import Floats, Ints, Record, Table, inline, kernel, record, routine, spliced
from engine.roads.network import write_leg

_LOADS = 9  # from empty to full, at which a leg's litres are tabled
_NARROWINGS = 16
_MOST_TRIPS = 1_000  # from one stop on one day: only a stop of many payloads, on a given route, gets near

# A leg as it is driven on a day of mean demand, which most days repeat but for the load; and its stop.
USUAL = record(
    depart_s="f8",
    spell_before_s="f8",
    arrive_s="f8",
    spell_s="f8",
    litres=("f8", _LOADS),
    later_kg="f8",  # the mean deliveries after the stop
    later_peak_kg="f8",  # the most on board from there on, had the pickups so far been unloaded
    late_days="i8",
)
REPLAYED = record(cost="f8", fuel_l="f8", return_trips="i8", overtime="?")


class Replay(NamedTuple):
    """`returns` has two legs for each stop, to the depot and back. `planned` are the route's driven legs."""

    returns: Ground
    planned: Table
    usual: Table


@kernel
def lay_returns(model: Model, vehicle_type: int, stops: Ints, first: int, returns: Ground) -> None:
    """Lay the return legs of these stops, the first of which is the route's stop number `first`."""
    vehicle = model.vehicles[vehicle_type]
    for at in range(2 * first, 2 * (first + len(stops))):
        stop, leg = stops[at // 2 - first], returns.legs[at]
        origin, destination = (vehicle.depot, stop) if at % 2 else (stop, vehicle.depot)
        count = write_leg(model.network, vehicle.paths, origin, destination, returns.segments)
        lay_leg(model, vehicle, count, 0.0, leg, returns.legs[at - 1].last if at else 0, returns)
        leg.cruise_ms = gear_ms(leg, vehicle, ECONOMIC)


@kernel
def choose_reserve(
    model: Model, vehicle_type: int, stops: Ints, ground: Ground, replay: Replay, risks: Table
) -> float:
    """The best reserve for a route that was driven with none."""
    course = lay_course(model, vehicle_type, stops, ground, 0.0)
    returns, terms, per_kg = _returns_course(course, replay), course.terms, 0.0
    for at in range(len(course.legs)):
        leg, planned = course.legs[at], replay.planned[at]
        leg.rests, leg.start_s, leg.rest_before_s, leg.rest_after_s = 0, planned.start_s, 0.0, 0.0
        litres = drive(course, leg, planned.depart_s, planned.cruise_ms)[1]
        set_load(course, leg, leg.load_kg + 1.0)
        per_kg += terms.per_litre * max(
            drive(course, leg, planned.depart_s, planned.cruise_ms)[1] - litres, 0
        )
        leg.driving_s = planned.arrive_s - planned.depart_s - planned.rests * terms.break_s
        leg.rest_after_s = terms.break_s * (planned.rests + planned.rests_before + planned.rests_after)
    for at in range(len(stops)):
        risk, time_s = risks[at], replay.planned[at].end_s
        risk.trip_cost = risk.trip_s = 0.0
        for leg in returns.legs[2 * at : 2 * at + 2]:
            arrive_s, litres = drive(returns, leg, time_s, leg.cruise_ms)
            risk.trip_cost += terms.per_litre * litres + terms.per_km * leg.distance_m / 1_000
            risk.trip_s, time_s = risk.trip_s + arrive_s - time_s, arrive_s + terms.reload_s
        risk.trip_cost += terms.wage_per_s * risk.trip_s
    return best_reserve(course, model.places, stops, risks, per_kg, _NARROWINGS)[1]


@spliced
def _returns_course(course: Course, replay: Replay) -> Course:
    ground = replay.returns
    return Course(ground.legs, ground.stretches, course.periods, course.vehicle, course.terms, course.open_s)


@kernel
def replay_days(
    model: Model, vehicle_type: int, stops: Ints, ground: Ground, replay: Replay, draws: Floats, days: Table
) -> None:
    """Drive each day of `draws`, which are by stop, delivery or pickup, and day. Costs lack the fixed part.

    The first day must have the mean demands. `usual` counts the later days on which each stop is late.
    """
    course = lay_course(model, vehicle_type, stops, ground, 0.0)
    later_kg = later_peak_kg = 0.0
    for at in range(len(stops), -1, -1):
        leg, usual = course.legs[at], replay.usual[at]
        leg.rest_before_s = leg.rest_after_s = 0.0
        usual.depart_s, usual.later_kg, usual.later_peak_kg = math.nan, later_kg, later_peak_kg
        if at < len(stops):
            later_kg += draws[at, 0, 0]
            later_peak_kg = max(later_kg, later_peak_kg + draws[at, 1, 0])
    for day in range(len(days)):
        _replay_day(course, replay, draws, day, later_kg, days[day])


@routine
def _replay_day(course: Course, replay: Replay, draws: Floats, day: int, mean_kg: float, out: Record) -> None:
    terms, vehicle, planned = course.terms, course.vehicle, replay.planned
    stock_kg, picked_kg = mean_kg + planned[0].reserve_kg, 0.0
    time_s, spell_s, home = planned[0].depart_s, 0.0, len(course.legs) - 1
    for at in range(home + 1):
        leg, plan, usual = course.legs[at], planned[at], replay.usual[at]
        if at > 0 and plan.depart_s > planned[at - 1].end_s + SLACK_S:
            depart_s = max(plan.depart_s, time_s + (terms.break_s if plan.rests_before else 0.0))
            time_s, spell_s = depart_s, after_idling(course, spell_s, depart_s - time_s)
        if day == 0:
            _note_usual(course, leg, plan, usual, time_s, spell_s)
        load_kg = stock_kg + picked_kg
        if time_s == usual.depart_s and spell_s == usual.spell_before_s and load_kg <= vehicle.payload_kg:
            step = load_kg / vehicle.payload_kg * (_LOADS - 1)
            below = min(int(step), _LOADS - 2)
            litres = usual.litres[below] + (step - below) * (usual.litres[below + 1] - usual.litres[below])
            time_s, spell_s = usual.arrive_s, usual.spell_s
        else:
            time_s, spell_s, litres = _drive_as_planned(course, leg, plan, time_s, spell_s, load_kg)
        out.fuel_l += litres
        out.cost += terms.per_km * leg.distance_m / 1_000
        if at == home:
            break

        start_s = max(time_s + (terms.break_s if plan.rests_after else 0.0), min(plan.start_s, leg.open_s))
        spell_s = after_idling(course, spell_s, start_s - time_s)
        out.cost += penalty(course, leg, start_s)
        usual.late_days += day > 0 and start_s > leg.due_s + SLACK_S
        wanted_kg, offered_kg = draws[at, 0, day], draws[at, 1, day]
        more_kg = wanted_kg - draws[at, 0, 0] + offered_kg - draws[at, 1, 0]
        time_s = start_s + leg.service_s + terms.service_s_per_kg * more_kg
        for _ in range(_MOST_TRIPS):
            given_kg = min(stock_kg, wanted_kg)
            stock_kg, wanted_kg = stock_kg - given_kg, wanted_kg - given_kg
            if wanted_kg <= SLACK_KG:
                room_kg = max(0.0, vehicle.payload_kg - stock_kg - picked_kg)
                taken_kg = offered_kg if day == 0 else min(offered_kg, room_kg)
                picked_kg, offered_kg = picked_kg + taken_kg, offered_kg - taken_kg
                if offered_kg <= SLACK_KG:
                    break
            loads_kg = (stock_kg + picked_kg, _restock(course, usual, planned[0], wanted_kg, offered_kg))
            time_s, spell_s = _return(_returns_course(course, replay), at, loads_kg, time_s, spell_s, out)
            stock_kg, picked_kg = loads_kg[1], 0.0

    out.cost += terms.per_litre * out.fuel_l + terms.wage_per_s * (time_s - planned[0].depart_s)
    out.overtime = time_s > min(planned[0].depart_s + terms.max_shift_s, vehicle.close_s) + SLACK_S


@inline
def _restock(course: Course, usual: Record, first: Record, wanted_kg: float, offered_kg: float) -> float:
    """What the stop still wants, the later means and the reserve, leaving room for the pickups to come."""
    spare_kg = course.vehicle.payload_kg - offered_kg - usual.later_peak_kg
    onward_kg = max(usual.later_kg + min(spare_kg, first.reserve_kg), 0.0)
    return float(min(wanted_kg + onward_kg, course.vehicle.payload_kg))


@routine
def _return(
    returns: Course, stop: int, loads_kg: tuple[float, float], time_s: float, spell_s: float, out: Record
) -> tuple[float, float]:
    """To the depot and back. Returns the time and the spell of driving then."""
    out.return_trips += 1
    for way in range(2):
        leg = returns.legs[2 * stop + way]
        if way == 1:
            reload_s = returns.terms.reload_s
            time_s, spell_s = time_s + reload_s, after_idling(returns, spell_s, reload_s)
        leg.rests = 0
        time_s, spell_s, litres = _drive_loaded(returns, leg, leg.cruise_ms, time_s, spell_s, loads_kg[way])
        out.fuel_l += litres
        out.cost += returns.terms.per_km * leg.distance_m / 1_000
    return time_s, spell_s


@routine
def _note_usual(
    course: Course, leg: Record, plan: Record, usual: Record, time_s: float, spell_s: float
) -> None:
    usual.depart_s, usual.spell_before_s = time_s, spell_s
    for nth in range(_LOADS):
        load_kg = course.vehicle.payload_kg * nth / (_LOADS - 1)
        usual.arrive_s, usual.spell_s, usual.litres[nth] = _drive_as_planned(
            course, leg, plan, time_s, spell_s, load_kg
        )


@inline
def _drive_as_planned(
    course: Course, leg: Record, plan: Record, time_s: float, spell_s: float, load_kg: float
) -> tuple[float, float, float]:
    leg.rests = plan.rests
    for nth in range(plan.rests):
        leg.rest_at_m[nth] = plan.rest_at_m[nth]
    return _drive_loaded(course, leg, plan.cruise_ms, time_s, spell_s, load_kg)


@routine
def _drive_loaded(
    course: Course, leg: Record, cruise_ms: float, time_s: float, spell_s: float, load_kg: float
) -> tuple[float, float, float]:
    """The arrival, the spell of driving then, and the litres."""
    set_load(course, leg, load_kg)
    arrive_s, litres = drive(course, leg, time_s, cruise_ms)
    if leg.rests == 0 and spell_s + arrive_s - time_s <= course.vehicle.break_after_s:
        return arrive_s, spell_s + arrive_s - time_s, litres
    spell_s = add_due_breaks(course, leg, spell_s, time_s, cruise_ms)
    arrive_s, litres = drive(course, leg, time_s, cruise_ms)
    return arrive_s, spell_s, litres

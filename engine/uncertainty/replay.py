"""Replaying a timetable on days of other demand, with the return trips that those call for.

A vehicle that runs out or fills up serves what it can, drives to its depot and back, and finishes.
docs/reference/cost-model.md has the rules. Return legs are driven at their economic speed.
"""

import math
from typing import Annotated, NamedTuple

from engine.compiler.jit import inline, kernel, routine, spliced
from engine.compiler.records import (
    Floats,
    Ints,
    Record,
    Table,
)
from engine.model.data import ECONOMIC, SLACK_KG, SLACK_S, Model
from engine.problem.loads import WEIGHT
from engine.roads.network import write_leg
from engine.scheduling.driving import drive
from engine.scheduling.driving_periods import add_due_breaks, after_idling
from engine.scheduling.readout import DrivenLeg
from engine.scheduling.route_profile import (
    Buffers,
    ProfileLeg,
    RouteProfile,
    lay_out_leg,
    lay_out_route,
    level_ms,
    penalty,
    set_load,
)
from engine.uncertainty.reserves import StopRisk, best_reserve

_LOADS = 9  # from empty to full, at which a leg's litres are tabled
_NARROWINGS = 16
_MOST_TRIPS = 1_000  # from one stop on one day: only a stop of many payloads, on a given route, gets near


class UsualLeg(Record):
    """A leg as it is driven on a day of mean demand, which most days repeat but for the load; and its stop."""

    depart_s: float
    spell_before_s: float
    arrive_s: float
    since_break_s: float
    litres: Annotated[Floats, _LOADS]
    later_kg: float  # the mean deliveries after the stop
    later_peak_kg: float  # the most on board from there on, had the pickups so far been unloaded
    late_days: int


class ReplayedDay(Record):
    cost: float
    fuel_l: float
    return_trips: int
    overtime: bool


class Replay(NamedTuple):
    """`returns` has two legs for each stop, to the depot and back. `planned` are the route's driven legs."""

    returns: Buffers
    planned: Table[DrivenLeg]
    usual: Table[UsualLeg]


@kernel
def lay_returns(model: Model, vehicle_type: int, stops: Ints, first: int, returns: Buffers) -> None:
    """Lay the return legs of these stops, the first of which is the route's stop number `first`."""
    vehicle = model.vehicles[vehicle_type]
    for at in range(2 * first, 2 * (first + len(stops))):
        stop = stops[at // 2 - first]
        leg = returns.legs[at]
        origin, destination = (vehicle.depot, stop) if at % 2 else (stop, vehicle.depot)
        count = write_leg(model.network, vehicle.paths, origin, destination, returns.segments)
        lay_out_leg(model, vehicle, count, 0.0, leg, returns.legs[at - 1].last if at else 0, returns)
        leg.cruise_ms = level_ms(leg, vehicle, ECONOMIC)


@kernel
def choose_reserve(
    model: Model, vehicle_type: int, stops: Ints, buffers: Buffers, replay: Replay, risks: Table[StopRisk]
) -> float:
    """The best reserve for a route that was driven with none."""
    profile = lay_out_route(model, vehicle_type, stops, buffers, 0.0)
    returns = _returns_profile(profile, replay)
    terms = profile.terms
    per_kg = 0.0
    for at in range(len(profile.legs)):
        leg = profile.legs[at]
        planned = replay.planned[at]
        leg.rests = 0
        leg.start_s = planned.start_s
        leg.rest_before_s = 0.0
        leg.rest_after_s = 0.0
        litres = drive(profile, leg, planned.depart_s, planned.cruise_ms)[1]
        set_load(profile, leg, leg.load_kg + 1.0)
        per_kg += terms.per_litre * max(
            drive(profile, leg, planned.depart_s, planned.cruise_ms)[1] - litres, 0
        )
        leg.driving_s = planned.arrive_s - planned.depart_s - planned.rests * terms.break_s
        leg.rest_after_s = terms.break_s * (planned.rests + planned.rests_before + planned.rests_after)
    for at in range(len(stops)):
        risk = risks[at]
        time_s = replay.planned[at].end_s
        risk.trip_cost = risk.trip_s = 0.0
        for leg in returns.legs[2 * at : 2 * at + 2]:
            arrive_s, litres = drive(returns, leg, time_s, leg.cruise_ms)
            risk.trip_cost += terms.per_litre * litres + terms.per_km * leg.distance_m / 1_000
            risk.trip_s = risk.trip_s + arrive_s - time_s
            time_s = arrive_s + terms.reload_s
        risk.trip_cost += terms.wage_per_s * risk.trip_s
    return best_reserve(profile, model.places, stops, risks, per_kg, _NARROWINGS)[1]


@spliced
def _returns_profile(profile: RouteProfile, replay: Replay) -> RouteProfile:
    buffers = replay.returns
    return RouteProfile(
        buffers.legs, buffers.stretches, profile.periods, profile.vehicle, profile.terms, profile.open_s
    )


@kernel
def replay_days(
    model: Model,
    vehicle_type: int,
    stops: Ints,
    buffers: Buffers,
    replay: Replay,
    draws: Floats,
    days: Table[ReplayedDay],
) -> None:
    """Drive each day of `draws`, which are by stop, delivery or pickup, and day. Costs lack the fixed part.

    The first day must have the mean demands. `usual` counts the later days on which each stop is late.
    """
    profile = lay_out_route(model, vehicle_type, stops, buffers, 0.0)
    later_kg = later_peak_kg = 0.0
    for at in range(len(stops), -1, -1):
        leg = profile.legs[at]
        usual = replay.usual[at]
        leg.rest_before_s = leg.rest_after_s = 0.0
        usual.depart_s = math.nan
        usual.later_kg = later_kg
        usual.later_peak_kg = later_peak_kg
        if at < len(stops):
            later_kg += draws[at, 0, 0]
            later_peak_kg = max(later_kg, later_peak_kg + draws[at, 1, 0])
    for day in range(len(days)):
        _replay_day(profile, replay, draws, day, later_kg, days[day])


@routine
def _replay_day(
    profile: RouteProfile, replay: Replay, draws: Floats, day: int, mean_kg: float, out: ReplayedDay
) -> None:
    terms = profile.terms
    vehicle = profile.vehicle
    planned = replay.planned
    stock_kg = mean_kg + planned[0].reserve_kg
    picked_kg = 0.0
    time_s = planned[0].depart_s
    since_break_s = 0.0
    home = len(profile.legs) - 1
    for at in range(home + 1):
        leg = profile.legs[at]
        plan = planned[at]
        usual = replay.usual[at]
        if at > 0 and plan.depart_s > planned[at - 1].end_s + SLACK_S:
            depart_s = max(plan.depart_s, time_s + (terms.break_s if plan.rests_before else 0.0))
            time_s, since_break_s = depart_s, after_idling(profile, since_break_s, depart_s - time_s)
        if day == 0:
            _note_usual(profile, leg, plan, usual, time_s, since_break_s)
        load_kg = stock_kg + picked_kg
        if (
            time_s == usual.depart_s
            and since_break_s == usual.spell_before_s
            and load_kg <= vehicle.capacity[WEIGHT]
        ):
            step = load_kg / vehicle.capacity[WEIGHT] * (_LOADS - 1)
            below = min(int(step), _LOADS - 2)
            litres = usual.litres[below] + (step - below) * (usual.litres[below + 1] - usual.litres[below])
            time_s = usual.arrive_s
            since_break_s = usual.since_break_s
        else:
            time_s, since_break_s, litres = _drive_as_planned(
                profile, leg, plan, time_s, since_break_s, load_kg
            )
        out.fuel_l += litres
        out.cost += terms.per_km * leg.distance_m / 1_000
        if at == home:
            break

        start_s = max(time_s + (terms.break_s if plan.rests_after else 0.0), min(plan.start_s, leg.open_s))
        since_break_s = after_idling(profile, since_break_s, start_s - time_s)
        out.cost += penalty(profile, leg, start_s)
        usual.late_days += day > 0 and start_s > leg.due_s + SLACK_S
        wanted_kg = draws[at, 0, day]
        offered_kg = draws[at, 1, day]
        more_kg = wanted_kg - draws[at, 0, 0] + offered_kg - draws[at, 1, 0]
        time_s = start_s + leg.service_s + terms.service_s_per_kg * more_kg
        for _ in range(_MOST_TRIPS):
            given_kg = min(stock_kg, wanted_kg)
            stock_kg = stock_kg - given_kg
            wanted_kg = wanted_kg - given_kg
            if wanted_kg <= SLACK_KG:
                room_kg = max(0.0, vehicle.capacity[WEIGHT] - stock_kg - picked_kg)
                taken_kg = offered_kg if day == 0 else min(offered_kg, room_kg)
                picked_kg = picked_kg + taken_kg
                offered_kg = offered_kg - taken_kg
                if offered_kg <= SLACK_KG:
                    break
            loads_kg = (stock_kg + picked_kg, _restock(profile, usual, planned[0], wanted_kg, offered_kg))
            time_s, since_break_s = _return(
                _returns_profile(profile, replay), at, loads_kg, time_s, since_break_s, out
            )
            stock_kg = loads_kg[1]
            picked_kg = 0.0

    out.cost += terms.per_litre * out.fuel_l + terms.wage_per_s * (time_s - planned[0].depart_s)
    out.overtime = time_s > min(planned[0].depart_s + terms.max_shift_s, vehicle.close_s) + SLACK_S


@inline
def _restock(
    profile: RouteProfile, usual: UsualLeg, first: DrivenLeg, wanted_kg: float, offered_kg: float
) -> float:
    """What the stop still wants, the later means and the reserve, leaving room for the pickups to come."""
    spare_kg = profile.vehicle.capacity[WEIGHT] - offered_kg - usual.later_peak_kg
    onward_kg = max(usual.later_kg + min(spare_kg, first.reserve_kg), 0.0)
    return float(min(wanted_kg + onward_kg, profile.vehicle.capacity[WEIGHT]))


@routine
def _return(
    returns: RouteProfile,
    stop: int,
    loads_kg: tuple[float, float],
    time_s: float,
    since_break_s: float,
    out: ReplayedDay,
) -> tuple[float, float]:
    """To the depot and back. Returns the time and the spell of driving then."""
    out.return_trips += 1
    for way in range(2):
        leg = returns.legs[2 * stop + way]
        if way == 1:
            reload_s = returns.terms.reload_s
            time_s = time_s + reload_s
            since_break_s = after_idling(returns, since_break_s, reload_s)
        leg.rests = 0
        time_s, since_break_s, litres = _drive_loaded(
            returns, leg, leg.cruise_ms, time_s, since_break_s, loads_kg[way]
        )
        out.fuel_l += litres
        out.cost += returns.terms.per_km * leg.distance_m / 1_000
    return time_s, since_break_s


@routine
def _note_usual(
    profile: RouteProfile,
    leg: ProfileLeg,
    plan: DrivenLeg,
    usual: UsualLeg,
    time_s: float,
    since_break_s: float,
) -> None:
    usual.depart_s = time_s
    usual.spell_before_s = since_break_s
    for nth in range(_LOADS):
        load_kg = profile.vehicle.capacity[WEIGHT] * nth / (_LOADS - 1)
        usual.arrive_s, usual.since_break_s, usual.litres[nth] = _drive_as_planned(
            profile, leg, plan, time_s, since_break_s, load_kg
        )


@inline
def _drive_as_planned(
    profile: RouteProfile,
    leg: ProfileLeg,
    plan: DrivenLeg,
    time_s: float,
    since_break_s: float,
    load_kg: float,
) -> tuple[float, float, float]:
    leg.rests = plan.rests
    for nth in range(plan.rests):
        leg.rest_at_m[nth] = plan.rest_at_m[nth]
    return _drive_loaded(profile, leg, plan.cruise_ms, time_s, since_break_s, load_kg)


@routine
def _drive_loaded(
    profile: RouteProfile,
    leg: ProfileLeg,
    cruise_ms: float,
    time_s: float,
    since_break_s: float,
    load_kg: float,
) -> tuple[float, float, float]:
    """The arrival, the spell of driving then, and the litres."""
    set_load(profile, leg, load_kg)
    arrive_s, litres = drive(profile, leg, time_s, cruise_ms)
    if leg.rests == 0 and since_break_s + arrive_s - time_s <= profile.vehicle.break_after_s:
        return arrive_s, since_break_s + arrive_s - time_s, litres
    since_break_s = add_due_breaks(profile, leg, since_break_s, time_s, cruise_ms)
    arrive_s, litres = drive(profile, leg, time_s, cruise_ms)
    return arrive_s, since_break_s, litres

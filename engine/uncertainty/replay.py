"""Replaying a timetable on days of other demand, with the return trips that those call for.

This is the classical "detour to depot" recourse. A vehicle that runs out or fills up serves what it can,
drives to its depot and back, and finishes. Return legs are driven at their economic speed.
"""

import math
from typing import Annotated, NamedTuple

from engine.compiler.jit import inline, kernel, routine, spliced
from engine.compiler.records import Floats, Ints, Record, Table, as_int64
from engine.model.data import ECONOMIC, SLACK_KG, SLACK_S, Model, Vehicle
from engine.model.money import usage_cost
from engine.problem.loads import WEIGHT
from engine.roads.network import write_leg
from engine.scheduling.driving import drive
from engine.scheduling.driving_periods import add_due_breaks, counts_as_break
from engine.scheduling.readout import DrivenLeg
from engine.scheduling.route_profile import (
    Buffers,
    ProfileLeg,
    RouteProfile,
    lay_out_leg,
    lay_out_route,
    level_ms,
    set_load,
    window_cost,
)
from engine.uncertainty.draws import DELIVERY, PICKUP
from engine.uncertainty.reserves import StopRisk, best_reserve

_MEAN_DAY = 0
_LOADS = 9  # from empty to full, at which a leg's litres are tabled
_NARROWINGS = 16
_MOST_TRIPS = 1_000  # from one stop on one day: only a stop of many payloads, on a given route, gets near


class UsualLeg(Record):
    """A leg and its stop on the day of mean demand, which most days repeat but for the load."""

    depart_s: float
    since_break_before_s: float
    arrive_s: float
    since_break_s: float
    litres: Annotated[Floats, _LOADS]
    later_kg: float  # the mean deliveries after the stop
    later_peak_kg: float  # the most on board from there on, had the pickups so far been unloaded
    late_days: int


class ReplayedDay(Record):
    """One day's figures, and the state of its vehicle as the day goes on."""

    cost: float
    fuel_l: float
    return_trips: int
    overtime: bool

    time_s: float
    since_break_s: float
    stock_kg: float  # on board to deliver
    picked_kg: float


class Replay(NamedTuple):
    """`returns` has two legs for each stop, to the depot and back. `planned` are the route's driven legs."""

    returns: Buffers
    planned: Table[DrivenLeg]
    usual: Table[UsualLeg]


class _Driven(NamedTuple):
    arrive_s: float
    since_break_s: float
    litres: float


@kernel
def lay_returns(model: Model, vehicle_type: int, stops: Ints, first: int, returns: Buffers) -> None:
    """Lay out the return legs of these stops, the first of which is the route's stop number `first`."""
    vehicle = model.vehicles[vehicle_type]
    depot = as_int64(vehicle.depot)
    for at in range(2 * first, 2 * (first + len(stops))):
        stop = as_int64(stops[at // 2 - first])
        leg = returns.legs[at]
        origin, destination = (depot, stop) if at % 2 else (stop, depot)
        count = write_leg(model.network, vehicle.paths, origin, destination, returns.segments)
        first_stretch = returns.legs[at - 1].last if at > 0 else 0
        lay_out_leg(model, vehicle, count, 0.0, leg, first_stretch, returns)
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
        litres = drive(profile, leg, planned.depart_s, planned.cruise_ms).litres
        set_load(profile, leg, leg.load_kg + 1.0)
        heavier_litres = drive(profile, leg, planned.depart_s, planned.cruise_ms).litres
        per_kg += usage_cost(terms, litres=max(heavier_litres - litres, 0.0))
        leg.driving_s = planned.arrive_s - planned.depart_s - planned.rests * terms.break_s
        # `best_reserve` asks only how long a leg's breaks take in all.
        leg.rest_after_s = terms.break_s * (planned.rests + planned.rests_before + planned.rests_after)
    for at in range(len(stops)):
        risk = risks[at]
        time_s = replay.planned[at].end_s
        risk.trip_cost = 0.0
        risk.trip_s = 0.0
        for leg in returns.legs[2 * at : 2 * at + 2]:
            arrive_s, litres = drive(returns, leg, time_s, leg.cruise_ms)
            risk.trip_cost += usage_cost(terms, litres=litres, metres=leg.distance_m)
            risk.trip_s = risk.trip_s + arrive_s - time_s
            time_s = arrive_s + terms.reload_s
        risk.trip_cost += usage_cost(terms, paid_s=risk.trip_s)
    return best_reserve(profile, model.places, stops, risks, per_kg, _NARROWINGS).reserve_kg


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
    later_kg = 0.0
    later_peak_kg = 0.0
    for at in range(len(stops), -1, -1):
        leg = profile.legs[at]
        usual = replay.usual[at]
        leg.rest_before_s = 0.0
        leg.rest_after_s = 0.0
        usual.depart_s = math.nan
        usual.later_kg = later_kg
        usual.later_peak_kg = later_peak_kg
        if at < len(stops):
            later_kg += draws[at, DELIVERY, _MEAN_DAY]
            later_peak_kg = max(later_kg, later_peak_kg + draws[at, PICKUP, _MEAN_DAY])
    for nth in range(len(days)):
        days[nth].stock_kg = later_kg + replay.planned[0].reserve_kg
        _replay_day(profile, replay, draws, nth, days[nth])


@routine
def _replay_day(profile: RouteProfile, replay: Replay, draws: Floats, nth: int, day: ReplayedDay) -> None:
    terms = profile.terms
    planned = replay.planned
    left_s = planned[0].depart_s
    day.time_s = left_s
    home = len(profile.legs) - 1
    for at in range(home + 1):
        leg = profile.legs[at]
        plan = planned[at]
        usual = replay.usual[at]
        if at > 0 and plan.depart_s > planned[at - 1].end_s + SLACK_S:
            _idle_until(day, plan.depart_s, terms.break_s, plan.rests_before)
        if nth == _MEAN_DAY:
            _note_usual(profile, leg, plan, usual, day)
        _drive_leg(profile, leg, plan, usual, day)
        day.cost += usage_cost(terms, metres=leg.distance_m)
        if at == home:
            break

        _idle_until(day, min(plan.start_s, leg.open_s), terms.break_s, plan.rests_after)
        day.cost += window_cost(terms, leg, day.time_s)
        if nth != _MEAN_DAY and day.time_s > leg.due_s + SLACK_S:
            usual.late_days += 1
        wanted_kg = draws[at, DELIVERY, nth]
        offered_kg = draws[at, PICKUP, nth]
        more_kg = wanted_kg - draws[at, DELIVERY, _MEAN_DAY] + offered_kg - draws[at, PICKUP, _MEAN_DAY]
        day.time_s = day.time_s + leg.service_s + terms.service_s_per_kg * more_kg
        _serve(profile, replay, at, wanted_kg, offered_kg, day, takes_all=nth == _MEAN_DAY)

    day.cost += usage_cost(terms, litres=day.fuel_l, paid_s=day.time_s - left_s)
    day.overtime = day.time_s > min(left_s + terms.max_shift_s, profile.vehicle.close_s) + SLACK_S


@inline
def _idle_until(day: ReplayedDay, until_s: float, break_s: float, rests: bool) -> None:
    """Hold or wait as planned. A vehicle that is behind time still takes any break that it `rests` for."""
    end_s = max(until_s, day.time_s + (break_s if rests else 0.0))
    if counts_as_break(end_s - day.time_s, break_s):
        day.since_break_s = 0.0
    day.time_s = end_s


@routine
def _note_usual(
    profile: RouteProfile, leg: ProfileLeg, plan: DrivenLeg, usual: UsualLeg, day: ReplayedDay
) -> None:
    usual.depart_s = day.time_s
    usual.since_break_before_s = day.since_break_s
    for nth in range(_LOADS):
        load_kg = profile.vehicle.capacity[WEIGHT] * nth / (_LOADS - 1)
        _plan_rests(leg, plan)
        driven = _drive_loaded(profile, leg, plan.cruise_ms, load_kg, day)
        usual.arrive_s = driven.arrive_s
        usual.since_break_s = driven.since_break_s
        usual.litres[nth] = driven.litres


@inline
def _drive_leg(
    profile: RouteProfile, leg: ProfileLeg, plan: DrivenLeg, usual: UsualLeg, day: ReplayedDay
) -> None:
    """A leg that begins as on the day of mean demand is not driven again: its litres are interpolated."""
    payload_kg = profile.vehicle.capacity[WEIGHT]
    load_kg = day.stock_kg + day.picked_kg
    as_usual = day.time_s == usual.depart_s and day.since_break_s == usual.since_break_before_s
    if as_usual and load_kg <= payload_kg:
        step = load_kg / payload_kg * (_LOADS - 1)
        below = min(int(step), _LOADS - 2)
        litres = usual.litres[below] + (step - below) * (usual.litres[below + 1] - usual.litres[below])
        _arrive(day, _Driven(arrive_s=usual.arrive_s, since_break_s=usual.since_break_s, litres=litres))
    else:
        _plan_rests(leg, plan)
        _arrive(day, _drive_loaded(profile, leg, plan.cruise_ms, load_kg, day))


@inline
def _serve(
    profile: RouteProfile,
    replay: Replay,
    stop: int,
    wanted_kg: float,
    offered_kg: float,
    day: ReplayedDay,
    takes_all: bool,
) -> None:
    """Deliver and then pick up, with as many return trips as that takes.

    With `takes_all` the pickup is loaded whatever the payload, as on the day that a plan shows.
    """
    vehicle = profile.vehicle
    for _ in range(_MOST_TRIPS):
        given_kg = min(day.stock_kg, wanted_kg)
        day.stock_kg -= given_kg
        wanted_kg -= given_kg
        if wanted_kg <= SLACK_KG:
            room_kg = max(0.0, vehicle.capacity[WEIGHT] - day.stock_kg - day.picked_kg)
            taken_kg = offered_kg if takes_all else min(offered_kg, room_kg)
            day.picked_kg += taken_kg
            offered_kg -= taken_kg
            if offered_kg <= SLACK_KG:
                return
        reserve_kg = replay.planned[0].reserve_kg
        stock_kg = _restock_kg(vehicle, replay.usual[stop], reserve_kg, wanted_kg, offered_kg)
        _make_return_trip(_returns_profile(profile, replay), stop, stock_kg, day)


@inline
def _restock_kg(
    vehicle: Vehicle, usual: UsualLeg, reserve_kg: float, wanted_kg: float, offered_kg: float
) -> float:
    """What the stop still wants, the later means and the reserve, leaving room for the pickups to come."""
    payload_kg: float = vehicle.capacity[WEIGHT]
    spare_kg = payload_kg - offered_kg - usual.later_peak_kg
    onward_kg = max(usual.later_kg + min(spare_kg, reserve_kg), 0.0)
    return min(wanted_kg + onward_kg, payload_kg)


@routine
def _make_return_trip(returns: RouteProfile, stop: int, stock_kg: float, day: ReplayedDay) -> None:
    """Drive to the depot, unload the pickups, load `stock_kg` and drive back."""
    terms = returns.terms
    day.return_trips += 1
    for from_depot in (False, True):
        if from_depot:
            _idle_until(day, day.time_s + terms.reload_s, terms.break_s, rests=False)
            day.stock_kg = stock_kg
            day.picked_kg = 0.0
        leg = returns.legs[2 * stop + from_depot]
        leg.rests = 0
        _arrive(day, _drive_loaded(returns, leg, leg.cruise_ms, day.stock_kg + day.picked_kg, day))
        day.cost += usage_cost(terms, metres=leg.distance_m)


@inline
def _plan_rests(leg: ProfileLeg, plan: DrivenLeg) -> None:
    leg.rests = plan.rests
    for nth in range(plan.rests):
        leg.rest_at_m[nth] = plan.rest_at_m[nth]


@inline
def _arrive(day: ReplayedDay, driven: _Driven) -> None:
    day.time_s = driven.arrive_s
    day.since_break_s = driven.since_break_s
    day.fuel_l += driven.litres


@routine
def _drive_loaded(
    profile: RouteProfile, leg: ProfileLeg, cruise_ms: float, load_kg: float, day: ReplayedDay
) -> _Driven:
    """The leg from where the day stands, with the breaks that are on it and any that fall due."""
    set_load(profile, leg, load_kg)
    arrive_s, litres = drive(profile, leg, day.time_s, cruise_ms)
    since_break_s = day.since_break_s + arrive_s - day.time_s
    if leg.rests > 0 or since_break_s > profile.vehicle.break_after_s:
        since_break_s = add_due_breaks(profile, leg, day.since_break_s, day.time_s, cruise_ms)
        arrive_s, litres = drive(profile, leg, day.time_s, cruise_ms)
    return _Driven(arrive_s=arrive_s, since_break_s=since_break_s, litres=litres)

"""A route lies within its vehicle's hours and its depot's, and lasts no longer than the longest shift.

The departure is free, so a route's least duration is its driving and service, plus the waiting that no
departure avoids. Each visit keeps the last departure that the visits up to it allow, and the earliest return
that those from it on allow. Their difference after an insertion is the new duration, as in the forward time
slack of Savelsbergh (1992). These totals are at free flow and let breaks delay no stop, so a route that
passes here may still fail when it is scheduled. The hours themselves are the windows of the route's two ends.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from engine.compiler.jit import inline
from engine.compiler.records import Table
from engine.constraints.breaks import least_rest_s, with_breaks
from engine.constraints.rule import DrivenRoute, LoneTrip, Miss, Precedence, Rule
from engine.constraints.time_windows import WindowVisit
from engine.constraints.visits import ARC_ROUNDING_S, LinkedRoute
from engine.model.data import SLACK_S, Place, Terms, Vehicle
from engine.problem.units import Units


class ShiftVisit(WindowVisit):
    """A `latest` time may be late up to the deadlines. A `timely` one adds no lateness to the route's."""

    timely_s: float  # the last such start of service
    busy_s: float  # driving and service, from the depot to the end of service here
    latest_out_s: float  # the last departure from the depot that the visits up to here allow
    timely_out_s: float
    home_s: float  # the earliest return that the windows from here on allow


class ShiftRoute(LinkedRoute):
    busy_s: float  # driving and service
    rest_s: float  # the breaks that its driving needs
    wait_s: float  # that no choice of departure avoids


class InsertionTimes(NamedTuple):
    """A route's times with one more stop."""

    start_s: float  # the earliest start of service at the stop
    next_s: float  # and the earliest arrival at the visit after it
    reach_s: float  # driving and service from the depot to the stop
    reach_next_s: float  # to the visit after it
    busy_s: float  # and all the way home
    rest_s: float


@inline
def update_totals(
    places: Table[Place], terms: Terms, vehicle: Vehicle, visits: Table[ShiftVisit], route: ShiftRoute
) -> None:
    """The windows' totals must be up to date."""
    _update_departures(places, vehicle, visits, route)
    end = visits[route.end]
    end.home_s = 0.0
    timely_s = end.timely_s
    home_s = 0.0
    at = end.before
    while at != route.start:
        visit = visits[at]
        place = places[at]
        # The traffic at the latest departure stands in for that at the timely one, which is seldom far off.
        timely_s = min(visit.timely_s, timely_s - (visit.late_leg_s + place.service_s))
        home_s = max(home_s, place.open_s + place.service_s + route.busy_s - visit.busy_s)
        visit.timely_s = timely_s
        visit.home_s = home_s
        at = visit.before
    out_s = 0.0 if terms.paid_from_midnight else end.timely_out_s
    home_s = max(home_s, visits[route.start].ready_s + route.busy_s)
    route.rest_s = least_rest_s(vehicle, terms.break_s, route.driving_s)
    route.wait_s = max(0.0, home_s - out_s - route.busy_s - route.rest_s)


@inline
def _update_departures(
    places: Table[Place], vehicle: Vehicle, visits: Table[ShiftVisit], route: ShiftRoute
) -> None:
    busy_s = 0.0
    latest_out_s = math.inf
    timely_out_s = math.inf
    visit = visits[route.start]
    while True:
        visit.busy_s = busy_s
        visit.latest_out_s = latest_out_s
        visit.timely_out_s = timely_out_s
        busy_s += visit.fast_s
        at = visit.after
        visit = visits[at]
        if at == route.end:
            break
        place = places[at]
        visit.timely_s = max(place.due_s, visit.ready_s - place.service_s)
        latest_out_s = min(latest_out_s, place.deadline_s - busy_s)
        timely_out_s = min(timely_out_s, visit.timely_s - busy_s)
        busy_s += place.service_s
    visit.timely_s = max(vehicle.close_s, visit.ready_s)
    visit.timely_out_s = min(timely_out_s, visit.timely_s - busy_s)
    route.busy_s = busy_s


@inline
def allows_insertion(
    terms: Terms, vehicle: Vehicle, before: ShiftVisit, after: ShiftVisit, place: Place, times: InsertionTimes
) -> bool:
    shift_s = times.busy_s + times.rest_s
    if not terms.may_serve_early:
        home_s = max(times.next_s + times.busy_s - times.reach_next_s, after.home_s)
        out_s = min(
            before.latest_out_s, place.deadline_s - times.reach_s, after.latest_s - times.reach_next_s
        )
        shift_s = max(shift_s, home_s - out_s)
    return shift_s <= min(terms.max_shift_s, vehicle.close_s - vehicle.open_s) + ARC_ROUNDING_S


class WorkingHours(Rule):
    precedence = Precedence.HOURS

    def violations(self, route: DrivenRoute) -> Iterator[str]:
        depot = route.depot
        vehicle = route.vehicle
        depart_s = route.legs["depart_s"][0]
        return_s = route.legs["arrive_s"][-1]
        clock = Units.of(route.day).clock
        starts = {"the depot opens": depot.window_start_s, "its hours start": vehicle.shift_start_s}
        for what, start_s in starts.items():
            if start_s is not None and depart_s < start_s - SLACK_S:
                yield f"Leaves at {clock(depart_s)}; {what} at {clock(start_s)}."
        ends = {"the depot closes": depot.window_end_s, "its hours end": vehicle.shift_end_s}
        for what, end_s in ends.items():
            if end_s is not None and return_s > end_s + SLACK_S:
                yield f"Is back at {clock(return_s)}; {what} at {clock(end_s)}."

    def miss(self, trip: LoneTrip) -> Miss | None:
        ends = {
            "The depot closes": trip.depot.window_end_s,
            "The vehicle's hours end": trip.vehicle.shift_end_s,
        }
        end_s, what = min((math.inf if end_s is None else end_s, what) for what, end_s in ends.items())
        return_s = trip.legs["arrive_s"][-1]
        late_s = return_s - end_s
        if late_s <= SLACK_S / 2:
            return None
        units = Units.of(trip.day)
        earliest = f"earliest return {units.clock(return_s)}{with_breaks(trip.legs['rests'].sum())}"
        return Miss(late_s, f"{what} {units.clock(end_s)}; {earliest}, {units.duration(late_s)} late.")


class ShiftLength(Rule):
    precedence = Precedence.SHIFT

    def violations(self, route: DrivenRoute) -> Iterator[str]:
        longest_s = route.day.rules.max_shift_s
        taken_s = route.legs["arrive_s"][-1] - route.legs["depart_s"][0]
        if longest_s is not None and taken_s > longest_s + SLACK_S:
            duration = Units.of(route.day).duration
            yield f"Takes {duration(taken_s)}; the longest shift is {duration(longest_s)}."

    def miss(self, trip: LoneTrip) -> Miss | None:
        longest_s = trip.day.rules.max_shift_s
        legs = trip.shortest()
        taken_s = legs["arrive_s"][-1] - legs["depart_s"][0]
        if longest_s is None or taken_s <= longest_s:
            return None
        breaks = sum(int(legs[name].sum()) for name in ("rests", "rests_before", "rests_after"))
        duration = Units.of(trip.day).duration
        takes = f"The trip there and back{trip.whence} takes {duration(taken_s)}{with_breaks(breaks)}"
        return Miss(taken_s, f"{takes}; the longest shift is {duration(longest_s)}.")

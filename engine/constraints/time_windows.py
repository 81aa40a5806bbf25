"""Service starts by a stop's deadline: the end of its window, and then the most lateness allowed.

Each visit keeps the earliest time at which it can be left, and the latest at which it can start without
making a later stop miss its deadline (Savelsbergh 1992). Both assume top speed and no break, and follow the
traffic. An insertion fits if it leaves the next visit's latest start within reach. Choosing the real
timetable, and paying for lateness short of the deadline, is the work of `engine.scheduling`.
"""

from collections.abc import Iterator

from engine.compiler.jit import inline, routine
from engine.compiler.records import Table
from engine.constraints.arc_times import arrive_at, leave_by
from engine.constraints.breaks import with_breaks
from engine.constraints.rule import DrivenRoute, LoneTrip, Miss, Precedence, Rule
from engine.constraints.visits import LinkedRoute, LinkedVisit, RuleData
from engine.model.data import SLACK_S, Place
from engine.problem.units import Units


class WindowVisit(LinkedVisit):
    soonest_ready_s: float  # the earliest end of service, with service before a window where that is allowed
    latest_s: float  # the last start of service
    ready_s: float  # the earliest end of service, having waited for every window
    late_leg_s: float  # what the arc takes, in traffic, on the way to the next visit's `latest_s`


@inline
def update_totals(data: RuleData, visits: Table[WindowVisit], route: LinkedRoute, inserted: int) -> None:
    """After one insertion, times are followed only as far as they change."""
    whole = inserted == route.start
    first = inserted
    last = inserted
    if whole:
        vehicle = data.model.vehicles[route.vehicle_type]
        visits[route.start].ready_s = vehicle.open_s
        visits[route.start].soonest_ready_s = vehicle.open_s
        visits[route.end].latest_s = vehicle.close_s
        first = visits[route.start].after
        last = visits[route.end].before
    _earliest_times(data, visits, route, first, whole)
    _latest_times(data, visits, route, last, whole)


@inline
def _earliest_times(
    data: RuleData, visits: Table[WindowVisit], route: LinkedRoute, at: int, whole: bool
) -> None:
    """From this visit on."""
    previous = visits[visits[at].before]
    while True:
        visit = visits[at]
        place = data.model.places[visit.place]
        origin = previous.place
        arrive_s = arrive_at(data, route, origin, visit.place, previous.ready_s, previous.fast_s)
        ready_s = max(arrive_s, place.open_s) + place.service_s
        soonest_s = ready_s
        if data.model.terms.may_serve_early:
            arrive_s = arrive_at(data, route, origin, visit.place, previous.soonest_ready_s, previous.fast_s)
            soonest_s = arrive_s + place.service_s
        if not whole and ready_s == visit.ready_s and soonest_s == visit.soonest_ready_s:
            return
        visit.ready_s = ready_s
        visit.soonest_ready_s = soonest_s
        if at == route.end:
            return
        previous = visit
        at = visit.after


@inline
def _latest_times(
    data: RuleData, visits: Table[WindowVisit], route: LinkedRoute, at: int, whole: bool
) -> None:
    """From this visit back."""
    following = visits[visits[at].after]
    while at != route.start:
        visit = visits[at]
        place = data.model.places[visit.place]
        leave_s = leave_by(data, route, visit.place, following.place, following.latest_s, visit.fast_s)
        visit.late_leg_s = following.latest_s - leave_s
        latest_s = min(place.deadline_s, leave_s - place.service_s)
        if not whole and latest_s == visit.latest_s:
            return
        visit.latest_s = latest_s
        following = visit
        at = visit.before


@inline
def overrun_s(place: Place, after: WindowVisit, start_s: float, next_s: float) -> float:
    """By how much a stop misses a deadline, if served at `start_s` with the next reached at `next_s`."""
    return max(start_s - place.deadline_s, next_s - after.latest_s)


@routine
def least_slack_s(places: Table[Place], visits: Table[WindowVisit], route: LinkedRoute) -> float:
    """By how much an up-to-date route keeps its tightest deadline at top speed, with no break."""
    slack_s = visits[route.end].latest_s - visits[route.end].soonest_ready_s
    at = visits[route.start].after
    while at != route.end:
        visit = visits[at]
        slack_s = min(slack_s, visit.latest_s - visit.soonest_ready_s + places[at].service_s)
        at = visit.after
    return slack_s


class TimeWindows(Rule):
    precedence = Precedence.WINDOWS

    def violations(self, route: DrivenRoute) -> Iterator[str]:
        most_s = route.day.rules.max_late_s
        for stop, late_s in zip(route.stops, route.legs["late_s"].tolist(), strict=False):
            if late_s > most_s + SLACK_S:
                duration = Units.of(route.day).duration
                allowed = f"at most {duration(most_s)} is allowed" if most_s else "windows are hard"
                yield f"Is {duration(late_s)} late at {stop.label}; {allowed}."

    def miss(self, trip: LoneTrip) -> Miss | None:
        out = trip.legs[0]
        closes_s = trip.stops[0].window_end_s
        most_s = trip.day.rules.max_late_s
        if closes_s is None or out.late_s <= most_s + SLACK_S / 2:
            return None
        units = Units.of(trip.day)
        arrival = f"earliest arrival{trip.whence} {units.clock(out.arrive_s)}{with_breaks(out.rests)}"
        allowed = f" (at most {units.duration(most_s)} late is allowed)" if most_s else ""
        reason = (
            f"Window closes {units.clock(closes_s)}; {arrival}, {units.duration(out.late_s)} late{allowed}."
        )
        if trip.vehicle.shift_start_s == out.depart_s > 0:
            reason += f" The vehicle's hours start at {units.clock(out.depart_s)}."
        return Miss(out.late_s, reason)

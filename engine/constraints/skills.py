"""Only a vehicle with all the skills that a stop needs may serve it.

The search reads a table of barred pairs of vehicle type and place, which is empty if there are none. Any rule
that keeps some vehicles from some stops adds to that table through `Rule.barred`, and needs no kernel.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from engine.compiler.jit import inline
from engine.compiler.records import Table
from engine.constraints.rule import Carriers, DrivenRoute, ListedRoute, Precedence, Rule
from engine.constraints.visits import LinkedRoute, LinkedVisit
from engine.problem.day import Day
from engine.problem.skills import lacking
from engine.problem.stops import Stop


@inline
def may_serve(barred: NDArray[np.bool_], vehicle_type: int, stop: int) -> bool:
    return len(barred) == 0 or not barred[vehicle_type, stop]


@inline
def may_serve_all(
    barred: NDArray[np.bool_], vehicle_type: int, visits: Table[LinkedVisit], route: LinkedRoute
) -> bool:
    at = visits[route.start].after
    while len(barred) > 0 and at != route.end:
        if barred[vehicle_type, at]:
            return False
        at = visits[at].after
    return True


def restriction(stop: Stop) -> str:
    """For the reason of a stop that was left out, and that only some of the fleet has the skills for."""
    return f"only vehicles with {_in_words(stop.skills)} may serve it"


def _in_words(skills: Sequence[str]) -> str:
    return " and ".join(f'"{skill}"' for skill in skills)


class Skills(Rule):
    precedence = Precedence.COMPATIBILITY

    def violations(self, route: DrivenRoute) -> Iterator[str]:
        for stop in route.stops:
            if stop.skills and (missing := lacking(stop.skills, route.vehicle.skills)):
                yield f"Lacks {_in_words(missing)}, which {stop.label} needs."

    def rules_out(self, route: ListedRoute) -> bool:
        return any(lacking(stop.skills, route.vehicle.skills) for stop in route.stops if stop.skills)

    def barred(self, day: Day) -> NDArray[np.bool_]:
        barred = np.zeros((len(day.fleet), len(day.places)), dtype=bool)
        for at, stop in enumerate(day.stops, start=len(day.depots)):
            if stop.skills:
                barred[:, at] = [bool(lacking(stop.skills, vehicle.skills)) for vehicle in day.fleet]
        return barred

    def carriers(self, day: Day, stop: Stop, carriers: Carriers) -> Carriers:
        if not stop.skills:
            return carriers
        such = f" with {_in_words(stop.skills)}"
        skilled = carriers.narrowed(lambda vehicle: not lacking(stop.skills, vehicle.skills), such)
        if skilled.types:
            return skilled
        offered = [skill for vehicle in carriers.types.values() for skill in vehicle.skills]
        unknown = lacking(stop.skills, offered)
        in_service = sum(vehicle.count != 0 for vehicle in day.fleet)
        if len(carriers.types) == 1 < in_service:  # the one that the stop is pinned to
            return Carriers({}, reason=f"Needs {_in_words(unknown)}, which that vehicle lacks.")
        which = "that" if unknown else "them all"
        return Carriers({}, reason=f"Needs {_in_words(unknown or stop.skills)}; no vehicle has {which}.")

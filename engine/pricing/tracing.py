"""A planned route metre by metre, for maps, profiles and exports."""

from typing import NamedTuple

import numpy as np

from engine.compiler.records import Floats, Ints
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import as_tours
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Route
from engine.problem.streets import DEGREE
from engine.roads.network import UNTAGGED


class Trace(NamedTuple):
    """One leg on a street map. The first three have an entry for each point, and the rest for each segment.

    `surfaces` count in SURFACES, and are UNTAGGED where the day's surface holds.
    """

    lats: Floats
    lons: Floats
    heights_m: Floats
    lengths_m: Floats
    grades: Floats
    surfaces: Ints
    limits_kmh: Floats
    speeds_kmh: Floats
    litres: Floats


def trace(day: Day, routes: tuple[Route, ...]) -> list[list[Trace]]:
    """Each leg of each of these routes, as priced for a day that has a street map."""
    evaluator = Evaluator.of(day)
    streets = evaluator.streets
    given = [Itinerary.of(route) for route in routes]
    assert streets is not None
    traces = []
    for tour, itinerary in zip(as_tours(day, evaluator, given), given, strict=True):
        evaluator.drive(tour, "given", itinerary)
        legs = []
        first = 0
        for path in streets.legs(tour.vehicle_type, evaluator.places_of(tour)):
            points = streets.map.points[path.points]
            segments = path.segments
            driven = evaluator.stretches[first : first + len(segments)]
            first += len(segments)
            legs.append(
                Trace(
                    lats=points["lat"] / DEGREE,
                    lons=points["lon"] / DEGREE,
                    heights_m=points["height_m"].astype(np.float64),
                    lengths_m=segments["length_m"],
                    grades=segments["grade"],
                    surfaces=np.where(day.conditions.surface_everywhere, UNTAGGED, segments["surface"]),
                    limits_kmh=3.6 * segments["limit_ms"],
                    speeds_kmh=3.6 * segments["length_m"] / driven["driven_s"],
                    litres=driven["burnt_l"].copy(),
                )
            )
        traces.append(legs)
    return traces

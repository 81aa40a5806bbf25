"""On a street map, a vehicle serves only places that the roads open to it come close to.

The map decides which those are, and knows why not: see `engine/pricing/street_paths.py`.
"""

import math
from collections.abc import Iterator

from engine.constraints.rule import DrivenRoute, Rule
from engine.problem.words import metres


class RoadAccess(Rule):
    def violations(self, route: DrivenRoute) -> Iterator[str]:
        places = [*route.stops, route.depot]
        for place, gap_m in zip(places, route.legs["off_road_m"].tolist(), strict=True):
            if gap_m:
                nearest = f"the nearest is {metres(gap_m)} away" if gap_m < math.inf else "the map has none"
                yield f"Cannot reach {place.label} on roads that it may use; {nearest}."

"""A vehicle cruises between its least speed and its top speed. Only a given timetable can break this."""

from collections.abc import Iterator

from engine.constraints.rule import DrivenRoute, Rule

_KMH_PER_MS = 3.6
_SLACK_KMH = 1e-6


class CruiseSpeeds(Rule):
    def violations(self, route: DrivenRoute) -> Iterator[str]:
        vehicle = route.vehicle
        fastest_kmh = _KMH_PER_MS * route.legs["cruise_ms"].max()
        slowest_kmh = _KMH_PER_MS * route.legs["cruise_ms"].min()
        if fastest_kmh > vehicle.top_kmh + _SLACK_KMH:
            yield f"Cruises at {fastest_kmh:.4g} km/h; its top speed is {vehicle.top_kmh:.4g} km/h."
        if slowest_kmh < vehicle.min_kmh - _SLACK_KMH:
            yield f"Cruises at {slowest_kmh:.4g} km/h; its least cruise speed is {vehicle.min_kmh:.4g} km/h."

"""The places at the ends of legs, and the units that their distances and times must be in."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.files.common.coordinates import distances_km
from engine.files.common.place_words import names_depot
from engine.files.spreadsheet import cells, quantities
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quoting import folded
from engine.problem.stops import Stop

_USUAL_DETOUR = 1.3
_USUAL_KMH = 40.0
_TOO_CLOSE_KM = 0.2
# Ratios of a table's distances to the straight kilometres. No road is shorter than the straight line, so a
# ratio a little below 1 can only mean miles.
_LEAST_RATIO_OF_METRES = 100
_LEAST_RATIO_OF_MILES = 0.6
_MOST_RATIO_OF_MILES = 0.98


class PlaceFinder:
    """Finds a day's places by id, or else by an id or name that only one has, in any case."""

    def __init__(self, places: Sequence[Stop], depots: int = 1) -> None:
        self._only_depot = 0 if depots == 1 else None
        self.ids = tuple(place.id for place in places)
        self._points = np.array([(place.lat, place.lon) for place in places], dtype=np.float64)
        self._found: dict[str, int | None] = {place: at for at, place in enumerate(self.ids)}
        labels = [
            (label, at) for at, place in enumerate(places) for label in {folded(place.id), folded(place.name)}
        ]
        uses = Counter(label for label, _ in labels)
        self._loosely = {label: at for label, at in labels if label and uses[label] == 1}

    def find(self, cell: Cell) -> int | None:
        """The place's position among the day's, where the depots are first."""
        label = cells.text(cell)
        if label not in self._found:
            self._found[label] = self._loosely.get(
                folded(label).removesuffix(".0"),
                self._only_depot if label.isalpha() and names_depot(label) else None,
            )
        return self._found[label]

    def straight_km(self, origins: Sequence[int], destinations: Sequence[int]) -> NDArray[np.float64]:
        """The distances between these pairs as the crow flies."""
        return distances_km(self._points[list(origins)], self._points[list(destinations)])


def likely_unit(name: str, values: Sequence[float], straight_km: NDArray[np.float64]) -> str:
    """The unit in which these distances or durations best suit the straight lines that they belong to."""
    own, known = ("km", quantities.KM) if name == "distance_km" else ("min", quantities.MINUTES)
    useful = (straight_km > _TOO_CLOSE_KM) & (np.array(values) > 0)
    if not useful.any():
        return own
    ratio = float(np.median(np.array(values)[useful] / straight_km[useful]))
    if own == "km":
        if ratio > _LEAST_RATIO_OF_METRES:
            return "m"
        return "mi" if _LEAST_RATIO_OF_MILES < ratio < _MOST_RATIO_OF_MILES else "km"
    usual_min = _USUAL_DETOUR / _USUAL_KMH * 60
    return min(known, key=lambda unit: abs(np.log(ratio * known[unit] / usual_min)))
